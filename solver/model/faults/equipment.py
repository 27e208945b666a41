"""Faults of machines and resources."""

from collections.abc import Iterator, Sequence

from solver.model.errors import Fault
from solver.model.faults.values import NAMES, is_count, is_name, quoted, unknown
from solver.model.limits import MAX_DURATION, MAX_ROUTING, MAX_TIME, MAX_UNITS
from solver.model.line import Line, Machine, Resource, SetupLeft, Window


def equipment(line: Line) -> dict[str, Sequence[Machine | Resource]]:
    return {"machines": line.machines, "stage2_machines": line.stage2_machines, "resources": line.resources}


def equipment_faults(line: Line) -> Iterator[Fault]:
    calendars = {calendar.id for calendar in line.calendars}
    machines = {machine.id for machine in line.all_machines}
    for field, items in equipment(line).items():
        for index, item in enumerate(items):
            for path, message in _own_faults(item, calendars):
                yield Fault((field, index, *path), message)
            if isinstance(item, Machine) and item.group in machines:
                message = (
                    f"Machine {quoted(item.id)} is in the group {quoted(item.group)}, which is also "
                    "the id of a machine; give the group another name."
                )
                yield Fault((field, index, "group"), message)


def _own_faults(item: Machine | Resource, calendars: set[str]) -> Iterator[Fault]:
    name = f"{type(item).__name__} {quoted(item.id)}"
    if isinstance(item, Resource) and not is_count(item.capacity):
        yield Fault(("capacity",), f"{name} has capacity {item.capacity}; use a whole number from 0.")
    for field in ("family", "group"):
        if (label := getattr(item, field, None)) is not None and not is_name(label):
            yield Fault((field,), f"{name} has the {field} {quoted(label)}; use {NAMES}, or none.")
    if item.calendar is not None and item.calendar not in calendars:
        yield Fault(("calendar",), f"{name} works to {unknown('calendar', item.calendar)}.")
    if isinstance(item, Machine) and item.setup_left:
        for path, fault in _setup_left_faults(item.setup_left):
            yield Fault(("setup_left", *path), f"{name} is being set up {fault}.")
    for position, window in enumerate(item.downtime):
        for path, fault in _window_faults(window, getattr(item, "capacity", None)):
            subject = f"The downtime of {quoted(item.id)} from {window.start:.10g} to {window.end:.10g}"
            yield Fault(("downtime", position, *path), f"{subject} {fault}.")


def _setup_left_faults(left: SetupLeft) -> Iterator[Fault]:
    """The job need not exist: an order can be cancelled while its set-up is under way."""
    if not is_name(left.job):
        yield Fault(("job",), f"for the job {quoted(left.job)}; use {NAMES}")
    if not is_count(left.stage, 1, MAX_ROUTING):
        yield Fault(("stage",), f"for stage {left.stage}; use 1 to {MAX_ROUTING}")
    if not 0 <= left.time <= MAX_DURATION:
        yield Fault(("time",), f"for {left.time} more; use a time from 0 to {MAX_DURATION:,.0f}")


def _window_faults(window: Window, capacity: int | None) -> Iterator[Fault]:
    if not (0 <= window.start <= MAX_TIME and 0 <= window.end <= MAX_TIME):
        yield Fault((), f"must lie between 0 and {MAX_TIME:g}")
    elif window.end < window.start:
        yield Fault(("end",), "ends before it starts; swap or correct the two")
    if window.units is None:
        return
    if capacity is None:
        yield Fault(("units",), "has units, which only a resource has; remove them")
    # A resource that is out of service altogether may keep its list of absences.
    elif not is_count(window.units, 1) or window.units > (capacity or MAX_UNITS):
        yield Fault(("units",), f"takes {window.units} units; use a whole number from 1 to {capacity or 1}")
