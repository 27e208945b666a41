"""Short ways to write jobs as operations."""

from datetime import UTC, datetime

from solver import Calendar, Instance, Job, Machine, Operation, Shift
from tests.solver.instances import M1, M2

MILLS = [Machine(name, group="Mill") for name in ("M1", "M2")]
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri")
# From a Monday on, with a calendar for the early shift.
ON_DAYS = {
    "start": datetime(2027, 3, 1, 6, tzinfo=UTC),
    "calendars": [Calendar("day", [Shift("06:00", "14:00", WEEKDAYS)])],
}


def on(machine, time, **fields):
    return Operation({machine: time}, **fields)


def routed(name, *operations, **fields):
    return Job(name, operations=operations, **fields)


def routed_line(*jobs, machines=(M1, M2), **line):
    return Instance(machines, jobs, **line)
