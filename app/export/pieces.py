"""Work and set-ups as one list, each piece with what it holds."""

from collections.abc import Iterator, Mapping
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from solver import Job, Schedule


class Piece(NamedTuple):
    job: Job
    stage: int
    machine: str
    start: float
    end: float
    holds: Mapping[str, int]
    is_setup: bool

    @property
    def holds_text(self) -> str:
        return " + ".join(name if units == 1 else f"{units} × {name}" for name, units in self.holds.items())


def pieces(schedule: Schedule) -> Iterator[Piece]:
    """In order of start, as the schedule's two lists are."""
    instance, jobs = schedule.instance, schedule.instance.job_by_id
    setups = (
        Piece(
            jobs[job], stage, machine, start, end, dict.fromkeys(instance.setup_resources(machine), 1), True
        )
        for job, stage, machine, start, end in schedule.setups
    )
    work = (
        Piece(jobs[job], stage, machine, start, end, jobs[job].units_on(machine) if stage == 1 else {}, False)
        for job, stage, machine, start, end in schedule.segments
    )
    return merge(setups, work, key=attrgetter("start"))
