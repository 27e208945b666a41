"""How long a job takes: a cell's time, in its unit, and for its quantity."""

import re
from dataclasses import dataclass, replace
from functools import partial

from app.tables.cells.names import as_text
from app.tables.cells.numbers import tidy
from app.tables.columns.job_columns import WORK_TIMES, unit_column
from app.tables.columns.layout import Column
from app.tables.columns.table import Table
from app.tables.faults import CellError, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context
from app.tables.preview import question
from app.tables.units import Unit, read_unit

MAX_JOBS = 10_000

_NUMBER_AND_WORD = re.compile(r"([\d., ]*\d) ?([^\W\d]{1,9}\.?)")


@dataclass(frozen=True)
class Work:
    """What each layout makes of a job. `row` has its other cells."""

    row: Row
    stage1_times: dict[str, float]
    stage2: float | dict[str, float] | None
    wait: float = 0


@dataclass(frozen=True)
class Routing:
    machines: list[str]
    testers: list[str]
    jobs: list[Work]


class WorkTimes:
    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._context = table, context
        timed = table.of_role(*WORK_TIMES, "setup_time", "wait")
        self._unit_columns = {column.key: unit_column(table, column) for column in timed}
        self._pieces = {column.key: self._pieces_of(column) for column in table.of_role(*WORK_TIMES)}
        self._parsers = {c.key: partial(context.numbers.duration, unit=c.unit) for c in timed}
        self._quantity: tuple[Row | None, float | None] = None, None
        for column in timed:
            if column.key not in self._pieces and column.unit and column.unit.pieces:
                table.fault(
                    table.header, column.key, f"This time is once a job, not in '{column.unit.text}'."
                )
        self._ask_what_times_are_for()

    def read(self, row: Row, key: str, *, if_empty: str = "") -> float | None:
        """For the whole job."""
        table, parse, pieces = self._table, self._parsers.get(key), self._pieces.get(key, 0)
        if parse is None:
            return None
        if (units := self._unit_columns[key]) and (unit := table.read(row, units.key, _as_unit)):
            own = table.columns[key].unit
            if not (own and (own.base or own.form)):
                parse = partial(self._context.numbers.duration, unit=replace(unit, pieces=None))
                pieces = pieces if unit.pieces is None or key not in self._pieces else unit.pieces
        time = table.read(row, key, parse, if_empty=if_empty)
        if not time or pieces == 0:
            return time
        if pieces is None and "base_quantity" in table.columns:
            pieces = table.read(row, "base_quantity", self._context.numbers.count)
        if pieces is None and self._context.options.times_per != "piece":
            return time
        quantity = self._quantity_of(row, key)
        return time if quantity is None else tidy(min(1e14, time * quantity / (pieces or 1)))

    def _pieces_of(self, column: Column) -> int | None:
        pieces = column.unit.pieces if column.unit else None
        is_per_piece = pieces or (pieces is None and self._context.options.times_per == "piece")
        if is_per_piece and "quantity" not in self._table.columns:
            said = f"'{column.unit.text}'" if column.unit and pieces else "With times_per=piece, this"
            message = f"{said} is a time per piece, but there is no quantity; add a column 'quantity'."
            self._table.fault(self._table.header, column.key, message, "column")
            self._context.report.raise_faults()
        return pieces

    def _quantity_of(self, row: Row, key: str) -> float | None:
        if "quantity" not in self._table.columns:
            self._table.fault(row, key, "The time is per piece, but there is no column 'quantity'.", "column")
        elif self._quantity[0] is not row:
            hint = "the times are per piece, so write the quantity"
            self._quantity = row, self._table.read(row, "quantity", self._as_quantity, if_empty=hint)
        return self._quantity[1]

    def _as_quantity(self, cell: Cell) -> float:
        worded = _NUMBER_AND_WORD.fullmatch(cell) if isinstance(cell, str) and len(cell) < 40 else None
        unit = worded and read_unit(worded[2])
        quantity = self._context.numbers.number(
            worded[1] if worded and unit and unit.form == "amount" else cell
        )
        if quantity <= 0:
            raise CellError(f"The quantity is {quantity:g}; write one above 0, or delete the row.")
        return quantity

    def _ask_what_times_are_for(self) -> None:
        table, answer, report = self._table, self._context.options.times_per, self._context.report
        unsaid = [table.columns[key].header for key, pieces in self._pieces.items() if pieces is None]
        if not unsaid or "quantity" not in table.columns or "base_quantity" in table.columns:
            return
        beside = quoted(table.columns["quantity"].header)
        choices = {"piece": "For one piece", "job": "For the whole job"}
        report.questions.append(
            question(
                "times_per", f"Beside the quantity {beside}, what is each time for?", choices, answer or "job"
            )
        )
        for header in () if answer else unsaid:
            report.warn(
                f"The quantity {beside} is not used for times that do not say what they are for. "
                "If they are for one piece, say so (times_per=piece)",
                quoted(header),
            )


def _as_unit(cell: Cell) -> Unit:
    text = as_text(cell)
    unit = read_unit(text) or Unit(text[:40], form="unknown")
    if unit.refusal:
        raise CellError(unit.refusal)
    return unit
