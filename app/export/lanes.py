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
    """`use` is None for a machine, whose bars show it."""

    id: str
    top: float
    height: float
    capacity: int
    available: Steps
    busy: float
    use: Steps | None

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def load(self, until: float) -> float:
        """The share of its working time that it is busy."""
        steps = [*self.available, (until, 0)]
        working = sum(
            max(0, min(end, until) - start) * (level / self.capacity)
            for (start, level), (end, _) in pairwise(steps)
        )
        return self.busy / min(self.capacity, 10**300) / working if working else 0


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
    groups: list[tuple[str, Sequence[Machine | Resource]]] = [
        ("Stage 1", instance.machines),
        ("Stage 2", instance.stage2_machines),
        ("Resources", instance.resources),
    ]
    sections = []
    for title, items in groups:
        top += _SECTION_GAP - _LANE_GAP if items else 0
        lanes = []
        for item in items:
            capacity, steps = (item.capacity, use[item.id]) if isinstance(item, Resource) else (1, None)
            available = _available(capacity, item.downtime)
            lanes.append(
                Lane(item.id, top, height, capacity, available, busy[steps is not None, item.id], steps)
            )
            top += height + _LANE_GAP
        if lanes:
            sections.append(Section(title, lanes))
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


def _resource_use(schedule: Schedule) -> dict[str, Steps]:
    needs = {job.id: job.resources for job in schedule.instance.jobs}
    spans = defaultdict(list)
    for job, stage, _, start, end in schedule.segments:
        span = (start, end, 1)
        for resource in needs[job] if stage == 1 else ():
            spans[resource].append(span)
    return {resource.id: _steps(0, spans[resource.id]) for resource in schedule.instance.resources}
