"""Faults of what a piece of work asks of the resources, in either form of a job."""

from collections.abc import Iterator, Mapping, Set
from typing import NamedTuple

from solver.model.errors import Fault
from solver.model.faults.values import is_count, quoted, unknown
from solver.model.limits import MAX_UNITS
from solver.model.line import Job, Line, Operation


class Names(NamedTuple):
    """What a job may refer to. A group counts for a stage if all its machines do."""

    anywhere: Set[str]
    stage1: Set[str]
    stage2: Set[str]
    capacities: Mapping[str, int]

    @classmethod
    def of(cls, line: Line) -> "Names":
        stages = [{machine.id for machine in stage} for stage in (line.machines, line.stage2_machines)]
        first, second = (
            stage | {group for group, members in line.groups.items() if stage.issuperset(members)}
            for stage in stages
        )
        capacities = {resource.id: resource.capacity for resource in line.resources}
        return cls(first | second | line.groups.keys(), first, second, capacities)


def need_faults(work: Job | Operation, names: Names) -> Iterator[Fault]:
    needed = set()
    for position, name in enumerate(work.resources):
        if name not in names.capacities:
            yield Fault(("resources", position), f"needs {unknown('resource', name)}")
        elif name in needed:
            fault = f"lists {quoted(name)} twice; list it once, and ask for more units in demands"
            yield Fault(("resources", position), fault)
        needed.add(name)
    machines, kind = (
        (names.stage1, "stage-1 machine") if isinstance(work, Job) else (names.anywhere, "machine")
    )
    for name, demand in work.demands.items():
        if name not in names.capacities:
            yield Fault(("demands", name), f"needs {unknown('resource', name)}")
        elif not isinstance(demand, Mapping):
            yield from _unit_faults(("demands", name), demand)
        else:
            for machine, units in demand.items():
                if machine in machines:
                    yield from _unit_faults(("demands", name, machine), units)
                else:
                    fault = f"has a demand on {quoted(machine)}, which is no {kind}; correct the id"
                    yield Fault(("demands", name, machine), fault)


def _unit_faults(path: tuple[str, ...], units: int) -> Iterator[Fault]:
    if not is_count(units, 0, MAX_UNITS):
        yield Fault(path, f"needs {units} of {quoted(path[1])}; use a whole number from 0 to {MAX_UNITS:,}")


def capacity_faults(operation: Operation, names: Names) -> Iterator[Fault]:
    """Of an operation from a routing, which has no other fault."""
    shortage, capacities = None, names.capacities
    place = operation.pin.machine if operation.pin else operation.running_on
    for machine in operation.times if place is None else [place]:
        needs = operation.units_on(machine).items()
        lacking = [(name, n) for name, n in needs if is_count(capacities[name]) and n > capacities[name]]
        if not lacking:
            return
        shortage = shortage or (machine, *lacking[0])
    if shortage and operation.done < 1:
        machine, name, units = shortage
        held = "where it is running" if operation.running_on else "where it is pinned"
        others = held if place else "and no other machine can run it"
        yield Fault(
            ("demands", name)
            if name in operation.demands
            else ("resources", list(operation.resources).index(name)),
            f"needs {units} of resource {quoted(name)}, whose capacity is {capacities[name]}, on "
            f"{quoted(machine)}, {others}; raise the capacity or lower the demand",
        )


def may_lack_units(work: Job | Operation, names: Names) -> bool:
    """A quick look, which spares most work the search for `capacity_faults`."""
    return bool(work.demands) or not all(map(names.capacities.__getitem__, work.resources))
