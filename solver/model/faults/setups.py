"""Faults of the set-up rules, and of set-ups that no rule provides for."""

from collections.abc import Iterator, Mapping

from solver.model.errors import Fault
from solver.model.faults.values import DURATIONS, NAMES, is_duration, is_name, quoted, unknown
from solver.model.line import Line, Machine, SetupLeft, SetupRule


def setup_faults(line: Line) -> Iterator[Fault]:
    ruled: set[str] = set()
    for index, rule in enumerate(line.setup_rules):
        for finder in (_machine_faults(line, rule, ruled), _resource_faults(line, rule), _time_faults(rule)):
            for path, fault in finder:
                yield Fault(("setup_rules", index, *path), f"Set-up rule {index + 1} {fault}.")
    for path, machine, left in setups_left(line):
        if left.time > 0 and ruled.isdisjoint([machine.id, machine.group]):
            yield Fault(
                path,
                f"Machine {quoted(machine.id)} has {left.time:.10g} left of a set-up, but no set-up rule; "
                "name it in one of setup_rules, or give that time as downtime.",
            )


def setups_left(line: Line) -> Iterator[tuple[tuple[str | int, ...], Machine, SetupLeft]]:
    """Each `setup_left` with its path and its machine."""
    for field, machines in [("machines", line.machines), ("stage2_machines", line.stage2_machines)]:
        for index, machine in enumerate(machines):
            if machine.setup_left:
                yield (field, index, "setup_left"), machine, machine.setup_left


def _machine_faults(line: Line, rule: SetupRule, ruled: set[str]) -> Iterator[Fault]:
    known = {machine.id for machine in line.all_machines} | line.groups.keys()
    if not rule.machines:
        yield Fault(("machines",), "is for no machine; name at least one, or remove the rule")
    for position, name in enumerate(rule.machines):
        if name not in known:
            yield Fault(("machines", position), f"names {unknown('machine', name)}")
        elif name in ruled:
            kind = "group" if name in line.groups else "machine"
            fault = f"names {kind} {quoted(name)}, which has a rule already; keep it in one rule, once"
            yield Fault(("machines", position), fault)
        ruled.add(name)


def _resource_faults(line: Line, rule: SetupRule) -> Iterator[Fault]:
    known, held = {resource.id for resource in line.resources}, set()
    for position, name in enumerate(rule.resources):
        if name not in known:
            yield Fault(("resources", position), f"needs {unknown('resource', name)}")
        elif name in held:
            fault = f"lists {quoted(name)} twice; a set-up holds one unit, so list it once"
            yield Fault(("resources", position), fault)
        held.add(name)


def _time_faults(rule: SetupRule) -> Iterator[Fault]:
    for field, time in [("default", rule.default), ("same_family", rule.same_family)]:
        if not is_duration(time):
            yield Fault((field,), f"has {field} {time}; {DURATIONS}")
    yield from _row_faults(("to",), rule.to)
    for family, row in rule.from_to.items():
        if not is_name(family):
            yield Fault(("from_to", family), f"names the family {quoted(family)}; use {NAMES}")
        yield from _row_faults(("from_to", family), row)


def _row_faults(path: tuple[str, ...], row: Mapping[str, float]) -> Iterator[Fault]:
    for family, time in row.items():
        if not is_name(family):
            yield Fault((*path, family), f"names the family {quoted(family)}; use {NAMES}")
        elif not is_duration(time):
            yield Fault((*path, family), f"takes {time} to set up for '{family}'; {DURATIONS}")
