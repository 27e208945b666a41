"""A quick bound on the tardiness: the k-th job to end is no earlier than some time, whichever job it is.

Of any set of jobs, the k-th to end does so no sooner than the k-th would with the line to itself, nor than
the k cheapest are paid for at either stage. Without weights, those times do least harm if they meet the due
dates in order. Weights are layers: Σ w_j T_j is the integral over θ of the plain tardiness of the jobs with
w_j ≥ θ.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from solver.bounds.workload import Workload
from solver.model.numeric import Floats
from solver.problem.arrays import Problem

_LAYERS = 12


def tardiness_alone(problem: Problem, ends: Floats) -> float:
    """`ends` are each job's with the line to itself."""
    return float((ends - problem.dues).clip(0) @ problem.weights)


def matched_tardiness(problem: Problem, ends: Floats, stages: Sequence[Workload]) -> float:
    return tardiness_alone(problem, ends) + max(
        (_queueing(problem, ends, stage) for stage in stages), default=0.0
    )


def _queueing(problem: Problem, ends: Floats, stage: Workload) -> float:
    """What the jobs of one stage add by being in each other's way."""
    ends, dues = ends[stage.jobs], problem.dues[stage.jobs]
    weights = np.where(dues < inf, problem.weights[stage.jobs], 0)
    # A job that is late even alone is charged for that already. The rest counts from its earliest end.
    dues = np.maximum(dues, ends)
    levels = np.unique(weights[weights > 0])
    levels = levels[:: 1 + len(levels) // _LAYERS]
    added = 0.0
    for level, thickness in zip(levels, np.diff(levels, prepend=0), strict=True):
        own = weights >= level
        paid = stage.paid_by(np.sort(stage.costs[own]).cumsum(), stage.heads[own].min(keepdims=True))
        in_turn = np.maximum(paid + stage.tails[own].min(), np.sort(ends[own]))
        added += thickness * (in_turn - np.sort(dues[own])).clip(0).sum()
    return float(added)
