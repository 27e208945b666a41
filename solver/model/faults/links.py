"""Faults of `after`."""

from collections.abc import Iterator
from graphlib import CycleError

from solver.model.errors import Fault
from solver.model.faults.values import quoted, unknown
from solver.model.line import Job, Line
from solver.model.routings import in_order_of_after, routing_of

_MOST_NAMED = 10


def link_faults(line: Line) -> Iterator[Fault]:
    linked = [(index, job) for index, job in enumerate(line.jobs) if job.after]
    if not linked:
        return
    number = {job.id: index for index, job in enumerate(line.jobs)}
    for index, job in linked:
        if isinstance(job.after, str):
            yield Fault(
                ("jobs", index, "after"), f"Job {quoted(job.id)} has text as its after; use a list of ids."
            )
            return
        for position, name in enumerate(job.after):
            if name not in number:
                message = f"Job {quoted(job.id)} comes after {unknown('job', name)}."
                yield Fault(("jobs", index, "after", position), message)
    try:
        unfinished = _unfinished(line)
    except CycleError as error:
        circle = error.args[1][::-1]
        names = " after ".join(map(quoted, circle[:_MOST_NAMED])) + (
            " after …" if circle[_MOST_NAMED:] else ""
        )
        message = f"Jobs wait for each other in a circle, {names}; remove one of these from its after."
        yield Fault(("jobs", number[circle[0]], "after"), message)
        return
    for index, job in linked:
        for position, name in enumerate(job.after) if _is_running(line, job) else ():
            if name in unfinished:
                message = (
                    f"Job {quoted(job.id)} is running, but comes after job {quoted(name)}, which has not "
                    "ended; remove that from after, or drop running_on."
                )
                yield Fault(("jobs", index, "after", position), message)


def _unfinished(line: Line) -> set[str]:
    """Of the jobs that others wait for, those that end after time 0."""
    awaited, unfinished = {name for job in line.jobs for name in job.after}, set[str]()
    for job in in_order_of_after(line):
        if job.id in awaited and (
            job.release > 0
            or not unfinished.isdisjoint(job.after)
            or any(operation.done < 1 for operation in routing_of(line, job))
        ):
            unfinished.add(job.id)
    return unfinished


def _is_running(line: Line, job: Job) -> bool:
    says_so = job.running_on or any(operation.running_on for operation in job.operations)
    return bool(says_so) and any(operation.running_on for operation in routing_of(line, job))
