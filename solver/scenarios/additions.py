"""Builds the line with one thing more. Every plan for the line as it was stays valid."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count
from typing import Literal, TypeVar

from solver.model.instance import Instance
from solver.model.limits import MAX_ID_LENGTH
from solver.model.line import Demands, Job

Kind = Literal["resource", "machine", "tester", "overtime", "extra_day"]
T = TypeVar("T")


def with_one_more(line: Instance, kind: Kind, name: str) -> Instance:
    """Raises `InvalidInputError` where that takes the line beyond a limit."""
    return _with_unit(line, name) if kind == "resource" else _with_copy(line, name)


def _with_unit(line: Instance, name: str) -> Instance:
    """Where every shift says how many units it has, the new one joins the best staffed."""
    old = next(resource for resource in line.resources if resource.id == name)
    new, calendars = replace(old, capacity=old.capacity + 1), {each.id: each for each in line.calendars}
    if old.calendar is not None:
        shifts = calendars[old.calendar].shifts
        most = max(old.capacity if s.units is None else min(s.units, old.capacity) for s in shifts)
        joined = [replace(s, units=most + 1) if s.units and s.units >= most else s for s in shifts]
        if joined != list(shifts):
            own = _unused_id(old.calendar, calendars)
            calendars[own] = replace(calendars[old.calendar], id=own, shifts=joined)
            new = replace(new, calendar=own)
    resources = [new if resource is old else resource for resource in line.resources]
    return replace(line, resources=resources, calendars=list(calendars.values()))


def _with_copy(line: Instance, name: str) -> Instance:
    """The copy has no downtime. It joins the group, so only entries under the machine's id are copied."""
    copy = _unused_id(name, {machine.id for machine in line.all_machines} | line.groups.keys())

    def doubled(table: Mapping[str, T]) -> Mapping[str, T]:
        return {**table, copy: table[name]} if name in table else table

    def demands_for(demands: Demands) -> Demands:
        return {
            key: doubled(units) if isinstance(units, Mapping) else units for key, units in demands.items()
        }

    def job_for(job: Job) -> Job:
        if job.operations:
            operations = (
                replace(each, times=doubled(each.times), demands=demands_for(each.demands))
                if each.demands or name in each.times
                else each
                for each in job.operations
            )
            return replace(job, operations=tuple(operations))
        return replace(
            job,
            stage1_times=doubled(job.stage1_times),
            stage2_times=job.stage2_times and doubled(job.stage2_times),
            demands=demands_for(job.demands),
        )

    machines, stage2_machines = (
        [*stage, *(replace(m, id=copy, downtime=(), setup_left=None) for m in stage if m.id == name)]
        for stage in (line.machines, line.stage2_machines)
    )
    rules = [replace(r, machines=[*r.machines, copy]) if name in r.machines else r for r in line.setup_rules]
    jobs = [job_for(job) for job in line.jobs]
    return replace(line, machines=machines, stage2_machines=stage2_machines, setup_rules=rules, jobs=jobs)


def _unused_id(name: str, taken: Collection[str]) -> str:
    names = (f"{name[: MAX_ID_LENGTH - 10]} ({number})" for number in count(2))
    return next(name for name in names if name not in taken)
