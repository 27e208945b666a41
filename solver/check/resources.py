"""No more of a resource is held than is there."""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from solver.model.layout import Layout
from solver.model.limits import MAX_MACHINES
from solver.model.line import Resource, Segment
from solver.model.result import Violation

_MOST_NAMED = 10


def resource_violations(layout: Layout) -> Iterator[Violation]:
    instance = layout.instance
    holders: dict[str, list[Segment]] = defaultdict(list)
    units: dict[str, list[int]] = defaultdict(list)
    for machine in instance.all_machines if instance.resources else ():
        for segment in layout.work_on.get(machine.id, ()):
            for name, count in instance.operation(segment.job, segment.stage).units_on(machine.id).items():
                holders[name].append(segment)
                units[name].append(count)
        setups = layout.setups_on.get(machine.id, [])
        for name in instance.setup_resources(machine.id):
            holders[name] += setups
            units[name] += [1] * len(setups)
    for resource in instance.resources:
        if holders[resource.id]:
            yield from _shortages(layout, resource, holders[resource.id], units[resource.id])


def _shortages(
    layout: Layout, resource: Resource, holders: list[Segment], units: list[int]
) -> Iterator[Violation]:
    presence, half = layout.presences.of(resource), layout.margin / 2
    # Work and absences shrink by half the margin at both ends, so what merely touches does not overlap.
    starts = np.fromiter(map(attrgetter("start"), holders), float) + half
    ends = np.fromiter(map(attrgetter("end"), holders), float) - half
    held, returning = np.where(ends > starts, units, 0), np.diff(presence.units)
    times = np.concatenate([ends, starts, presence.edges[1:] + np.where(returning > 0, -half, half)])
    order = times.argsort(kind="stable")
    times = times[order]
    needed = np.concatenate([-held, held, np.zeros(len(returning), dtype=int)])[order].cumsum()
    present = presence.units[0] + np.concatenate([0 * held, 0 * held, returning])[order].cumsum()
    settled = np.append(times[1:] > times[:-1], True)
    over = ((needed > present) & (needed > 0))[settled]
    for event in np.flatnonzero(settled)[over & ~np.append(False, over[:-1])]:
        users = np.flatnonzero((starts <= times[event]) & (times[event] < ends))
        jobs = tuple(holders[user].job for user in users[starts[users].argsort()][:MAX_MACHINES])
        names = ", ".join(f"'{job}'" for job in jobs[:_MOST_NAMED]) + (", …" if jobs[_MOST_NAMED:] else "")
        began = max(0.0, round(float(f"{times[event] - half:.12g}"), 9))
        message = (
            f"Resource '{resource.id}' has {max(0, present[event])} at {began:.10g}, "
            f"but {needed[event]} needed by {names}."
        )
        yield Violation("resource_capacity", message, jobs, resource=resource.id, time=began)
