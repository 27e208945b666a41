"""The rows of the chart: where each lies, and how many of its units are there and in use over time."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver import Machine, Resource, Schedule, Window

# A level and the time from which it holds.
Steps = list[tuple[float, int]]

_SECTION_GAP = 26
_LANE_GAP = 5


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


@dataclass(frozen=True)
class Section:
    title: str
    lanes: list[Lane]


def lay_out(schedule: Schedule, top: float) -> list[Section]:
    instance = schedule.instance
    machines = len(instance.machines) + len(instance.stage2_machines)
    height = 44 if machines <= 14 else 32 if machines <= 30 else 20
    busy = {(entry.kind == "resource", entry.id): entry.busy for entry in schedule.utilization}
    use = _resource_use(schedule)
    closed = _closed(instance.machines)

    def lane(item: Machine | Resource, top: float) -> Lane:
        is_resource = isinstance(item, Resource)
        capacity = item.capacity if isinstance(item, Resource) else 1
        # A resource has no working time while no machine could use it.
        working = _working_time(
            capacity, [*item.downtime, *(closed if is_resource else [])], schedule.makespan
        )
        load = busy[is_resource, item.id] / min(capacity, 10**300) / working if working else 0
        available = _available(capacity, item.downtime)
        return Lane(item.id, top, height, capacity, available, load, use[item.id] if is_resource else None)

    groups: list[tuple[str, Sequence[Machine | Resource]]] = [
        ("Stage 1", instance.machines),
        ("Stage 2", instance.stage2_machines),
        ("Resources", instance.resources),
    ]
    sections = []
    for title, items in groups:
        if items:
            lanes = [
                lane(item, top + _SECTION_GAP + row * (height + _LANE_GAP)) for row, item in enumerate(items)
            ]
            sections.append(Section(title, lanes))
            top = lanes[-1].bottom
    return sections


def _steps(first: int, spans: Iterable[tuple[float, float, int]]) -> Steps:
    changes: dict[float, int] = defaultdict(int, {0.0: first})
    for start, end, change in spans:
        changes[start] += change
        changes[end] -= change
    steps: Steps = []
    level = 0
    for time in sorted(changes):
        level += changes[time]
        if not steps or steps[-1][1] != max(0, level):
            steps.append((time, max(0, level)))
    return steps


def _available(capacity: int, downtime: Sequence[Window]) -> Steps:
    return _steps(capacity, ((window.start, window.end, -(window.units or capacity)) for window in downtime))


def _stops(steps: Steps) -> list[Window]:
    return [Window(start, end) for (start, level), (end, _) in pairwise(steps) if level == 0]


def _closed(machines: Sequence[Machine]) -> list[Window]:
    """When all of them are down."""
    stops = [stop for machine in machines for stop in _stops(_available(1, machine.downtime))]
    return _stops(_steps(len(machines), ((stop.start, stop.end, -1) for stop in stops)))


def _working_time(capacity: int, downtime: Sequence[Window], until: float) -> float:
    """For each unit, on average."""
    steps = pairwise([*_available(capacity, downtime), (until, 0)])
    return sum(max(0, min(end, until) - start) * (level / capacity) for (start, level), (end, _) in steps)


def _resource_use(schedule: Schedule) -> dict[str, Steps]:
    needs = {job.id: job.resources for job in schedule.instance.jobs}
    spans = defaultdict(list)
    for job, stage, _, start, end in schedule.segments:
        span = (start, end, 1)
        for resource in needs[job] if stage == 1 else ():
            spans[resource].append(span)
    return {resource.id: _steps(0, spans[resource.id]) for resource in schedule.instance.resources}
