"""Says which stage each work centre belongs to, from the caller's word or from the order of operations."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.tables.cells.names import Names
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.files.sheet import Row
from app.tables.preview import question

LEFT_OUT, WAIT = "none", "wait"
_LABELS = {"1": "Stage 1", "2": "Stage 2", WAIT: "A wait between the stages", LEFT_OUT: "Left out"}
_MOST_QUESTION_BYTES = 20_000
_WAY_OUT = "Say which work centres form stage 1 and stage 2, and which are left out."


class Step(NamedTuple):
    """One row: a work centre that can do an operation."""

    centre: str
    row: Row


# The operations of an order, in their sequence, each with its alternatives.
Route = list[list[Step]]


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
    return stages


def settle_stages(
    table: Table, routes: Mapping[str, Route], centres: Sequence[str], told: Mapping[str, str], report: Report
) -> dict[str, str]:
    """An order of two operations shows the stages of their work centres. One of three shows nothing."""
    stages, problem = dict(told), None
    for order, route in routes.items():
        kept = [steps for steps in route if any(told.get(s.centre) not in (LEFT_OUT, WAIT) for s in steps)]
        unsettled = any(step.centre not in told for steps in kept for step in steps)
        if len(kept) > 2 and unsettled:
            listed = some([" or ".join(quoted(step.centre) for step in steps[:3]) for steps in kept])
            message = (
                f"Order {quoted(order)} has {len(kept)} operations, on {listed}, but the line has two stages."
            )
            problem = problem or (kept[2][0].row, message)
        elif len(kept) == 2:
            for stage, steps in zip("12", kept, strict=True):
                for centre, row in steps:
                    if centre not in told and stages.setdefault(centre, stage) != stage:
                        message = f"{quoted(centre)} comes first in one order and second in another"
                        problem = problem or (row, f"{message}, here in {quoted(order)}.")
    if not problem:
        _place_the_rest(routes, stages, report)
    ask_for_stages(centres, stages, report)
    if problem:
        table.fault(problem[0], "machine", f"{problem[1]} {_WAY_OUT}", "stage")
        report.raise_faults()
    return stages


def _place_the_rest(routes: Mapping[str, Route], stages: dict[str, str], report: Report) -> None:
    """Those that only orders of one operation use go with their alternatives, or else to stage 1."""
    operations = [steps for route in routes.values() for steps in route]
    for steps in operations:
        known = [stages[step.centre] for step in steps if stages.get(step.centre) in ("1", "2")]
        stages.update({step.centre: known[0] for step in steps if known and step.centre not in stages})
    for centre in (step.centre for steps in operations for step in steps):
        if centre not in stages:
            stages[centre] = "1"
            report.warn("Work centres whose stage no order shows are put at stage 1", quoted(centre))


def ask_for_stages(centres: Sequence[str], stages: Mapping[str, str], report: Report) -> None:
    room = _MOST_QUESTION_BYTES
    for centre in sorted(centres, key=lambda centre: len(centres) > 50 and centre in stages):
        choices = {f"{centre}:{stage}": label for stage, label in _LABELS.items()}
        answer = f"{centre}:{stages[centre]}" if centre in stages else None
        asked = question("stage", f"Which stage is {quoted(centre)}?", choices, answer, centre)
        if (room := room - len(asked.to_json())) < 0:
            return
        report.questions.append(asked)
