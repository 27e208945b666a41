"""The order in which `auto` tries things."""

import numpy as np

from solver.budget import Budget
from solver.bounds.tail_search import TailSearch
from solver.rules import RULES, apply_rule
from solver.search.branching import Branching
from solver.search.fixed_order import meet_deadlines, tails_of
from solver.search.incumbent import Incumbent
from solver.search.smoothing import smooth
import time
T={}
def search(best: Incumbent, seed: int, budget: Budget) -> None:
    problem, relaxation = best.problem, best.relaxation
    T.clear(); t=time.process_time()
    def mark(k):
        nonlocal t
        T[k]=time.process_time()-t; t=time.process_time()
    relaxation.solve(budget)
    if relaxation.allocation is None:
        return
    for rule in reversed(RULES):
        if not best.proved:
            best.offer(apply_rule(problem, relaxation.allocation, rule, seed, budget))
    mark('rules')
    surrogate = relaxation.surrogates[0]
    if not best.proved and problem.plain_stage2 and not problem.unbroken.any():
        tail = TailSearch(surrogate).search(best.cutoff, 2000, budget)
        best.prove(tail.bound)
        mark('tail')
        Branching(best, surrogate, tail.jobs).run(100 if problem.size>10 else 100000, budget)
        mark('bb')
    T['before']=len(best.plan.stage1)-problem.size
    smooth(best, budget)
    mark('smooth')
