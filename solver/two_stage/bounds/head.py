"""Bounds from the earliest time at which each job can reach stage 2."""

from math import inf

import numpy as np

from solver.bounds.bound import Bound, Cause
from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Floats
from solver.problem.arrays import Problem
from solver.problem.supply import Supply
from solver.timing.operation_list import arrivals_in_one_stay


def arrivals_without_downtime(problem: Problem) -> Floats:
    """A job is on one machine at a time, so stage 1 takes it at least its fastest time."""
    arrivals = problem.releases.copy()
    arrivals[: problem.size] += problem.fastest
    return arrivals


def arrivals(problem: Problem, budget: Budget) -> Floats:
    """When each job would leave stage 1 if it had the line to itself."""
    result = arrivals_without_downtime(problem)
    if not len(problem.downtime_edges):
        return result
    stays = np.flatnonzero(problem.one_stay)
    result[stays] = np.maximum(result[stays], arrivals_in_one_stay(problem)[stays])

    # A job that may be interrupted is always on the fastest machine that is up.
    left = np.where(problem.one_stay, 0.0, 1.0)
    state_of, up, units = problem.availability
    edges = [0.0, *problem.downtime_edges.tolist(), inf]
    for start, end, state in zip(edges, edges[1:], state_of.tolist(), strict=False):
        budget.check()
        blocked = problem.kind_uses @ (units[state] == 0) > 0
        jobs = np.flatnonzero((left > 0) & (problem.releases[: problem.size] < end) & ~blocked[problem.kinds])
        whole = problem.times[jobs][:, up[state] > 0].min(axis=1, initial=inf)
        jobs, whole = jobs[whole < inf], whole[whole < inf]
        begin = np.maximum(start, problem.releases[jobs])
        result[jobs] = begin + left[jobs] * whole
        left[jobs] = np.where(result[jobs] <= end + slack(end), 0, left[jobs] - (end - begin) / whole)
    return result


def ends_alone(problem: Problem, arrivals: Floats) -> Floats:
    """When each job would end if it had the line to itself: it arrives, waits, and has its best tester."""
    ready, ends = arrivals + problem.waits, np.full(len(arrivals), inf)
    for tester in set(problem.testers):
        times = problem.test_times[:, [each == tester for each in problem.testers]].min(axis=1)
        able, uptime = np.flatnonzero(times < inf), Supply.uptime((tester,))
        ends[able] = np.minimum(ends[able], uptime.time_for(uptime.until(ready[able]) + times[able]))
    return ends.clip(ready + problem.stage2_times)


def job_bound(problem: Problem, ends: Floats) -> Bound:
    """`ends` are each job's with the line to itself."""
    # A job with nothing left to do is in no schedule, however late its release.
    idle = (np.arange(len(ends)) >= problem.size) & (problem.stage2_times == 0)
    idle[[piece.job for piece in problem.pinned]] = False
    if idle.all():
        return Bound(0.0, Cause("none"))
    job = int(np.where(idle, 0, ends).argmax())
    return Bound(ends.item(job), Cause("job", job))


def head_bound(problem: Problem, arrivals: Floats) -> Bound:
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
    return Bound(together.time_for(needed.max(keepdims=True)).item(), Cause("stage2"))
