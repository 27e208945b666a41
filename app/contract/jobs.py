"""A job in either of its two forms, in the solver's terms."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import cast

import solver
from app.contract.line import SHORT_FORM, Job, Operation
from solver import Fault

# A `Table` allows nulls but drops them on reading, so it is safe to cast one to these.
Times = dict[str, float]
Demands = dict[str, int | dict[str, int]]
Attributes = dict[str, str | float]

_SHORT_FORM_TIMES = ("stage1_times", "stage2_time", "stage2_times")


def form_faults(index: int, job: Job) -> Iterator[Fault]:
    """A job with both forms or neither. The solver cannot see a field that is given at its default."""
    if job.operations:
        for field in filter(job.model_fields_set.__contains__, SHORT_FORM):
            own = (
                "times"
                if field in _SHORT_FORM_TIMES
                else field.removeprefix("stage1_").removeprefix("stage2_")
            )
            fault = f"has both operations and {field}; remove that, and give each operation its own {own}"
            yield Fault(("jobs", index, field), f"Job '{job.id:.200}' {fault}.")
    elif _lacks_work(job):
        fault = "has no work; give it operations, at least one, or stage1_times and stage2_time"
        yield Fault(("jobs", index), f"Job '{job.id:.200}' {fault}.")


def _lacks_work(job: Job) -> bool:
    return not job.operations and job.model_fields_set.isdisjoint(_SHORT_FORM_TIMES)


def solver_job(job: Job, release: float, due: float | None, pins: Sequence[solver.Pin | None]) -> solver.Job:
    """Leaves out what `form_faults` reports, so that the solver does not report it again."""
    common = partial(
        solver.Job,
        job.id,
        release=release,
        due=due,
        weight=job.weight,
        family=job.family,
        after=tuple(job.after),
        quantity=job.quantity,
        attributes=cast(Attributes, job.attributes),
    )
    if job.operations:
        return common(operations=tuple(map(_operation, job.operations, pins)))
    if _lacks_work(job):
        return common(stage1_done=1.0, stage2_time=0.0)
    return common(
        stage1_times=cast(Times, job.stage1_times),
        stage2_time=job.stage2_time,
        stage2_times=cast(Times | None, job.stage2_times or None),
        stage1_done=job.stage1_done,
        stage2_done=job.stage2_done,
        resources=tuple(job.resources),
        demands=cast(Demands, job.demands),
        wait=job.wait,
        preemptive=job.preemptive,
        may_pause=job.may_pause,
        running_on=job.running_on,
    )


def _operation(operation: Operation, pin: solver.Pin | None) -> solver.Operation:
    return solver.Operation(
        times=cast(Times, operation.times),
        name=operation.name,
        resources=tuple(operation.resources),
        demands=cast(Demands, operation.demands),
        wait=operation.wait,
        family=operation.family,
        preemptive=operation.preemptive,
        may_pause=operation.may_pause,
        done=operation.done,
        running_on=operation.running_on,
        pin=pin,
    )
