"""An operation gets its work, where it can be done and in the pieces that it allows."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from solver.check.pieces import length, overlaps, violation
from solver.model.layout import Layout
from solver.model.line import Operation, OperationKey, Pin, Segment
from solver.model.result import Violation, interrupted_on, wrong_work_at

_SHARE_NOISE = 1e-9


def operation_violations(
    layout: Layout, key: OperationKey, operation: Operation, own: list[Segment]
) -> list[Violation]:
    found = _work(layout, key, operation, own)
    if len(own) > 1:
        for earlier, segment in overlaps(own, layout.margin):
            found.append(violation("job_overlap", segment, f"is still running on '{earlier.machine}'"))
        found += _pieces(layout, operation, own)
    if own and operation.running_on is not None and not _goes_on(layout, operation, own[0]):
        found.append(violation("not_running", own[0], f"must go on from time 0 on '{operation.running_on}'"))
    if operation.pin:
        found += _off_pin(layout, operation.pin, own)
    return found


def _off_pin(layout: Layout, pin: Pin, own: list[Segment]) -> Iterator[Violation]:
    for segment in own:
        if segment.machine != pin.machine:
            yield violation("off_pin", segment, f"is pinned to '{pin.machine}' at stage {segment.stage}")
    if own and pin.start and own[0].start < pin.start - layout.margin:
        yield violation("off_pin", own[0], f"starts stage {own[0].stage} before its pin at {pin.start:.10g}")


def _work(layout: Layout, key: OperationKey, operation: Operation, own: list[Segment]) -> list[Violation]:
    (job, stage), found = key, []
    done, noise, fastest = 0.0, _SHARE_NOISE, inf
    for segment in own:
        if whole := operation.times.get(segment.machine):
            done += (segment.end - segment.start) / whole
            noise += 2 * layout.margin / whole
            fastest = min(fastest, whole)
        else:
            found.append(violation("wrong_machine", segment, f"has no stage-{stage} time on that machine"))
            noise = inf
    left = 1 - operation.done
    one_step = (layout.instance.time_step or 0) / fastest if left else 0
    if not -noise <= done - left <= max(noise, one_step - noise):
        message = f"Job '{job}' gets {100 * done:.8g}% of its stage {stage}, but needs {100 * left:.8g}%."
        found.append(Violation(wrong_work_at(stage), message, (job,)))
    return found


def _pieces(layout: Layout, operation: Operation, own: list[Segment]) -> Iterator[Violation]:
    instance, least = layout.instance, layout.instance.min_piece
    if operation.preemptive:
        stays = layout.stays(own) if least else []
        for stay in stays if len(stays) > 1 else ():
            if length(stay) < least - layout.margin:
                fault = f"stays for {length(stay):.10g} of work, but min_piece is {least:.10g}"
                yield violation("short_piece", stay[0], fault)
    elif operation.may_pause:
        for earlier, stay in pairwise(layout.stays(own)):
            kind = interrupted_on(instance, stay[0].machine)
            fault = "resumes, but may pause only in place, while its machine or one of its resources is away"
            yield violation(kind, stay[0], fault, time=None if kind == "interrupted" else earlier[-1].end)
    else:
        for before, segment in pairwise(own):
            if segment.machine != before.machine or segment.start > before.end + layout.margin:
                yield violation("interrupted", segment, "resumes, but must run in one piece")


def _goes_on(layout: Layout, operation: Operation, first: Segment) -> bool:
    if first.machine != operation.running_on:
        return False
    return first.start <= layout.margin or (
        operation.may_pause and layout.all_on[first.machine][0] is first and layout.waits_in_place(0, first)
    )
