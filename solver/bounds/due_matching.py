"""A quick bound on the tardiness: the k-th job to end is no earlier than some time, whichever job it is.

Of any set of jobs, the k-th to end does so no sooner than the k-th would with the line to itself, nor than
the k cheapest are paid for at any work centre. Without weights, those times do least harm if they meet the
due dates in order. Weights are layers: Σ w_j T_j is the integral over θ of the plain tardiness of the jobs
with w_j ≥ θ.
"""

from collections.abc import Sequence

import numpy as np

from solver.bounds.workload import Workload
from solver.model.numeric import Floats
from solver.problem.arrays import Problem

_LAYERS = 12


def tardiness_alone(problem: Problem, ends: Floats) -> float:
    """`ends` are the earliest."""
    due = problem.weights > 0
    return problem.past_tardiness + float((ends[due] - problem.dues[due]).clip(0) @ problem.weights[due])


def matched_tardiness(problem: Problem, ends: Floats, workloads: Sequence[Workload]) -> float:
    queueing = (_queueing(problem, ends, workload) for workload in workloads)
    return tardiness_alone(problem, ends) + max(queueing, default=0.0)


def _queueing(problem: Problem, ends: Floats, workload: Workload) -> float:
    """What the jobs add by being in each other's way there. One that comes twice pays for both visits."""
    lasts, firsts, counts = np.unique(
        problem.last_of_job[workload.operations], return_index=True, return_counts=True
    )
    costs, heads = np.add.reduceat(workload.costs, firsts), workload.heads[firsts]
    tails, ends, weights = (
        problem.rest_of_job[workload.operations[firsts + counts - 1]],
        ends[lasts],
        problem.weights[lasts],
    )
    # A job that is late even alone is charged for that already. The rest counts from its earliest end.
    dues = np.maximum(problem.dues[lasts], ends)
    levels = np.unique(weights[weights > 0])
    levels = levels[:: 1 + len(levels) // _LAYERS]
    added = 0.0
    for level, thickness in zip(levels, np.diff(levels, prepend=0), strict=True):
        own = weights >= level
        paid = workload.paid_by(np.sort(costs[own]).cumsum(), heads[own].min(keepdims=True))
        in_turn = np.maximum(paid + tails[own].min(), np.sort(ends[own]))
        added += thickness * (in_turn - np.sort(dues[own])).clip(0).sum()
    return float(added)
