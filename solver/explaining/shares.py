"""Shares the weighted lateness of a plan out among what its late jobs wait for."""

from collections import defaultdict
from heapq import nlargest
from typing import NamedTuple

from solver.explaining.delays import Spent, time_spent, with_awaited
from solver.explaining.obstacles import Reason
from solver.model.limits import tolerance
from solver.model.schedule import Schedule

OWN_TIME = ("work", "release", "wait")
MOST_FOLLOWED = 3  # jobs along `after`
_SAMPLE = 100  # of the costliest jobs


class Shares(NamedTuple):
    waits: Spent
    own: dict[str, float]  # by job, the costliest first: what it would cost even if it never waited


def lateness_shares(schedule: Schedule) -> Shares:
    """Each of a job's waits gets a part of its cost, by its length. Empty if no lateness costs anything."""
    jobs, margin = schedule.instance.job_by_id, tolerance(schedule.makespan)
    costs = {name: jobs[name].weight * by for name, by in schedule.late_by.items() if by > margin}
    if not (sample := [name for name in nlargest(_SAMPLE, costs, costs.__getitem__) if costs[name]]):
        return Shares([], {})
    spent = time_spent(schedule, with_awaited(schedule, sample, MOST_FOLLOWED))
    waits, own = defaultdict[Reason, float](float), {}
    for name in sample:
        job, delays = jobs[name], _through_predecessors(name, spent, MOST_FOLLOWED)
        lost = [(reason, time) for reason, time in delays if reason.kind not in OWN_TIME]
        waited = sum(time for _, time in lost)
        late = schedule.late_by[name]
        # Of an overdue job, neither the past nor the work that is left can be helped.
        is_overdue = job.due is not None and job.due <= 0
        own[name] = job.weight * (job.release if is_overdue else max(0.0, late - waited))
        for reason, time in lost:
            waits[reason] += job.weight * time * min(1.0, late / waited)
    return Shares(list(waits.items()), own)


def _through_predecessors(name: str, spent: dict[str, Spent], depth: int) -> Spent:
    """A wait for another job counts as what that job spent its time on."""
    delays: Spent = []
    for reason, time in spent[name]:
        if reason.kind == "after" and reason.id and depth:
            theirs = _through_predecessors(reason.id, spent, depth - 1)
            whole = sum(each for _, each in theirs)
            delays += [(why, time * each / whole) for why, each in theirs]
        else:
            delays.append((reason, time))
    return delays
