"""The rows of the chart: where each lies, and how many of its units are there and in use over time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from app.export.pieces import pieces
from app.export.steps import Span, Steps, overlaps, steps_of, stops
from solver import Machine, Resource, Schedule, Window

SECTION_GAP = 26
_LANE_GAP = 5
_TALLEST_RESOURCE = 32


@dataclass(frozen=True)
class Lane:
    """`load` is the share of its working time in use. `use` is None for a machine, whose bars show it."""

    id: str
    top: float
    height: float
    capacity: int
    available: Steps
    load: float
    use: Steps | None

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
    machines = len(instance.machines) + len(instance.stage2_machines)
    machine_height = 44 if machines <= 14 else 32 if machines <= 30 else 20
    busy = {(entry.kind == "resource", entry.id): entry.busy for entry in schedule.utilization}
    use = _resource_use(schedule)
    sections: list[Section] = []

    def lane(item: Machine | Resource, top: float, height: float, closed: Sequence[Span]) -> Lane:
        is_resource = isinstance(item, Resource)
        capacity = item.capacity if isinstance(item, Resource) else 1
        away = instance.absences(item, horizon)
        working = _working_time(capacity, [*away, *(Window(*span) for span in closed)], schedule.makespan)
        load = busy[is_resource, item.id] / min(capacity, 10**300) / working if working else 0
        available = _available(capacity, away)
        return Lane(item.id, top, height, capacity, available, load, use[item.id] if is_resource else None)

    def add_section(
        title: str, items: Sequence[Machine | Resource], height: float, closed: Sequence[Span] = ()
    ) -> list[Lane]:
        first = (sections[-1].lanes[-1].bottom if sections else top) + SECTION_GAP
        lanes = [
            lane(item, first + row * (height + _LANE_GAP), height, closed) for row, item in enumerate(items)
        ]
        if lanes:
            sections.append(Section(title, lanes))
        return lanes

    stage1 = add_section("Stage 1", instance.machines, machine_height)
    add_section("Stage 2", instance.stage2_machines, machine_height)
    # A resource has no working time while no machine could use it.
    closed = away_together(stage1, len(stage1))
    add_section("Resources", instance.resources, min(machine_height, _TALLEST_RESOURCE), closed)
    return sections


def away_together(lanes: Sequence[Lane], at_least: int) -> list[Span]:
    return overlaps((stop for lane in lanes for stop in stops(lane.available)), at_least)


def _available(capacity: int, away: Sequence[Window]) -> Steps:
    return steps_of(capacity, ((window.start, window.end, -(window.units or capacity)) for window in away))


def _working_time(capacity: int, away: Sequence[Window], until: float) -> float:
    """For each unit, on average."""
    steps = pairwise([*_available(capacity, away), (until, 0)])
    return sum(
        max(0, min(end, until) - start) * (level / capacity) for (start, level), (end, _) in steps if level
    )


def _resource_use(schedule: Schedule) -> dict[str, Steps]:
    spans = defaultdict(list)
    for piece in pieces(schedule):
        for resource, units in piece.holds.items():
            spans[resource].append((piece.start, piece.end, units))
    return {resource.id: steps_of(0, spans[resource.id]) for resource in schedule.instance.resources}
