"""For a fixed stage-2 order the whole problem is an LP: each job is due when its test must start."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.arrays import Floats
from solver.budget import Budget
from solver.limits import slack
from solver.problem import Problem
from solver.rules import build_stage1
from solver.search.incumbent import Incumbent
from solver.stage1.allocation import Allocation
from solver.stage1.shortest import Shortest
from solver.stage2 import add_stage2, completion_times

_ROUNDS = 8
_SMALL = 12


def tails_of(problem: Problem, order: Sequence[int]) -> Floats:
    """How long before the end each job's test starts, on one tester that never idles. 0 if it has none."""
    tails = np.zeros(len(problem.stage2_times))
    backwards = list(reversed(order))
    tails[backwards] = problem.stage2_times[backwards].cumsum()
    return tails


def waiting_floor(problem: Problem, tails: Floats) -> float:
    """What the jobs with no stage 1 left require of the makespan."""
    waiting = (problem.releases + tails)[problem.size :][problem.stage2_times[problem.size :] > 0]
    return max(problem.pinned_end, waiting.max(initial=0.0))


def meet_deadlines(best: Incumbent, tails: Floats, watched: Iterable[int], budget: Budget) -> Allocation | None:
    """Offers `best` the shortest plan that keeps these tails, if it beats it. Returns the last LP's solution.

    Every deadline in the LP costs time and interruptions, and most are kept anyway when jobs run in order.
    So only the `watched` jobs' deadlines go in at first, and the others when they are missed.
    """
    problem = best.problem
    own = tails[: problem.size]
    edges = np.union1d(own.min(), own[[job for job in watched if job < problem.size]])
    weights = 1.0 + own.argsort(kind="stable").argsort()
    floor = max(waiting_floor(problem, tails), best.bound.value)
    allocation = best.relaxation.allocation
    for round_ in range(_ROUNDS + 1):
        relaxed = edges[np.searchsorted(edges, own, side="right") - 1]
        lp = Shortest(problem, relaxed, budget, floor=floor, guide=allocation and allocation.guide)
        allocation = lp.solve(cutoff=best.cutoff, exact=problem.size <= _SMALL)
        if allocation is None:
            return None
        stage1 = build_stage1(problem, allocation, weights, np.ones(problem.size), budget)
        plan = add_stage2(problem, stage1)
        best.offer(plan)
        floor = allocation.makespan
        lateness = np.array(completion_times(problem, stage1))[: problem.size] + own - floor
        late = np.flatnonzero((lateness > slack(floor)) & (own > relaxed))
        if best.is_as_short(floor) and floor >= best.cutoff or not len(late):
            break
        worst = late[[lateness[late].argmax(), own[late].argmax()]]
        edges = np.union1d(edges, own if problem.size <= _SMALL and round_ == _ROUNDS - 1 else own[worst])
    return allocation
