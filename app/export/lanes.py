"""The rows of the chart: where each lies, and how many of its units are there and in use over time."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from app.export.absences import Absences
from app.export.bands import bands
from app.export.pieces import pieces
from app.export.steps import Spans, Steps, overlaps, steps_of
from solver import Machine, Resource, Schedule

SECTION_GAP = 26
_LANE_GAP = 5
_TALLEST_RESOURCE = 32
_NEVER = Absences.of([], 1)
# A working time below this share of the plan is only rounding error.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Lane:
    """`load` is the share of its working time in use. `use` is None for a machine, whose bars show it."""

    id: str
    top: float
    height: float
    capacity: int
    away: Absences
    load: float
    use: Steps | None
    is_averaged: bool = False

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def middle(self) -> float:
        return self.top + self.height / 2


@dataclass(frozen=True)
class Section:
    title: str
    lanes: list[Lane]


def lay_out(schedule: Schedule, top: float, horizon: float) -> list[Section]:
    instance = schedule.instance
    machines = len(instance.all_machines)
    machine_height = 44 if machines <= 14 else 32 if machines <= 30 else 20
    busy = {(entry.kind == "resource", entry.id): entry.busy for entry in schedule.utilization}
    use = _resource_use(schedule)
    sections: list[Section] = []
    # Rows with the same times share them, as they count only once toward the limit on shifts.
    known: dict[Hashable, tuple[Absences, float]] = {}

    def lane(item: Machine | Resource, top: float, height: float, closed: Absences) -> Lane:
        is_resource = isinstance(item, Resource)
        capacity = item.capacity if isinstance(item, Resource) else 1
        if (times := (is_resource, capacity, item.calendar, tuple(item.downtime))) not in known:
            away = Absences.of(instance.absences(item, horizon), capacity)
            known[times] = away, _working_time(away, closed, schedule.makespan)
        away, working = known[times]
        load = busy[is_resource, item.id] / min(capacity, 10**300) / working if working and capacity else 0
        return Lane(item.id, top, height, capacity, away, load, use[item.id] if is_resource else None)

    def add_section(
        title: str, items: Sequence[Machine | Resource], height: float, closed: Absences = _NEVER
    ) -> list[Lane]:
        first = (sections[-1].lanes[-1].bottom if sections else top) + SECTION_GAP
        lanes = [
            lane(item, first + row * (height + _LANE_GAP), height, closed) for row, item in enumerate(items)
        ]
        if lanes:
            sections.append(Section(title, lanes))
        return lanes

    rows = [row for title, own in bands(instance) for row in add_section(title, own, machine_height)]
    # A resource has no working time while no machine could use it.
    if instance.resources:
        users = _users_of_resources(schedule)
        using = [row for row in rows if row.id in users] or rows
        stops = away_together(using, len(using))
        closed = Absences(stops, np.ones(len(stops)))
        add_section("Resources", instance.resources, min(machine_height, _TALLEST_RESOURCE), closed)
    return sections


def away_together(lanes: Sequence[Lane], at_least: int) -> Spans:
    alike = Counter(lane.away for lane in lanes)
    return overlaps([away.stops for away in alike], at_least, list(alike.values()))


def _working_time(away: Absences, closed: Absences, until: float) -> float:
    """For each unit, on average."""
    edges = np.append(away.spans.clip(max=until), until)
    open_by = edges - closed.lost_until(edges)
    working = float(open_by[-1] - (open_by[1::2] - open_by[:-1:2]) @ away.shares)
    return working if working > _ROUNDING * until else 0


def _users_of_resources(schedule: Schedule) -> set[str]:
    """In the short form, that is all of stage 1."""
    instance = schedule.instance
    users = {piece.machine for piece in pieces(schedule) if piece.holds}
    is_short_form = not any(job.operations for job in instance.jobs)
    return users | {machine.id for machine in instance.machines if is_short_form}


def _resource_use(schedule: Schedule) -> dict[str, Steps]:
    spans = defaultdict(list)
    for piece in pieces(schedule):
        for resource, units in piece.holds.items():
            spans[resource].append((piece.start, piece.end, units))
    return {resource.id: steps_of(0, spans[resource.id]) for resource in schedule.instance.resources}
