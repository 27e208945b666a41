"""The order in which `auto` tries things."""

import numpy as np

from solver.budget import Budget
from solver.bounds.tail_search import TailSearch
from solver.rules import RULES, apply_rule
from solver.search.branching import Branching
from solver.search.fixed_order import try_order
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
        with budget.phase(2e6 if problem.size>10 else 3e7):
            Branching(best, surrogate, tail.jobs).run(budget)
        mark('bb')
    T['b0']=len(best.plan.stage1)-problem.size
    if T['b0']>2*len(problem.machines):
        order=best.plan.order
        with budget.phase(3e5):
            try_order(best, order, 1, min(len(order)-1,len(problem.machines)//2), budget, ties=True)
    mark('tie')
    T['b1']=len(best.plan.stage1)-problem.size
    with budget.phase(1e5):
        smooth(best, budget)
    mark('smooth')
    T['work']=budget.work/1e6
