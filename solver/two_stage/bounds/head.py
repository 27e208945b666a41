"""Bounds from the earliest time at which each job can reach stage 2."""

import numpy as np

from solver.bounds.bound import Bound, Cause
from solver.model.numeric import Floats
from solver.problem.supply import Supply
from solver.timing.earliest import earliest_ends
from solver.two_stage.view import TwoStage


def earliest_arrivals(problem: TwoStage) -> Floats:
    """When each job would leave stage 1 if it had the line to itself."""
    arrivals = problem.releases.copy()
    arrivals[: problem.size] += problem.fastest
    if len(problem.downtime_edges):
        ends = earliest_ends(problem.timed)[problem.numbers.firsts[: problem.size]]
        arrivals[: problem.size] = np.maximum(arrivals[: problem.size], ends)
    return arrivals


def head_bound(problem: TwoStage, arrivals: Floats) -> Bound:
    """The jobs that are ready at time r or later need their test times from the testers' uptime after r.

    The testers start on different jobs, so the l-th of them stays idle until the l-th of those arrivals.
    With one tester and r = min p, this is the paper's LB2.
    """
    tested = np.flatnonzero(problem.stage2_times)
    if not len(tested):
        return Bound(0.0, Cause("none"))
    arrivals = arrivals + problem.waits
    tested = tested[arrivals[tested].argsort(kind="stable")]
    times, count = arrivals[tested], len(problem.testers)
    together = Supply.uptime(problem.testers)
    needed = problem.stage2_times[tested][::-1].cumsum()[::-1] + together.until(times)
    if count > 1:
        # From one arrival to the next, a waiting tester loses at least what the least available one would.
        uptimes = np.array(
            [Supply.uptime((tester,)).until(times) for tester in dict.fromkeys(problem.testers)]
        )
        lost = np.concatenate([[0.0], np.diff(uptimes).min(axis=0).cumsum()])
        for later in range(1, count):
            needed += lost[np.minimum(np.arange(len(times)) + later, len(times) - 1)] - lost
    return Bound(together.time_for(needed.max(keepdims=True)).item(), problem.by_testers)
