"""Reads what a row says of a whole job: its dates, its weight, and what is kept for the dispatch list."""

import re
from collections.abc import Collection, Sequence
from datetime import date
from functools import partial

from app.contract.line import MOST_JOBS
from app.tables.cells.names import EMPTY_TEXT, as_names, as_text, fold, means_nothing, unescaped
from app.tables.cells.numbers import tidy
from app.tables.columns.mapping import shown
from app.tables.columns.table import Table
from app.tables.faults import CellError, quoted
from app.tables.files.sheet import Broken, Cell, Row
from app.tables.parts.context import Context, Json, given
from app.tables.parts.guesses import drop_unreadable
from app.tables.parts.priorities import read_weights
from app.tables.parts.work import as_quantity

_ROUNDED_ID = re.compile(r"\d([.,]\d+)?E\+\d\d")
_LABELS = ("item", "customer")
_OF_THE_FIRST = ("release", "stage1_done")
_AGREED = ("weight", "priority", "after", "stage2_done", "stage2_time")
_FIRST_WINS = ("job", "job_part", "item", "item_part", "routing", "quantity", "customer", "attribute")


def read_terms(table: Table, ids: Collection[str], context: Context, *, with_family: bool) -> list[Json]:
    """One for each row, without the id. `ids` are those of all the jobs."""
    context = context.of(table)
    drop_unreadable(
        table,
        {
            "due": partial(context.moments.read, unit=table.unit("due"), is_due=True),
            "release": partial(context.moments.read, unit=table.unit("release")),
            "weight": context.numbers.number,
            "after": partial(_known_jobs, ids),
        },
    )
    weights = read_weights(table, context)
    moments = zip(*(context.moments.column(table, key) for key in ("release", "due")), strict=True)
    terms = []
    for row, (release, due) in zip(table.rows, moments, strict=True):
        weight = weights.get(table.cell(row, "priority") or 0)
        if "weight" in table.columns:
            weight = table.read(row, "weight", context.numbers.number)
        terms.append(
            given(
                release=release or None,
                due=due,
                weight=None if weight == 1 else weight,
                family=table.read(row, "family", as_text) if with_family else None,
                after=table.read(row, "after", partial(_jobs, ids)),
                quantity=_quantity(table, row, context),
                attributes=_attributes(table, row),
            )
        )
    return terms


def check_id(name: str, context: Context) -> None:
    if _ROUNDED_ID.fullmatch(name):
        context.report.warn("These ids look like long numbers that a spreadsheet has rounded", quoted(name))


def _jobs(ids: Collection[str], cell: Cell) -> list[str]:
    """An id may hold a separator."""
    names = as_names(cell, MOST_JOBS)
    return [as_text(cell)] if as_text(cell) in ids and not all(name in ids for name in names) else names


def _known_jobs(ids: Collection[str], cell: Cell) -> None:
    if not any(name in ids for name in _jobs(ids, cell)):
        raise CellError(f"{quoted(as_text(cell))} is not the id of a job here.")


def _quantity(table: Table, row: Row, context: Context) -> float | None:
    """Whatever a time needs of it is checked with that time."""
    cell = table.cell(row, "quantity")
    if cell is None or means_nothing(cell):
        return None
    try:
        if (quantity := as_quantity(context.numbers, cell)) >= 0:
            return quantity
    except CellError:
        pass
    context.report.warn("Quantities that are no clear number from 0 are not kept", f"row {row.number}")
    return None


def _attributes(table: Table, row: Row) -> Json:
    cells = {key: table.cell(row, key) for key in _LABELS}
    labels = {
        key: unescaped(shown(cell))
        for key, cell in cells.items()
        if cell is not None and not isinstance(cell, Broken) and not means_nothing(cell)
    }
    columns = (column for column in table.of_role("attribute") if column.position in row.cells)
    chosen = {column.name or "": table.read(row, column.key, _as_attribute) for column in columns}
    return labels | {name: value for name, value in chosen.items() if value is not None}


def _as_attribute(cell: Cell) -> str | float:
    if isinstance(cell, float):
        return tidy(cell)
    if isinstance(cell, date):
        return cell.isoformat()
    return "" if cell == EMPTY_TEXT else as_text(cell) if isinstance(cell, str | bool) else shown(cell)


def merged_row(table: Table, order: str, parts: Sequence[Sequence[Row]], context: Context) -> Row:
    """One row with what an order's rows say of all of it. `parts` has those of each operation in turn."""
    columns = {c.position: c for c in table.of_role("due", *_OF_THE_FIRST, *_AGREED, *_FIRST_WINS, "unit")}
    cells: dict[int, Cell] = {}
    for place, rows in enumerate(parts):
        for row in rows:
            for position in columns.keys() & row.cells.keys():
                column, cell = columns[position], row.cells[position]
                role, header = column.role.id, quoted(column.header)
                if place and role in _OF_THE_FIRST:
                    if cell != cells.get(position) and cell not in (0, "0") and not means_nothing(cell):
                        context.report.warn(
                            "These columns are read for an order's first operation only", header
                        )
                elif means_nothing(cell) or _agree(role, cells.setdefault(position, cell), cell):
                    continue
                elif role == "due" and place:
                    cells[position] = cell
                    context.report.warn("An order is due when its last operation is", quoted(order))
                elif role in ("customer", "attribute"):
                    context.report.warn(
                        "Where an order's rows differ in these columns, the first is kept", header
                    )
                elif role in (*_AGREED, *_OF_THE_FIRST):
                    message = f"Another row of the order has {quoted(cells[position])}; make them agree."
                    table.fault(row, column.key, message)
    return Row(min(row.number for rows in parts for row in rows), cells)


def _agree(role: str, one: Cell, other: Cell) -> bool:
    if role == "priority" and isinstance(one, str) and isinstance(other, str):
        return fold(one) == fold(other)
    return one == other
