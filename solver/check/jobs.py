"""A job's operations run in their order, after its release and after the jobs that it waits for."""

from collections.abc import Iterator
from operator import attrgetter

from solver.check.operations import operation_violations
from solver.check.pieces import violation
from solver.model.layout import Layout
from solver.model.line import Job, Segment
from solver.model.result import Violation


def job_violations(layout: Layout) -> Iterator[Violation]:
    instance, margin = layout.instance, layout.margin
    ends: dict[str, float] = {}
    for job in instance.jobs_in_turn:
        last: Segment | None = None
        wait = 0.0
        for stage, operation in enumerate(instance.routings[job.id], 1):
            own = layout.of_operation.get((job.id, stage), [])
            if own:
                if own[0].start < job.release - margin:
                    yield violation(
                        "before_release", own[0], f"starts before its release at {job.release:.10g}"
                    )
                if last is None:
                    yield from _before_predecessors(job, own[0], ends, margin) if job.after else ()
                elif own[0].start < last.end + wait - margin:
                    yield _too_soon(own[0], last, wait, margin)
                last, wait = own[0] if len(own) == 1 else max(own, key=attrgetter("end")), operation.wait
            yield from operation_violations(layout, (job.id, stage), operation, own)
        ends[job.id] = last.end if last else max([job.release, *map(ends.__getitem__, job.after)])


def _before_predecessors(
    job: Job, first: Segment, ends: dict[str, float], margin: float
) -> Iterator[Violation]:
    for other in job.after:
        if first.start < ends[other] - margin:
            fault = f"starts before job '{other}' ends at {ends[other]:.10g}"
            yield violation("before_predecessor", first, fault, also=other)


def _too_soon(first: Segment, last: Segment, wait: float, margin: float) -> Violation:
    if first.start < last.end - margin:
        fault = f"starts stage {first.stage} before its stage {last.stage} ends at {last.end:.10g}"
        return violation("stage_order", first, fault)
    return violation(
        "short_wait", first, f"starts stage {first.stage}, but waits until {last.end + wait:.10g}"
    )
