"""Turns a column of priorities into weights."""

import re

from app.tables.cells.names import as_text, fold, means_nothing
from app.tables.columns.table import Table
from app.tables.faults import CellError, quoted, some
from app.tables.files.sheet import Cell
from app.tables.parts.context import Context
from app.tables.preview import question
from app.tables.units import plain

_WORDS = {
    0.5: "low, niedrig, gering, basse, faible, baja",
    1: "normal, normale, medium, standard, not urgent, mittel, nicht dringend, moyenne, media",
    2: "high, hoch, haute, elevee, alta",
    4: "urgent, rush, critical, very high, dringend, eilig, sehr hoch, urgente, critique, critica",
}
_WEIGHTS = {fold(word): weight for weight, words in _WORDS.items() for word in words.split(",")}
_NUMBERED = re.compile(r"(?:p|prio ?)?(-?\d{1,9})(?: ?[-(]? ?[^\W\d][\w )]*)?")


def read_weights(table: Table, context: Context) -> dict[Cell, float]:
    """The weight for each cell of the column. Empty while nobody has said which end is urgent."""
    column, report = table.columns.get("priority"), context.report
    rows = {cell: row for row in table.rows if (cell := table.cell(row, "priority")) is not None}
    rows = {cell: row for cell, row in rows.items() if not means_nothing(cell)}
    if not column or not rows:
        return {}
    header, order = quoted(column.header), context.options.priority
    if "weight" in table.columns or not ("due" in table.columns or order or column.mapped):
        cause = "there are weights" if "weight" in table.columns else "no job has a due date"
        report.warn(f"Priorities say whose lateness costs most. They are left out, as {cause}", header)
        return {}
    if all(_word(cell) in _WEIGHTS for cell in rows):
        weights = {cell: _WEIGHTS[_word(cell)] for cell in rows}
    else:
        choices = {"low_first": "The lowest, as in 1 or A", "high_first": "The highest"}
        report.questions.append(
            question("priority", f"Which priority in {header} is most urgent?", choices, order)
        )
        if order is None:
            report.warn(
                f"{header} is left out, as either end may be urgent. "
                "Say which (priority=low_first or high_first)"
            )
            return {}
        values = {
            cell: table.read(row, "priority", lambda c: _value(c, context)) for cell, row in rows.items()
        }
        levels = sorted({value or 0 for value in values.values()}, reverse=order == "low_first")
        ranks = {value: rank for rank, value in enumerate(levels, 1)}
        weights = {cell: ranks[value or 0] for cell, value in values.items()}
    listed = [
        f"{quoted(as_text(cell))} {weights[cell]:g}" for cell in sorted(weights, key=weights.__getitem__)
    ]
    report.warn(f"Priorities become these weights: {some(listed)}")
    return weights


def _word(cell: Cell) -> str:
    return fold(plain(str(cell)))


def _value(cell: Cell, context: Context) -> float:
    text = plain(as_text(cell))[:60]
    if numbered := _NUMBERED.fullmatch(text):
        return int(numbered[1])
    if len(text) == 1 and text.isalpha():
        return ord(text)
    try:
        return context.numbers.number(cell)
    except CellError:
        raise CellError(
            f"{quoted(cell)} is no priority; use numbers, letters, or low, normal and high."
        ) from None
