"""Between two operations on a machine lies just the set-up that its rule asks for."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from solver.check.pieces import length, violation
from solver.model.layout import Layout
from solver.model.line import Machine, Segment
from solver.model.result import Violation

_SUBJECT = "The set-up for job"


def setup_violations(layout: Layout) -> Iterator[Violation]:
    instance = layout.instance
    for machine in instance.all_machines:
        if machine.id in instance.rule_by_machine or machine.id in layout.setups_on:
            yield from _violations_on(layout, machine)


def _violations_on(layout: Layout, machine: Machine) -> Iterator[Violation]:
    instance, rule = layout.instance, layout.instance.rule_by_machine.get(machine.id)
    waiting = deque(layout.setups_on.get(machine.id, ()))
    last, family = None, machine.family
    for segment in layout.work_on.get(machine.id, ()):
        key, operation, own = segment[:2], instance.operation(segment.job, segment.stage), []
        while waiting and waiting[0].start < segment.start:
            if (setup := waiting.popleft())[:2] == key:
                own.append(setup)
            else:
                stage = f" at stage {segment.stage}" * (setup.job == segment.job)
                yield violation(
                    "stray_setup", setup, f"is followed by job '{segment.job}'{stage}", subject=_SUBJECT
                )
        goes_on = key == last or (last is None and operation.running_on == machine.id)
        needed, new = 0.0, operation.family or segment.job
        if rule and family is not None and not goes_on:
            needed = instance.round_up(rule.time(family, new))
        if rule and last is None and not goes_on and (left := machine.setup_left):
            rest = instance.round_up(left.time)
            needed = rest if key == (left.job, left.stage) else max(rest, needed)
        if needed or own:
            yield from _own_violations(layout, segment, own, needed)
        last, family = key, new
    for setup in waiting:
        yield violation("stray_setup", setup, "is followed by no job", subject=_SUBJECT)


def _own_violations(
    layout: Layout, segment: Segment, own: list[Segment], needed: float
) -> Iterator[Violation]:
    if abs(length(own) - needed) > 2 * layout.margin * len(own):
        yield violation(
            "setup_work", segment, f"follows a set-up of {length(own):.10g}, but needs {needed:.10g}"
        )
    for earlier, setup in pairwise(own):
        resources = layout.instance.setup_resources(setup.machine)
        if not layout.is_pause(setup.machine, resources, earlier.end, setup.start):
            fault = "resumes, but may pause only while the machine or a resource of the set-up is away"
            yield violation("setup_interrupted", setup, fault, time=earlier.end, subject=_SUBJECT)
