"""For a fixed stage-2 order the whole problem is an LP: each job is due when its test must start."""

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack, tolerance
from solver.model.numeric import Floats
from solver.two_stage.lp.allocation import Allocation
from solver.two_stage.lp.decomposition import Priorities
from solver.two_stage.lp.shortest import Shortest
from solver.two_stage.plan import Plan, completion_times
from solver.two_stage.rules import build_plans
from solver.two_stage.standing import Standing
from solver.two_stage.testers import pack_right

SMALL = 12  # up to this many jobs, the exact searches take on the whole problem
_ROUNDS = 4
_FORWARD_SHARES = (1.0, 0.0, 0.6)


def order_lp(
    best: Standing, tails: Floats, floor: float, budget: Budget, near: Allocation | None = None
) -> Shortest:
    """Step 1 with each job due `tails` before the end. It starts from the prices of `near`, or of step 1."""
    problem, near = best.problem, near or best.relaxation.allocation
    waiting = (problem.releases + tails)[problem.size :][problem.stage2_times[problem.size :] > 0]
    floor = max(floor, problem.pinned_end, float(waiting.max(initial=0.0)))
    return Shortest(problem, tails[: problem.size], budget, floor=floor, guide=near.guide if near else None)


def offer_plans(
    best: Standing, allocation: Allocation, tails: Floats, tester_of: list[int] | None, budget: Budget
) -> Plan:
    """Decomposes the allocation in several ways, the earliest deadline first. Returns the shortest plan."""
    problem, plans = best.problem, []
    ranks = tails[: problem.size].argsort(kind="stable").argsort().astype(float) + 1
    for forward in (1.0,) if problem.releases[: problem.size].any() else _FORWARD_SHARES:
        priorities = Priorities(ranks, np.ones(problem.size), forward)
        plans += build_plans(problem, allocation, priorities, budget, tester_of)
    for plan in plans:
        best.offer(plan)
    return min(plans, key=lambda plan: plan.makespan)


def try_order(
    best: Standing, order: list[int], first: int, last: int, budget: Budget, *, ties: bool = False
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
    allocation = None
    aim = best.plan.makespan if ties else best.bound
    for _ in range(_ROUNDS):
        tails, tester_of = pack_right(problem, order, aim)
        own = tails[: problem.size]
        edges = np.union1d(own.min(), tails[list(watched)])
        relaxed = edges[np.searchsorted(edges, own, side="right") - 1]
        floor = best.plan.makespan if ties else best.bound
        lp = order_lp(best, np.append(relaxed, tails[problem.size :]), floor, budget, allocation)
        if (allocation := lp.solve(cutoff=cutoff)) is None:
            return
        plan, aim = offer_plans(best, allocation, tails, tester_of, budget), allocation.makespan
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
