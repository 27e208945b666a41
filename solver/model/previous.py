"""What is left of the plan in force, and how far another plan departs from it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from statistics import fmean

from solver.model.freezing import Freed, frozen_and_freed
from solver.model.limits import tolerance
from solver.model.line import Line, OperationKey, Previous, Segment
from solver.model.routings import Routing


@dataclass(frozen=True)
class Changes:
    """The fewest operations without which two plans have the same queue on every machine, and their jobs."""

    count: int
    jobs: tuple[str, ...]


@dataclass(frozen=True)
class Remains:
    """The previous plan from now on, in this request's time and in order of start. None starts before 0."""

    segments: tuple[Segment, ...]
    setups: tuple[Segment, ...]
    firsts: dict[OperationKey, Segment]  # see `first_pieces`
    frozen: dict[OperationKey, str]  # in order of start, each with its machine
    freed: dict[OperationKey, Freed]  # those that would be frozen, but cannot be
    overruling: tuple[OperationKey, ...]  # those, frozen or freed, whose turn is decided by a pin
    move_cost: float


def remains_of(line: Line, routings: Mapping[str, Routing], previous: Previous) -> Remains:
    machines = {machine.id for machine in line.all_machines}
    margin = tolerance(max((piece.end for piece in previous.segments), default=0) - previous.elapsed)

    def to_come(pieces: Sequence[Segment]) -> list[Segment]:
        shifted = (
            Segment(job, stage, machine, start - previous.elapsed, end - previous.elapsed)
            for job, stage, machine, start, end in pieces
            if stage <= len(routings.get(job, ())) and end - previous.elapsed > margin
        )
        return sorted(shifted, key=attrgetter("start"))

    def from_now(pieces: list[Segment]) -> tuple[Segment, ...]:
        return tuple(p if p.start >= 0 else p._replace(start=0.0) for p in pieces if p.machine in machines)

    work = to_come(previous.segments)
    segments = from_now(work)
    frozen, freed = frozen_and_freed(line, routings, work, previous.freeze, margin)
    return Remains(
        segments=segments,
        setups=from_now(to_come(previous.setups)),
        firsts=first_pieces(line, segments),
        frozen=frozen,
        freed=freed,
        overruling=tuple(key for key in (*frozen, *freed) if routings[key[0]][key[1] - 1].is_pinned_in_time),
        move_cost=_usual_move_cost(line, routings) if previous.move_cost is None else previous.move_cost,
    )


def first_pieces(line: Line, segments: Iterable[Segment]) -> dict[OperationKey, Segment]:
    """Each operation's first segment, in order of start, leaving out the work on `stage2_machines`."""
    firsts: dict[OperationKey, Segment] = {}
    for segment in sorted(segments, key=attrgetter("start")):
        if segment.machine not in line.uncounted_machines:
            firsts.setdefault(segment[:2], segment)
    return firsts


def count_changes(line: Line, remains: Remains, segments: Iterable[Segment]) -> Changes:
    old = remains.firsts
    new = {key: piece.machine for key, piece in first_pieces(line, segments).items() if key in old}
    queues = defaultdict(list)
    for key, machine in new.items():
        if old[key].machine == machine:
            queues[machine].append(key)
    place = {key: index for index, key in enumerate(old)}
    unmoved = {key for queue in queues.values() for key in _longest_in_order(queue, place)}
    moved = [key[0] for key in new if key not in unmoved]
    return Changes(len(moved), tuple(dict.fromkeys(moved)))


def _longest_in_order(queue: list[OperationKey], place: dict[OperationKey, int]) -> list[OperationKey]:
    """Patience sorting: `lasts[k]` ends the run of k + 1 operations in their old order that ends earliest."""
    lasts: list[OperationKey] = []
    before: dict[OperationKey, OperationKey | None] = {}
    for key in queue:
        length = bisect_left(lasts, place[key], key=place.__getitem__)
        before[key] = lasts[length - 1] if length else None
        lasts[length : length + 1] = [key]
    run = lasts[-1:]
    while (earlier := before[run[-1]]) is not None:
        run.append(earlier)
    return run


def _usual_move_cost(line: Line, routings: Mapping[str, Routing]) -> float:
    tables = (operation.times for routing in routings.values() for operation in routing)
    counted = [min(times.values()) for times in tables if not line.uncounted_machines.issuperset(times)]
    return fmean(counted or [0]) / 4
