"""A job gets its work, in its order and in the pieces that it allows."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from solver.check.pieces import length, overlaps, violation
from solver.model.layout import Layout
from solver.model.line import Job, Segment
from solver.model.result import Violation


def job_violations(layout: Layout) -> Iterator[Violation]:
    for job in layout.instance.jobs:
        first, second = layout.of_job.get((job.id, 1), []), layout.of_job.get((job.id, 2), [])
        yield from _timing(layout.margin, job, first, second)
        yield from _stage1_work(layout, job, first)
        if len(first) > 1:
            yield from _stage1_pieces(layout, job, first)
        if job.running_on is not None:
            yield from _going_on(layout, job, first if job.running_on in job.stage1_times else second)
        yield from _test(layout, job, second)


def _timing(margin: float, job: Job, first: list[Segment], second: list[Segment]) -> Iterator[Violation]:
    for own in (first, second):
        if own and own[0].start < job.release - margin:
            yield violation("before_release", own[0], f"starts before its release at {job.release:.10g}")
        if len(own) > 1:
            for earlier, segment in overlaps(own, margin):
                yield violation("job_overlap", segment, f"is still running on '{earlier.machine}'")
    if first and second:
        end = first[0].end if len(first) == 1 else max(segment.end for segment in first)
        if second[0].start < end - margin:
            yield violation("stage_order", second[0], f"starts stage 2 before its stage 1 ends at {end:.10g}")
        elif second[0].start < end + job.wait - margin:
            yield violation("short_wait", second[0], f"starts stage 2, but waits until {end + job.wait:.10g}")


def _stage1_work(layout: Layout, job: Job, own: list[Segment]) -> Iterator[Violation]:
    done, noise, fastest = 0.0, 1e-9, inf
    for segment in own:
        if whole := job.stage1_times.get(segment.machine):
            done += (segment.end - segment.start) / whole
            noise += 2 * layout.margin / whole
            fastest = min(fastest, whole)
        else:
            yield violation("wrong_machine", segment, "has no stage-1 time on that machine")
            noise = inf
    left, one_step = job.stage1_left, (layout.instance.time_step or 0) / fastest
    if not -noise <= done - left <= max(noise, one_step - noise):
        message = f"Job '{job.id}' gets {100 * done:.8g}% of its stage 1, but needs {100 * left:.8g}%."
        yield Violation("stage1_work", message, (job.id,))


def _stage1_pieces(layout: Layout, job: Job, own: list[Segment]) -> Iterator[Violation]:
    least = layout.instance.min_piece
    if job.preemptive:
        stays = layout.stays(own) if least else []
        for stay in stays if len(stays) > 1 else ():
            if length(stay) < least - layout.margin:
                fault = f"stays for {length(stay):.10g} of work, but min_piece is {least:.10g}"
                yield violation("short_piece", stay[0], fault)
    elif job.may_pause:
        for stay in layout.stays(own)[1:]:
            fault = "resumes, but may pause only in place, while its machine or one of its resources is away"
            yield violation("interrupted", stay[0], fault)
    else:
        for earlier, segment in pairwise(own):
            if segment.machine != earlier.machine or segment.start > earlier.end + layout.margin:
                yield violation("interrupted", segment, "resumes, but must run in one piece")


def _going_on(layout: Layout, job: Job, own: list[Segment]) -> Iterator[Violation]:
    for segment in own[:1]:
        paused = (
            (job.may_pause or segment.stage == 2)
            and layout.all_on[segment.machine][0] is segment
            and layout.waits_in_place(0, segment)
        )
        if segment.machine != job.running_on or (segment.start > layout.margin and not paused):
            yield violation("not_running", segment, f"must go on from time 0 on '{job.running_on}'")


def _test(layout: Layout, job: Job, own: list[Segment]) -> Iterator[Violation]:
    needed, tested = layout.instance.test_left(job, own[0].machine if own else None), length(own)
    if needed is None:
        yield violation("wrong_machine", own[0], "has no stage-2 time on that machine")
    elif abs(tested - needed) > 2 * layout.margin * len(own):
        message = f"Job '{job.id}' gets {tested:.10g} at stage 2, but needs {needed:.10g}."
        yield Violation("stage2_work", message, (job.id,))
    for earlier, stay in pairwise(layout.stays(own)) if len(own) > 1 else ():
        fault = "resumes a test, which stays on one machine and pauses only for its downtime"
        yield violation("stage2_interrupted", stay[0], fault, time=earlier[-1].end)
