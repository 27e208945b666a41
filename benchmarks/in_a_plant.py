"""Gives a textbook line what a plant would add, and leaves its optimum in working time all but unchanged."""

from dataclasses import replace
from datetime import UTC, datetime

from solver import Calendar, Instance, Machine, Operation, Resource, Shift

_PACKING = 0.001  # minutes
_DAY, _NIGHT = 1440, 480
_TWO_SHIFTS = Calendar("line", [Shift("06:00", "22:00")])
_START = datetime(2027, 1, 4, 6, tzinfo=UTC)


def in_a_plant(line: Instance) -> Instance:
    """A line with due dates works round the clock, as nights would add to its tardiness."""
    if not line.jobs[0].operations:
        line = _with_packing(line)
    elif line.setup_rules or line.groups:
        line = _with_operators_and_packing(line)
    else:
        line = _with_twins_that_share_a_tool(line)
    return line if line.has_due_dates else _on_two_shifts(line)


def working_time(line: Instance, moment: float) -> float:
    return moment - _NIGHT * (moment // _DAY) if _TWO_SHIFTS in line.calendars else moment


def _with_packing(line: Instance) -> Instance:
    jobs = [replace(job, may_pause=True, stage2_time=_PACKING) for job in line.jobs]
    return replace(line, jobs=jobs, stage2_machines=[Machine("Packing")])


def _with_operators_and_packing(line: Instance) -> Instance:
    routings = ([*job.operations, Operation({"Packing": _PACKING})] for job in line.jobs)
    jobs = [
        replace(job, operations=[replace(each, resources=["operator"]) for each in routing])
        for job, routing in zip(line.jobs, routings, strict=True)
    ]
    operators = Resource("operator", len(line.machines))
    return replace(line, jobs=jobs, machines=[*line.machines, Machine("Packing")], resources=[operators])


def _with_twins_that_share_a_tool(line: Instance) -> Instance:
    def with_tools(operation: Operation) -> Operation:
        return replace(operation, demands={f"tool {name}": {name: 1} for name in operation.times})

    return replace(
        line,
        machines=[Machine(each.id + twin, group=each.id) for each in line.machines for twin in "ab"],
        resources=[Resource(f"tool {each.id}", 1) for each in line.machines],
        jobs=[replace(job, operations=[*map(with_tools, job.operations)]) for job in line.jobs],
    )


def _on_two_shifts(line: Instance) -> Instance:
    return replace(
        line,
        machines=[replace(each, calendar=_TWO_SHIFTS.id) for each in line.machines],
        stage2_machines=[replace(each, calendar=_TWO_SHIFTS.id) for each in line.stage2_machines],
        calendars=[_TWO_SHIFTS],
        start=_START,
    )
