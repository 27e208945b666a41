"""Work and set-ups as one list, each piece with what it holds."""

from collections.abc import Iterator, Mapping
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from solver import Job, Operation, Schedule, Segment


class Piece(NamedTuple):
    job: Job
    operation: Operation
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
    instance = schedule.instance

    def piece(segment: Segment, is_setup: bool) -> Piece:
        operation, machine = instance.operation(segment.job, segment.stage), segment.machine
        holds = (
            dict.fromkeys(instance.setup_resources(machine), 1) if is_setup else operation.units_on(machine)
        )
        return Piece(instance.job_by_id[segment.job], operation, *segment[1:], holds, is_setup)

    setups = (piece(setup, True) for setup in schedule.setups)
    work = (piece(segment, False) for segment in schedule.segments)
    return merge(setups, work, key=attrgetter("start"))
