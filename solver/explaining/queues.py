"""Why a job's queue at a machine is long, where a higher weight would not be the cure."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Literal, NamedTuple

from solver.explaining.alone import times_left
from solver.model.line import Job, Segment
from solver.model.presence import Presences
from solver.model.schedule import Schedule

Span = tuple[float, float]

_MOSTLY = 0.5  # of the time in the queue


class Background(NamedTuple):
    """`id` is the job that is running, or the machine that is down."""

    kind: Literal["running", "frozen", "down"]
    id: str | None = None


class Queues:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._instance = schedule, schedule.instance
        self._machines = {machine.id: machine for machine in self._instance.all_machines}
        self._has_downtime = any(machine.downtime for machine in self._machines.values())
        self._presences = Presences(self._instance, schedule.makespan)

    def background(self, job: Job, machine: str, time: float) -> Background | None:
        """What accounts for most of the `time` for which the job queues there."""
        locked = self._locked.get(machine)
        if not (locked or self._has_downtime) or not (wait := self._longest_wait(job, machine)):
            return None
        span, stage = wait
        if locked:
            running, frozen = ([each for each in own if each.job != job.id] for own in locked)
            if running and _overlap(span, (each[3:] for each in running)) > _MOSTLY * time:
                return Background("running", running[0].job)
            if frozen and _overlap(span, (each[3:] for each in running + frozen)) > _MOSTLY * time:
                return Background("frozen")
        for other in times_left(self._instance.operation(job.id, stage)):
            if other != machine and (downtime := self._machines[other].downtime):
                # Only the time counts in which this machine works, as nights can be given as downtime.
                spare = _overlap(span, ((each.start, each.end) for each in downtime)) - _MOSTLY * time
                if spare > 0 and spare > self._time_away(machine, span):
                    return Background("down", other)
        return None

    def _time_away(self, machine: str, span: Span) -> float:
        starts, ends = self._presences.of(self._machines[machine]).shortages
        return float((ends.clip(*span) - starts.clip(*span)).sum())

    def _longest_wait(self, job: Job, machine: str) -> tuple[Span, int] | None:
        """With the stage that it waits for."""
        awaited = (own[-1].end for name in job.after if (own := self._by_job[name]))
        ready, last, waits = max([job.release, *awaited]), (0, ""), []
        for _, stage, place, start, end in self._by_job[job.id]:
            if place == machine and (stage, place) != last:  # a pause is no wait in the queue
                waits.append((start - ready, (ready, start), stage))
            ready, last = end, (stage, place)
        return max(waits)[1:] if waits else None

    @cached_property
    def _by_job(self) -> dict[str, list[Segment]]:
        by_job = defaultdict(list)
        for segment in sorted(self._schedule.segments, key=attrgetter("start")):
            by_job[segment.job].append(segment)
        return by_job

    @cached_property
    def _locked(self) -> dict[str, tuple[list[Segment], list[Segment]]]:
        """By machine: its running work, and its frozen work with the set-ups for that."""
        instance, locked = self._instance, dict[str, tuple[list[Segment], list[Segment]]]()
        frozen = instance.remains.frozen if instance.remains else {}
        running = {
            (job, stage)
            for job, routing in instance.routings.items()
            for stage, operation in enumerate(routing, 1)
            if operation.running_on
        }
        for piece in (*self._schedule.segments, *self._schedule.setups) if running or frozen else ():
            if (key := piece[:2]) in running or key in frozen:
                locked.setdefault(piece.machine, ([], []))[key not in running].append(piece)
        return locked


def _overlap(span: Span, others: Iterable[Sequence[float]]) -> float:
    return sum(max(0.0, min(span[1], end) - max(span[0], start)) for start, end in others)
