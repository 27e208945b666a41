"""What would keep a job from its due date even if no other work were planned.

The plan's own delays cannot say: the plan may have the job on a slow machine because the fast one is down.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations
from math import inf
from typing import NamedTuple

from solver.explaining.obstacles import DelayKind, Obstacles, Reason
from solver.model.limits import no_later
from solver.model.line import Job, Operation
from solver.model.schedule import Schedule

_KINDS: tuple[DelayKind, ...] = ("machine", "down", "closed")  # the easiest to lift first


class _Block(NamedTuple):
    """`edges` are the times at which it arises and ends, in turn, and end with inf."""

    reason: Reason
    edges: list[float]

    def next_span(self, time: float) -> list[float]:
        """The start and end of the first that is not over at `time`."""
        at = bisect_right(self.edges, time) & ~1
        return self.edges[at : at + 2]


class _Option(NamedTuple):
    time: float
    blocks: list[_Block]


class Way(NamedTuple):
    """The job would be on time but for `obstacles`, and would then take `time` in work and waits."""

    time: float
    obstacles: list[Reason]


def times_left(operation: Operation) -> Mapping[str, float]:
    """On each machine that is still open to it."""
    only = operation.running_on or (operation.pin and operation.pin.machine)
    times = {only: operation.times[only]} if only and only in operation.times else operation.times
    return {name: (1 - operation.done) * time for name, time in times.items()} if operation.done else times


class Alone:
    def __init__(self, schedule: Schedule) -> None:
        self._instance, self._obstacles = schedule.instance, Obstacles(schedule)
        self._absences: dict[tuple[str, int | None], list[_Block]] = {}
        routings = self._instance.routings
        # By machine: the job that is running on it, and until when.
        self.running = {
            machine: (job, end)
            for job, stage, machine, _, end in schedule.segments
            if routings[job][stage - 1].running_on == machine
        }

    def way(self, job: Job, ready: float, due: float, used: Collection[str]) -> Way | None:
        """With the fewest kinds of obstacle lifted. Among equal machines, those in `used` are preferred."""
        steps = [
            (operation, list(self._options(job, operation, used)))
            for operation in self._instance.routings[job.id]
            if operation.done < 1 and all(operation.times.values())
        ]
        blocks = {id(block): block for _, options in steps for each in options for block in each.blocks}
        met = {block.reason.kind for block in blocks.values() if block.next_span(ready)[0] < due}
        kinds = [kind for kind in _KINDS if kind in met]
        for count in range(1, len(kinds) + 1):
            for lifted in combinations(kinds, count):
                if way := _way_without(lifted, met.difference(lifted), steps, ready, due):
                    return way
        return None

    def _options(self, job: Job, operation: Operation, used: Collection[str]) -> Iterator[_Option]:
        times = times_left(operation)
        for machine in sorted(times, key=lambda name: name not in used):
            blocks = self._absent(machine, None)
            if operation.resources or operation.demands:
                for need in operation.units_on(machine).items():
                    blocks = blocks + self._absent(*need)
            other, until = self.running.get(machine, (job.id, 0.0))
            if other != job.id:
                blocks = [_Block(Reason("machine", machine), [0.0, until, inf, inf]), *blocks]
            yield _Option(self._instance.round_up(times[machine]), blocks)

    def _absent(self, name: str, units: int | None) -> list[_Block]:
        if (name, units) not in self._absences:
            self._absences[name, units] = [
                _Block(reason, [*edges.tolist(), inf, inf])
                for reason, edges in self._obstacles.absences(name, units)
            ]
        return self._absences[name, units]


def _way_without(
    lifted: Collection[DelayKind],
    kept: Collection[DelayKind],
    steps: list[tuple[Operation, list[_Option]]],
    now: float,
    due: float,
) -> Way | None:
    """Each operation goes where it ends first. Of each lifted kind, the obstacle that it meets first."""
    met, needed, wait = dict[DelayKind, Reason](), 0.0, 0.0
    for operation, options in steps:
        start = max(now + wait, (operation.pin and operation.pin.start) or 0.0)
        may_pause = operation.may_pause or operation.preemptive
        ends = [
            _end(option, kept, start, due, may_pause) if kept else start + option.time for option in options
        ]
        time, blocks = options[ends.index(now := min(ends))]
        if not no_later(now, due):
            return None
        for block in blocks:
            if block.reason.kind in lifted and not no_later(now, block.next_span(start)[0]):
                met.setdefault(block.reason.kind, block.reason)
        needed, wait = needed + wait + time, operation.wait
    return Way(needed, [met[kind] for kind in lifted if kind in met]) if met else None


def _end(option: _Option, kinds: Collection[DelayKind], now: float, due: float, may_pause: bool) -> float:
    """With only these kinds of obstacle. Once it is past `due`, inf."""
    left, blocks = option.time, [block for block in option.blocks if block.reason.kind in kinds]
    while no_later(now + left, due):
        arises, ends = min((block.next_span(now) for block in blocks), default=(inf, inf))
        if no_later(now + left, arises):
            return now + left
        left, now = left - may_pause * max(0.0, arises - now), ends
    return inf
