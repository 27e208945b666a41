"""The makespan that a `Workload` needs: a head, the work that cannot start before it, and a tail.

The operations with a head of at least h and a tail of at least q are paid for after h and by C − q.
On one machine the best such set gives the length of Jackson's preemptive schedule.

Several machines also start and stop one by one, as in Carlier's bound. An operation is on one machine at a
time, so the k-th machine begins no sooner than the k-th head, and stops at least the k-th tail before C.
Least is lost if the dearest machines have the earliest turns.
"""

import numpy as np

from solver.bounds.bound import Bound
from solver.bounds.workload import Workload
from solver.model.limits import float_error
from solver.model.numeric import Bools
from solver.problem.arrays import Problem
from solver.problem.supply import Supply

_MOST_SETS = 20_000  # beyond those that the heads alone or the tails alone give


def jackson_bound(problem: Problem, workload: Workload) -> Bound:
    heads, tails, costs = workload.heads, workload.tails, workload.costs
    by_head, by_tail = np.argsort(-heads, kind="stable"), np.argsort(-tails, kind="stable")
    ends = workload.paid_by(costs[by_head].cumsum(), heads[by_head])
    value = (ends + np.minimum.accumulate(tails[by_head])).max()

    levels = np.unique(heads)
    levels = levels[:: 1 + len(levels) * len(heads) // _MOST_SETS, None]
    is_in = heads[by_tail] >= levels
    firsts = np.minimum.accumulate(np.where(is_in, heads[by_tail], heads.max()), axis=1)
    ends = workload.paid_by((is_in * costs[by_tail]).cumsum(axis=1), firsts) + tails[by_tail]
    level, last = np.unravel_index(np.where(is_in, ends, 0).argmax(), ends.shape)
    value = max(value, ends[level, last])

    # Split work could have each machine's one free set-up, and leave it to be set up again while it waits.
    if len(workload.machines) > 1 and (
        problem.one_stay[workload.operations].all() or not workload.spared.any()
    ):
        best = (heads >= levels[level]) & (tails >= tails[by_tail[last]])
        value = max(value, _one_by_one(workload, best), _one_by_one(workload, np.ones_like(best)))
    return Bound(float(value), workload.cause())


def _one_by_one(workload: Workload, chosen: Bools) -> float:
    count = len(workload.machines)
    heads, tails = np.sort(workload.heads[chosen])[:count], np.sort(workload.tails[chosen])[:count]
    prices = np.sort(workload.prices[:count])[::-1][: len(heads)]
    # Whichever machine waits, it is up at least while all are.
    all_up = Supply(workload.edges, workload.rates[:count].min(axis=0))
    late_starts = float(prices @ (all_up.until(heads) - all_up.until(heads[:1])))
    cost = workload.costs[chosen].sum(keepdims=True)
    end = workload.paid_by(cost, heads[:1], late_starts).item() + tails[0]

    # The early stops are lost too, if they come after the late starts and no machine is away meanwhile.
    longer = workload.paid_by(cost + prices @ (tails - tails[0]), heads[:1], late_starts).item() + tails[0]
    if longer - tails[-1] < heads[-1]:
        return float(end)
    up = np.diff(all_up.until(longer - tails[[-1, 0]])).item()
    return float(longer if up >= tails[-1] - tails[0] - float_error(longer) else end)
