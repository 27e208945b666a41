"""Says which of two stages each work centre is at, by the option `stage` or by the order of operations."""

from collections.abc import Mapping, Sequence

from app.tables.cells.names import Names
from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.parts.drafts import LEFT_OUT, WAIT, Draft, Operation
from app.tables.preview import question

_LABELS = {"1": "Stage 1", "2": "Stage 2", WAIT: "A wait between the stages", LEFT_OUT: "Left out"}
_LABELS_IN_A_ROUTING = {"1": "Planned", WAIT: "A wait, which needs no machine", LEFT_OUT: "Left out"}
_MOST_QUESTION_BYTES = 20_000
_FEW_CENTRES = 50
_WAY_OUT = "Say which work centres form stage 1 and stage 2, and which are left out."


class MisfitError(Exception):
    """The work does not fit two stages, and this operation shows it."""

    def __init__(self, operation: Operation, message: str) -> None:
        super().__init__(message)
        self.operation = operation


def parse_stages(pairs: Sequence[str], centres: Names, report: Report) -> dict[str, str]:
    """From texts such as `Wash:none`."""
    stages: dict[str, str] = {}
    for pair in pairs:
        name, _, stage = (part.strip() for part in pair.rpartition(":"))
        if not name or stage not in _LABELS:
            message = (
                f"The stage {quoted(pair)} must be a work centre and 1, 2, wait or none, such as Mill:1."
            )
            raise TableError(TableFault(message, option="stage"))
        if (centre := centres.find(name)) is None:
            report.warn("Stages of work centres that the table does not name are not used", quoted(name))
        elif stages.setdefault(centre, stage) != stage:
            raise TableError(TableFault(f"{quoted(name)} is given two stages; keep one.", option="stage"))
    for centre in (centre for centre, stage in stages.items() if stage == LEFT_OUT):
        report.warn("Operations on these work centres are left out", quoted(centre))
    return stages


def settle_stages(drafts: Sequence[Draft], stages: dict[str, str], report: Report) -> None:
    """Completes `stages` from the orders with two operations: the first is at stage 1, the other at 2."""
    told, misfit = set(stages), None
    for draft in drafts:
        order, kept = quoted(draft.terms["id"]), [each for each in draft.operations if each.stage != WAIT]
        if len(kept) > 2 and not all(told.issuperset(each.times) for each in kept):
            listed = some([" or ".join(map(quoted, list(each.times)[:3])) for each in kept])
            message = (
                f"Order {order} has {len(kept)} operations, on {listed}, but the short form has two stages."
            )
            misfit = misfit or MisfitError(kept[2], f"{message} {_WAY_OUT}")
        for stage, operation in zip("12", kept, strict=True) if len(kept) == 2 else ():
            for centre in operation.times:
                if centre not in told and stages.setdefault(centre, stage) != stage:
                    message = (
                        f"{quoted(centre)} comes first in one order and second in another, here in {order}."
                    )
                    misfit = misfit or MisfitError(operation, f"{message} {_WAY_OUT}")
    if misfit:
        raise misfit
    _place_the_rest([operation for draft in drafts for operation in draft.operations], stages, report)


def _place_the_rest(operations: Sequence[Operation], stages: dict[str, str], report: Report) -> None:
    """Those that only orders of one operation use go with their alternatives, or else to stage 1."""
    for operation in operations:
        known = [stages[centre] for centre in operation.times if stages.get(centre) in ("1", "2")]
        stages.update({centre: known[0] for centre in operation.times if known and centre not in stages})
    for centre in (centre for operation in operations for centre in operation.times):
        if centre not in stages:
            stages[centre] = "1"
            report.warn("Work centres whose stage no order shows are put at stage 1", quoted(centre))


def ask_for_stages(
    centres: Sequence[str], stages: Mapping[str, str], report: Report, *, is_short: bool
) -> None:
    room = _MOST_QUESTION_BYTES
    for centre in sorted(centres, key=lambda centre: len(centres) > _FEW_CENTRES and centre in stages):
        stage = stages.get(centre, None if is_short else "1")
        labels = _LABELS if is_short or stage == "2" else _LABELS_IN_A_ROUTING
        message = (
            f"Which stage is {quoted(centre)}?"
            if is_short
            else f"What becomes of the work on {quoted(centre)}?"
        )
        choices = {f"{centre}:{each}": label for each, label in labels.items()}
        asked = question("stage", message, choices, stage and f"{centre}:{stage}", centre)
        if (room := room - len(asked.to_json())) < 0:
            return
        report.questions.append(asked)
