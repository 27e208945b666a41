"""Turns a job of either form into operations on machines, which is all that the rest of the solver reads."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import TypeVar

from solver.model.line import Demands, Job, Line, Operation

T = TypeVar("T")
Routing = tuple[Operation, ...]


def by_machine(line: Line, table: Mapping[str, T]) -> Mapping[str, T]:
    """A group stands for its machines, and a machine's own entry wins."""
    groups = line.groups
    if not groups or groups.keys().isdisjoint(table):
        return table
    shared = {machine: value for name, value in table.items() for machine in groups.get(name, ())}
    return shared | {name: value for name, value in table.items() if name not in groups}


def routing_of(line: Line, job: Job) -> Routing:
    """The job's operations with nothing left implicit.

    They name machines and no groups, and have the job's family unless they have their own. One with no work
    left has `done` 1, and is neither running nor pinned.
    """
    operations = job.operations or _long_form(line, job)
    begun = max(at for at, each in enumerate(operations) if each.done or each.running_on or not at)
    return tuple(_spelt_out(line, job, each, is_past=at < begun) for at, each in enumerate(operations))


def _long_form(line: Line, job: Job) -> Routing:
    is_tested = job.running_on in line.uncounted_machines
    testers = (tester.id for tester in line.stage2_machines)
    return (
        Operation(
            job.stage1_times,
            resources=job.resources,
            demands=job.demands,
            wait=job.wait,
            family=job.family,
            preemptive=job.preemptive,
            may_pause=job.may_pause,
            done=job.stage1_done,
            running_on=None if is_tested else job.running_on,
        ),
        Operation(
            job.stage2_times or dict.fromkeys(testers, job.stage2_time or 0.0),
            family=job.family,
            done=job.stage2_done,
            running_on=job.running_on if is_tested else None,
        ),
    )


def _spelt_out(line: Line, job: Job, operation: Operation, *, is_past: bool) -> Operation:
    times = by_machine(line, operation.times)
    if is_past or operation.done == 1 or 0 in times.values():
        operation = replace(operation, done=1.0, running_on=None, pin=None)
    family = job.family if operation.family is None else operation.family
    if times is operation.times and family == operation.family and not (line.groups and operation.demands):
        return operation
    return Operation(
        times,
        operation.name,
        operation.resources,
        _demands_on(line, times, operation.demands),
        operation.wait,
        family,
        operation.preemptive,
        operation.may_pause,
        operation.done,
        operation.running_on,
        operation.pin,
    )


def _demands_on(line: Line, machines: Collection[str], demands: Demands) -> Demands:
    """Only for those machines, as a group may have hundreds more."""

    def spelt_out(units: Mapping[str, int]) -> Mapping[str, int]:
        if line.groups.keys().isdisjoint(units):
            return units
        return {name: units.get(name, units.get(line.group_of.get(name, name), 0)) for name in machines}

    return {
        name: spelt_out(units) if isinstance(units, Mapping) else units for name, units in demands.items()
    }


def in_order_of_after(line: Line) -> tuple[Job, ...]:
    """Each job behind those that it waits for. Raises `graphlib.CycleError` if there is no such order."""
    if not any(job.after for job in line.jobs):
        return tuple(line.jobs)
    jobs = {job.id: job for job in line.jobs}
    order = TopologicalSorter({job.id: job.after for job in line.jobs}).static_order()
    return tuple(jobs[name] for name in order if name in jobs)
