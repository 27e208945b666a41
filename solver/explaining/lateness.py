"""Why each late job of a result is late."""

from typing import NamedTuple

from solver.explaining.delays import time_spent, with_awaited
from solver.explaining.obstacles import DelayKind
from solver.explaining.sentences import Sentences
from solver.model.limits import tolerance
from solver.model.result import Result


class Delay(NamedTuple):
    """`id` is the machine, the resource or the other job, for the kinds that have one."""

    kind: DelayKind
    id: str | None
    time: float


class Explanation(NamedTuple):
    """`delays` add up to the job's end, the longest first. No valid plan ends it before `earliest_end`."""

    delays: tuple[Delay, ...]
    earliest_end: float
    why_late: str


def explain(result: Result) -> dict[str, Explanation]:
    """For each late job, by its id and in the instance's order."""
    schedule, margin = result.schedule, tolerance(result.makespan)
    late = [name for name, late_by in schedule.late_by.items() if late_by > margin]
    if not late:
        return {}
    spent = time_spent(schedule, with_awaited(schedule, late, 1))
    sentences = Sentences(result, spent)
    return {
        name: Explanation(
            tuple([Delay(reason[0], reason[1], time) for reason, time in spent[name]]),
            sentences.earliest_end(name),
            sentences.why_late(name),
        )
        for name in late
    }
