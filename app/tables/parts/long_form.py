"""Writes a job as `operations`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.tables.cells.numbers import tidy
from app.tables.faults import quoted
from app.tables.parts.context import Json
from app.tables.parts.drafts import WAIT, Draft, Operation

_DEFAULTS = {"preemptive": False, "may_pause": True}


def long_operations(
    draft: Draft, machines: Sequence[str], testers: Sequence[str], members: Mapping[str, list[str]]
) -> list[Operation]:
    """Folds the short form's cells and the waits into the operations. `members` has each group's machines."""
    operations = _without_waits(draft)
    first, said = operations[0], draft.of_stages
    if (
        draft.has_stages
        and not first.times
        and machines
        and ("stage1_done" in said or _is_tested(draft, testers))
    ):
        first.times = {machines[0]: 0}
    time: float = said.get("stage2_time", 0)
    if time or ("stage2_time" in said and _is_tested(draft, testers)):
        times = dict.fromkeys(testers, time)
        operations.append(Operation(times, first.table, draft.row))
    if "stage2_done" in said and len(operations) > 1:
        operations[1].fields["done"] = said["stage2_done"]
    elif "stage1_done" in said and not _is_tested(draft, testers):
        first.fields["done"] = said["stage1_done"]
    _place_running(operations, members)
    return operations


def long_job(draft: Draft, operations: Sequence[Operation]) -> Json:
    def written(operation: Operation) -> Json:
        fields = {name: value for name, value in operation.fields.items() if _DEFAULTS.get(name) != value}
        return (
            {name: fields.pop(name) for name in ["name"] if name in fields}
            | {"times": operation.times}
            | fields
        )

    return draft.terms | {"operations": list(map(written, operations))}


def _is_tested(draft: Draft, testers: Sequence[str]) -> bool:
    running_on = draft.operations[0].fields.get("running_on")
    return "stage2_done" in draft.of_stages or (draft.has_stages and running_on in testers)


def _without_waits(draft: Draft) -> list[Operation]:
    operations: list[Operation] = []
    for operation in draft.operations:
        if operation.stage != WAIT:
            operations.append(replace(operation, fields=dict(operation.fields)))
        elif not operations:
            message = (
                f"Order {quoted(draft.terms['id'])} begins with a wait; leave it out, or give a release."
            )
            operation.table.fault(operation.row, "machine", message, "stage")
            operations.append(operation)
        elif operation.fields.get("done") != 1:
            fields = operations[-1].fields
            fields["wait"] = tidy(fields.get("wait", 0) + min(operation.times.values()))
    return operations


def _place_running(operations: Sequence[Operation], members: Mapping[str, list[str]]) -> None:
    """A table may say where the whole order is, in its first row or in all of them."""

    def can_run(operation: Operation, machine: str) -> bool:
        return any(machine == name or machine in members.get(name, ()) for name in operation.times)

    for operation in operations:
        machine = operation.fields.get("running_on")
        if machine is None or can_run(operation, machine):
            continue
        able = [each for each in operations if can_run(each, machine) and each.fields.get("done") != 1]
        if able:
            del operation.fields["running_on"]
            if all(each.fields.get("running_on") != machine for each in able):
                able[0].fields["running_on"] = machine
