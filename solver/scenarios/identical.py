"""Finds the machines of a group whose copies would be the same scenario."""

from collections.abc import Hashable, Sequence

from solver.model.instance import Instance
from solver.model.schedule import Utilization


def without_identical_machines(line: Instance, candidates: Sequence[Utilization]) -> list[Utilization]:
    """Of those that are identical, the first stays."""
    traits, kept = _traits(line), dict[Hashable, Utilization]()
    for entry in candidates:
        is_grouped = entry.kind != "resource" and entry.id in traits
        kept.setdefault((entry.kind, traits[entry.id] if is_grouped else entry.id), entry)
    return list(kept.values())


def _traits(line: Instance) -> dict[str, Hashable]:
    """For each machine in a group, a value that is equal for identical ones. Its `family` is left out."""
    grouped = [machine for machine in line.all_machines if machine.group is not None]
    work: dict[str, list[Hashable]] = {machine.id: [] for machine in grouped}
    operations = (operation for routing in line.routings.values() for operation in routing)
    for number, operation in enumerate(operations if grouped else ()):
        for name in work.keys() & operation.times.keys() if operation.done < 1 else ():
            units = frozenset(operation.units_on(name).items()) if operation.demands else None
            work[name].append((number, operation.times[name], units))
    return {
        each.id: (
            each.group,
            each.calendar,
            id(line.rule_by_machine.get(each.id)),
            tuple(work[each.id]),
        )
        for each in grouped
    }
