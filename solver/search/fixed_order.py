"""For a fixed stage-2 order the whole problem is an LP: each job is due when its test must start."""

import numpy as np

from solver.arrays import Floats
from solver.budget import Budget
from solver.limits import slack, tolerance
from solver.problem import Problem
from solver.rules import build_stage1
from solver.search.incumbent import Incumbent
from solver.stage1.decomposition import Priorities
from solver.stage1.shortest import Shortest
from solver.stage2 import add_stage2, completion_times, pack_right

SMALL = 12  # up to this many jobs, every LP is exact
_ROUNDS = 4
_FORWARD_SHARES = (1.0, 0.0, 0.6)


def waiting_floor(problem: Problem, tails: Floats) -> float:
    """What the jobs with no stage 1 left require of the makespan."""
    waiting = (problem.releases + tails)[problem.size :][problem.stage2_times[problem.size :] > 0]
    return max(problem.pinned_end, waiting.max(initial=0.0))


def try_order(
    best: Incumbent, order: list[int], first: int, last: int, budget: Budget, *, ties: bool = False
) -> None:
    """Offers `best` plans that test so many `first` and `last` jobs in this order, and the others roughly so.

    Every deadline in the LP costs time and interruptions, and most are kept anyway when jobs run in order.
    So only those at the two ends go in at first. If a plan misses others, the middle takes that plan's
    order and the missed deadlines go in too. With `ties`, a plan as short as the best is worth building.
    """
    problem = best.problem
    head, tail = order[:first], order[len(order) - last :]
    watched = {*order[: first + 1], *order[-last - 1 :]}
    cutoff = best.plan.makespan + tolerance(best.plan.makespan) if ties else best.cutoff
    allocation = best.relaxation.allocation
    aim = best.plan.makespan if ties else best.bound.value
    for _ in range(_ROUNDS):
        tails, tester_of = pack_right(problem, order, aim)
        own = tails[: problem.size]
        edges = np.union1d(own.min(), tails[list(watched)])
        relaxed = edges[np.searchsorted(edges, own, side="right") - 1]
        floor = max(waiting_floor(problem, tails), best.plan.makespan if ties else best.bound.value)
        lp = Shortest(problem, relaxed, budget, floor=floor, guide=allocation.guide if allocation else None)
        if (allocation := lp.solve(cutoff=cutoff)) is None:
            return
        plans, ranks = [], own.argsort(kind="stable").argsort().astype(float) + 1
        for forward in (1.0,) if problem.releases[: problem.size].any() else _FORWARD_SHARES:
            priorities = Priorities(ranks, np.ones(problem.size), forward)
            stage1 = build_stage1(problem, allocation, priorities, budget)
            plans.append(add_stage2(problem, stage1))
            if len(problem.testers) > 1:
                plans.append(add_stage2(problem, stage1, tester_of))
        for plan in plans:
            best.offer(plan)
        plan, aim = min(plans, key=lambda plan: plan.makespan), allocation.makespan
        target = aim + slack(aim)
        if plan.makespan <= target:
            return
        ends = {*head, *tail}
        order = [*head, *(job for job in plan.order if job not in ends), *tail]
        lateness = (
            np.array(completion_times(problem, plan.stage1)) + pack_right(problem, order, aim)[0] - target
        )
        late = [job for job in order if lateness[job] > 0 and job not in watched]
        if not late:
            return
        few = len(problem.machines)
        watched.update(late[-few:], [max(late, key=lateness.__getitem__)])
