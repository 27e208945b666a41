"""What is left of the plan in force, and how far another plan departs from it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from statistics import fmean

from solver.model.limits import tolerance
from solver.model.line import Job, Line, Previous, Segment


@dataclass(frozen=True)
class Changes:
    """The fewest jobs without which two plans have the same queue on every stage-1 machine."""

    count: int
    jobs: tuple[str, ...]


@dataclass(frozen=True)
class Remains:
    """The previous plan from now on, in this request's time and in order of start. None starts before 0."""

    segments: tuple[Segment, ...]
    setups: tuple[Segment, ...]
    firsts: dict[str, Segment]  # each job's first stage-1 segment
    frozen: dict[str, tuple[str, ...]]  # by machine: the jobs that begin there first, after a running one
    freed: dict[str, str]  # the jobs that would be frozen, each with the machine that can no longer run it
    move_cost: float


def remains_of(line: Line, previous: Previous) -> Remains:
    jobs = {job.id: job for job in line.jobs}
    machines = {machine.id for machine in (*line.machines, *line.stage2_machines)}
    margin = tolerance(max((piece.end for piece in previous.segments), default=0) - previous.elapsed)

    def to_come(pieces: Sequence[Segment]) -> list[Segment]:
        shifted = (
            Segment(job, stage, machine, start - previous.elapsed, end - previous.elapsed)
            for job, stage, machine, start, end in pieces
            if job in jobs and end - previous.elapsed > margin
        )
        return sorted(shifted, key=attrgetter("start"))

    def from_now(pieces: list[Segment]) -> tuple[Segment, ...]:
        return tuple(p if p.start >= 0 else p._replace(start=0.0) for p in pieces if p.machine in machines)

    work = to_come(previous.segments)
    frozen, freed = defaultdict(list), {}
    if previous.freeze is not None:
        capacities = {resource.id: resource.capacity for resource in line.resources}
        soon = [p for p in work if p.start < previous.freeze - margin and _is_queued(jobs[p.job])]
        kept = first_pieces(piece for piece in soon if piece.machine in machines)
        freed = {piece.job: piece.machine for piece in soon if piece.stage == 1 and piece.job not in kept}
        for name, piece in kept.items():
            fits = all(units <= capacities[key] for key, units in jobs[name].units_on(piece.machine).items())
            if fits and piece.machine in jobs[name].stage1_times:
                frozen[piece.machine].append(name)
            else:
                freed[name] = piece.machine
    segments = from_now(work)
    return Remains(
        segments=segments,
        setups=from_now(to_come(previous.setups)),
        firsts=first_pieces(segments),
        frozen={machine: tuple(names) for machine, names in frozen.items()},
        freed=freed,
        move_cost=_usual_move_cost(line) if previous.move_cost is None else previous.move_cost,
    )


def first_pieces(segments: Iterable[Segment]) -> dict[str, Segment]:
    """Each job's first stage-1 segment, in order of start."""
    firsts: dict[str, Segment] = {}
    for segment in sorted(segments, key=attrgetter("start")):
        if segment.stage == 1:
            firsts.setdefault(segment.job, segment)
    return firsts


def count_changes(remains: Remains, segments: Iterable[Segment]) -> Changes:
    old = remains.firsts
    new = {name: piece.machine for name, piece in first_pieces(segments).items() if name in old}
    queues = defaultdict(list)
    for name, machine in new.items():
        if old[name].machine == machine:
            queues[machine].append(name)
    place = {name: index for index, name in enumerate(old)}
    unmoved = {name for queue in queues.values() for name in _longest_in_order(queue, place)}
    moved = tuple(name for name in new if name not in unmoved)
    return Changes(len(moved), moved)


def _longest_in_order(queue: list[str], place: dict[str, int]) -> list[str]:
    """Patience sorting: `lasts[k]` ends the run of k + 1 jobs in their old order that ends earliest."""
    lasts: list[str] = []
    before: dict[str, str | None] = {}
    for name in queue:
        length = bisect_left(lasts, place[name], key=place.__getitem__)
        before[name] = lasts[length - 1] if length else None
        lasts[length : length + 1] = [name]
    run = lasts[-1:]
    while (earlier := before[run[-1]]) is not None:
        run.append(earlier)
    return run


def _is_queued(job: Job) -> bool:
    return job.running_on is None and job.stage1_left > 0


def _usual_move_cost(line: Line) -> float:
    return fmean([min(job.stage1_times.values()) for job in line.jobs if job.stage1_times] or [0]) / 4
