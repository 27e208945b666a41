"""Faults of a job that is written as operations."""

from collections.abc import Iterator
from itertools import chain

from solver.model.errors import Fault
from solver.model.faults.needs import Names, capacity_faults, may_lack_units, need_faults
from solver.model.faults.values import DURATIONS, NAMES, is_duration, is_name, quoted, unknown
from solver.model.limits import MAX_DURATION, MAX_TIME
from solver.model.line import Job, Line, Operation
from solver.model.routings import by_machine, routing_of

# Each field of the short form, with the field of an operation that takes its place.
_SHORT_FORM = {
    "stage1_times": "times",
    "stage2_time": "times",
    "stage2_times": "times",
    "stage1_done": "done",
    "stage2_done": "done",
    **{name: name for name in ("resources", "demands", "wait", "preemptive", "may_pause", "running_on")},
}
_UNSET = Job("")


def operation_faults(line: Line, job: Job, names: Names) -> list[Fault]:
    faults = list(_mixed_forms(job))
    for at, operation in enumerate(job.operations):
        own = chain(
            _time_faults(operation, names),
            need_faults(operation, names),
            _own_faults(line, operation),
            _pin_faults(line, operation),
        )
        faults += (_placed(job, at, fault) for fault in own)
    faults += () if faults else _progress_faults(job)
    if not faults and any(may_lack_units(operation, names) for operation in job.operations):
        for at, operation in enumerate(routing_of(line, job)):
            faults += (_placed(job, at, fault) for fault in capacity_faults(operation, names))
    return faults


def _placed(job: Job, at: int, fault: Fault) -> Fault:
    name = job.operations[at].name
    label = f" ({quoted(name)})" if is_name(name) else ""
    return Fault(("operations", at, *fault.path), f"at operation {at + 1}{label} {fault.message}")


def _mixed_forms(job: Job) -> Iterator[Fault]:
    for field, own in _SHORT_FORM.items():
        value = getattr(job, field)
        if value != getattr(_UNSET, field) and value not in ([], {}):
            fault = f"has both operations and {field}; remove that, and give each operation its own {own}"
            yield Fault((field,), fault)


def _time_faults(operation: Operation, names: Names) -> Iterator[Fault]:
    if not operation.times:
        yield Fault(("times",), "has no machine; give it a time on at least one (0 skips the operation)")
    for machine, time in operation.times.items():
        if machine not in names.anywhere:
            yield Fault(("times", machine), f"names {unknown('machine', machine)}")
        elif not is_duration(time):
            yield Fault(("times", machine), f"takes {time} on {quoted(machine)}; {DURATIONS}")


def _own_faults(line: Line, operation: Operation) -> Iterator[Fault]:
    if not 0 <= operation.done <= 1:
        yield Fault(("done",), f"has done {operation.done}; use a share from 0 to 1")
    if not 0 <= operation.wait <= MAX_DURATION:
        yield Fault(("wait",), f"waits {operation.wait}; use a time from 0 to {MAX_DURATION:,.0f}")
    for field, label in (("name", operation.name), ("family", operation.family)):
        if label is not None and not is_name(label):
            yield Fault((field,), f"has the {field} {quoted(label)}; use {NAMES}, or none")
    if (machine := operation.running_on) is None:
        return
    running = f"is running on {quoted(machine)}"
    if operation.preemptive:
        yield Fault(("running_on",), f"{running}, which needs preemptive set to false; set it")
    if machine in line.groups:
        yield Fault(("running_on",), f"{running}, which is a group; name the machine")
    elif machine not in by_machine(line, operation.times):
        yield Fault(("running_on",), f"{running} but has no time there; add one or correct the id")


def _pin_faults(line: Line, operation: Operation) -> Iterator[Fault]:
    if (pin := operation.pin) is None:
        return
    pinned = f"is pinned to {quoted(pin.machine)}"
    running_on = operation.running_on if operation.done < 1 else None
    if pin.machine in line.groups:
        yield Fault(("pin", "machine"), f"{pinned}, which is a group; name the machine")
    elif pin.machine not in by_machine(line, operation.times):
        yield Fault(("pin", "machine"), f"{pinned} but has no time there; add one or correct the id")
    elif running_on not in (None, pin.machine):
        yield Fault(("pin", "machine"), f"{pinned} but is running on {quoted(running_on)}; drop one")
    if pin.start is not None and not 0 <= pin.start <= MAX_TIME:
        yield Fault(("pin", "start"), f"is pinned to start at {pin.start}; use a time from 0 to {MAX_TIME:g}")
    elif pin.start and running_on:
        yield Fault(("pin", "start"), f"is pinned to start at {pin.start:.10g} but is running; drop one")


def _progress_faults(job: Job) -> Iterator[Fault]:
    begun = [at for at, operation in enumerate(job.operations) if operation.done or operation.running_on]
    for at in begun[:-1]:
        operation, later = job.operations[at], f"but operation {begun[-1] + 1} has begun"
        if 0 < operation.done < 1:
            fault = f"is only partly done, {later}; set done to 1, or drop the later one's progress"
            yield _placed(job, at, Fault(("done",), fault))
        elif operation.done < 1:
            fault = f"is running, {later}; drop running_on here, or the later one's progress"
            yield _placed(job, at, Fault(("running_on",), fault))
