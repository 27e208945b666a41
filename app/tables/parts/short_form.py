"""Writes a job in the fields for two stages, where its operations fit them."""

from collections.abc import Collection, Mapping, Sequence

from app.tables.cells.numbers import tidy
from app.tables.faults import Report, quoted
from app.tables.parts.context import Json, given
from app.tables.parts.drafts import WAIT, Draft, Operation
from app.tables.parts.stages import MisfitError

OF_STAGE1 = ("resources", "demands", "preemptive", "may_pause")


def in_two_stages(draft: Draft, stages: Mapping[str, str], first: str, testers: int, report: Report) -> Draft:
    """The draft with its operations merged into one for each stage.

    `first` is any machine of stage 1, for a job that skips it. `testers` is the number of those at stage 2.
    """
    order = quoted(draft.terms["id"])
    parts: dict[str, list[Operation]] = {}
    for operation in draft.operations:
        if cause := _misfit(operation, stages, parts):
            raise MisfitError(operation, f"Order {order} {cause}")
        parts.setdefault(stages[next(iter(operation.times))], []).append(operation)
    if "2" in parts and draft.of_stages.get("stage2_time"):
        raise MisfitError(parts["2"][0], f"Order {order} has both a time and an operation at stage 2.")
    if any(len(parts.get(stage, ())) > 1 for stage in "12"):
        report.warn("Operations in a row on the same work centres are added up", order)
    head = draft.operations[0]
    one = _added_up(parts.get("1") or [Operation({first: 0}, head.table, head.row)], "1")
    waits = sum(min(each.times.values()) for each in parts.get(WAIT, ()))
    one.fields |= given(wait=tidy(waits + one.fields.get("wait", 0)) or None)
    operations, of_stages = [one], dict(draft.of_stages)
    if "2" in parts:
        two = _added_up(parts["2"], "2")
        is_one_time = len(two.times) == testers and len(set(two.times.values())) == 1
        of_stages.pop("stage2_time", None)
        of_stages |= {"stage2_time": min(two.times.values())} if is_one_time else {}
        operations.append(two)
    return Draft(draft.terms, operations, draft.table, draft.row, of_stages)


def _misfit(
    operation: Operation, stages: Mapping[str, str], before: Mapping[str, list[Operation]]
) -> str | None:
    """Why two stages cannot do this operation after those before it."""
    centres = list(operation.times)
    stage, centre = stages[centres[0]], quoted(centres[0])
    if other := next((name for name in centres if stages[name] != stage), None):
        return f"has {centre} and {quoted(other)} as alternatives; put them at the same stage."
    if stage != "2" and "2" in before:
        return f"comes to {centre} after stage 2; correct the stages, or leave it out."
    if stage == "1" and WAIT in before:
        return f"waits before it comes to {centre}, but a wait lies between the stages; leave it out."
    if stage != WAIT and stage in before and before[stage][0].times.keys() != set(centres):
        return (
            f"has two operations at stage {stage}, on {quoted(next(iter(before[stage][0].times)))} and "
            f"then on {centre}. A job passes each stage once; leave one of them out, or count it as a wait."
        )
    if "pin" in operation.fields:
        return f"has a pin on {centre}, for which two stages have no field."
    if "family" in operation.fields:
        return f"has a family of its own on {centre}, for which two stages have no field."
    if stage == "1" and stage in before and not _agree(before[stage][0].fields, operation.fields):
        return f"needs something else on {centre} the second time."
    return None


def _agree(one: Json, other: Json) -> bool:
    return all(
        one[field] == other[field] for field in (*OF_STAGE1, "wait") if field in one and field in other
    )


def _added_up(operations: Sequence[Operation], stage: str) -> Operation:
    head = operations[0]
    times = {centre: tidy(sum(each.times[centre] for each in operations)) for centre in head.times}
    fields = {field: value for each in operations for field, value in each.fields.items()}
    if len(operations) > 1 and "done" in fields and (whole := times[centre := next(iter(times))]):
        last = max(at for at, each in enumerate(operations) if "done" in each.fields)
        done = (
            sum(each.times[centre] for each in operations[:last])
            + operations[last].times[centre] * fields["done"]
        )
        fields["done"] = tidy(done / whole)
    return Operation(times, head.table, head.row, fields, any(each.has_setup for each in operations), stage)


def short_job(draft: Draft, testers: Collection[str]) -> Json:
    """From a draft that has its stages."""
    first, *rest = draft.operations
    own, second = first.fields, rest[0].fields if rest else {}
    running_on = own.get("running_on") or second.get("running_on")
    preemptive, may_pause = own.get("preemptive"), own.get("may_pause")
    if first.has_setup and preemptive is None:
        # Each further piece would need the set-up again.
        preemptive, may_pause = False, may_pause is not False
    if preemptive is None:
        preemptive = not (may_pause or (running_on and running_on not in testers))
    stage2 = {"stage2_time": draft.of_stages.get("stage2_time", 0)}
    if rest and "stage2_time" not in draft.of_stages:
        stage2 = {"stage2_times": rest[0].times}
    return {
        "id": draft.terms["id"],
        "stage1_times": first.times,
        **stage2,
        **given(resources=own.get("resources"), demands=own.get("demands")),
        **draft.terms,
        **given(
            wait=own.get("wait"),
            stage1_done=draft.of_stages.get("stage1_done") or own.get("done"),
            stage2_done=draft.of_stages.get("stage2_done") or second.get("done"),
            running_on=running_on,
            preemptive=None if preemptive else False,
            may_pause=may_pause or None,
        ),
    }
