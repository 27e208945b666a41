"""How long an operation takes: a cell's time, in its unit, and for its order's quantity."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial

from app.tables.cells.names import as_text
from app.tables.cells.numbers import Numbers
from app.tables.columns.headings import split_header
from app.tables.columns.job_columns import WORK_TIMES, is_total_time, unit_column
from app.tables.columns.job_roles import TIME
from app.tables.columns.layout import Column, Layout, header_texts
from app.tables.columns.table import Table
from app.tables.faults import CellError, quoted, some
from app.tables.files.sheet import HEAD_ROWS, Cell, Row
from app.tables.parts.context import Context
from app.tables.preview import question
from app.tables.units import Unit, read_unit

_NUMBER_AND_WORD = re.compile(r"([\d., ]*\d) ?([^\W\d]{1,9}\.?)")
_ANY_TIME = Layout([TIME], [], "")
_ROUNDING = 5e-3


class WorkTimes:
    """`orders` has the quantities where `table` has none."""

    def __init__(
        self, table: Table, orders: Table | None, context: Context, *, of_items: bool = False
    ) -> None:
        self._table, self._context, self._of_items = table, context.of(table), of_items
        self._orders = orders if orders and orders is not table and "quantity" in orders.columns else None
        self._quantity_column = table.columns.get("quantity") or (
            self._orders and self._orders.columns["quantity"]
        )
        timed = table.of_role(*WORK_TIMES, "setup_time", "wait")
        self._unit_columns = {column.key: unit_column(table, column) for column in timed}
        self._pieces = {column.key: self._pieces_of(column) for column in table.of_role(*WORK_TIMES)}
        self._quantity: tuple[Row | None, float | None] = None, None
        for column in timed:
            if column.key not in self._pieces and column.unit and column.unit.pieces:
                table.fault(
                    table.header, column.key, f"This time is once a job, not in '{column.unit.text}'."
                )
        self.has_quantity = bool(self._quantity_column)
        self._ask_what_times_are_for()
        self.adds_setup = self._adds_setup()

    def read(self, row: Row, key: str, order: Row | None = None, *, if_empty: str = "") -> float | None:
        """For the whole job, whose row in the orders is `order`."""
        table = self._table
        if key not in self._unit_columns:
            return None
        unit, pieces = self._unit_in(row, key)
        parse = partial(self._context.numbers.duration, unit=unit)
        time = table.read(row, key, parse, if_empty=if_empty)
        if not time or pieces == 0:
            return time
        if pieces is None and "base_quantity" in table.columns:
            pieces = self._base_quantity(row)
        if pieces is None and self._context.options.times_per != "piece":
            return time
        quantity = self.quantity(row, order, key)
        return (
            time if quantity is None else table.read(row, key, partial(parse, times=quantity / (pieces or 1)))
        )

    def _base_quantity(self, row: Row) -> int | None:
        is_needed = not self._context.options.times_per
        hint = "write the pieces that the time is for" if is_needed and self._of_items else ""
        pieces = self._table.read(row, "base_quantity", self._context.numbers.count, if_empty=hint)
        if pieces is None and is_needed:
            warning = "Times with an empty base quantity are read as for the whole job"
            self._context.report.warn(warning, f"row {row.number}")
        return pieces

    def _unit_in(self, row: Row, key: str) -> tuple[Unit | None, int | None]:
        """With the pieces that the time is for."""
        own, pieces = self._table.columns[key].unit, self._pieces.get(key, 0)
        units = self._unit_columns[key]
        if (
            units
            and (unit := self._table.read(row, units.key, _as_unit))
            and not (own and (own.base or own.form))
        ):
            return replace(
                unit, pieces=None
            ), pieces if unit.pieces is None or key not in self._pieces else unit.pieces
        return own, pieces

    def _pieces_of(self, column: Column) -> int | None:
        pieces = column.unit.pieces if column.unit else None
        is_per_piece = pieces or (pieces is None and self._context.options.times_per == "piece")
        if is_per_piece and not self._quantity_column:
            said = f"'{column.unit.text}'" if column.unit and pieces else "With times_per=piece, this"
            where = " to the orders" if self._of_items else ""
            message = f"{said} is a time per piece, but there is no quantity; add a column 'quantity'{where}."
            self._table.fault(self._table.header, column.key, message, "column")
            self._context.report.raise_faults()
        return pieces

    def quantity(self, row: Row, order: Row | None, key: str) -> float | None:
        """That of the operation, or else of its order. `key` is the column that needs it."""
        table = self._table
        if self._orders and order and table.cell(row, "quantity") is None:
            table, row = self._orders, order
        if "quantity" not in table.columns:
            table.fault(row, key, "The cell counts pieces, but there is no column 'quantity'.", "column")
            return None
        if self._quantity[0] is not row:
            hint = "the times are per piece, so write the quantity"
            parse = partial(_above_0, self._context.of(table).numbers)
            self._quantity = row, table.read(row, "quantity", parse, if_empty=hint)
        return self._quantity[1]

    def _ask_what_times_are_for(self) -> None:
        table, answer, report = self._table, self._context.options.times_per, self._context.report
        unsaid = [
            key for key, pieces in self._pieces.items() if pieces is None and not self._says_in_cells(key)
        ]
        if not unsaid or not self._quantity_column or "base_quantity" in table.columns:
            return
        tables = filter(None, [table, self._orders])
        if all(each.cell(row, "quantity") is None for each in tables for row in each.rows):
            return
        beside, headers = (
            quoted(self._quantity_column.header),
            [quoted(table.columns[k].header) for k in unsaid],
        )
        # A routing's times are mostly for a piece, and an order's for all of it.
        assumed = answer or (None if self._of_items else "job")
        if all(asked.option != "times_per" for asked in report.questions):
            message = f"In {some(headers, most=4)}, beside the quantity {beside}, what is each time for?"
            choices = {"piece": "For one piece", "job": "For the whole job"}
            report.questions.append(question("times_per", message, choices, assumed))
        if not assumed:
            message = (
                f"Say whether the time is for one piece, to be multiplied by {beside}, or for the whole job."
            )
            table.fault(table.header, unsaid[0], message, "times_per")
        for header in () if answer else headers:
            report.warn(
                f"The quantity {beside} is not used for times that do not say what they are for. "
                "If they are for one piece, say so (times_per=piece)",
                header,
            )

    def _says_in_cells(self, key: str) -> bool:
        """A column of units such as `min/pc`."""
        rows = (
            [row for row in self._table.rows if self._table.cell(row, key)] if self._unit_columns[key] else []
        )
        return bool(rows) and all(self._unit_in(row, key)[1] is not None for row in rows)

    def _adds_setup(self) -> bool:
        """A total may have the set-up in it already."""
        table, answer, report = self._table, self._context.options.setup, self._context.report
        if "setup_time" not in table.columns or "time" not in table.columns:
            return True
        if not (answer or is_total_time(table.columns["time"])):
            return True
        total, setup = (quoted(table.columns[key].header) for key in ("time", "setup_time"))
        shown = None if answer else self._shown_by_the_rows()
        if not shown:
            choices = {"included": "Yes", "added": "No, add it"}
            message = f"Is the set-up {setup} already part of {total}?"
            report.questions.append(question("setup", message, choices, answer or "included"))
        if not answer and shown != "added":
            hint = "" if shown else ". If it is not, say so (setup=added)"
            report.warn(f"The set-up {setup} is taken to be part of {total}, and is not added again{hint}")
        return (answer or shown) == "added"

    def _shown_by_the_rows(self) -> str | None:
        """A run time beside the total and the set-up shows how they add up."""
        table, numbers = self._table, self._context.numbers
        taken = {column.position for column in table.columns.values()}
        others = [
            (position, split_header(header).unit)
            for position, header in header_texts(table.header).items()
            if position not in taken and _ANY_TIME.columns(Row(0, {0: header}))
        ]
        verdicts = set()
        for row in table.rows[:HEAD_ROWS]:
            with suppress(CellError):
                total, setup = (
                    numbers.duration(table.cell(row, k), self._unit_in(row, k)[0])
                    for k in ("time", "setup_time")
                )
                if not setup:
                    continue
                quantity = as_quantity(numbers, table.cell(row, "quantity") or 1.0)
                runs = [
                    numbers.duration(row.cells.get(at), unit, n) for at, unit in others for n in (1, quantity)
                ]
                if any(math.isclose(total, setup + run, rel_tol=_ROUNDING) for run in runs):
                    verdicts.add("included")
                elif setup > total > 0 or any(math.isclose(total, run, rel_tol=_ROUNDING) for run in runs):
                    verdicts.add("added")
        return verdicts.pop() if len(verdicts) == 1 else None


def as_quantity(numbers: Numbers, cell: Cell) -> float:
    worded = _NUMBER_AND_WORD.fullmatch(cell) if isinstance(cell, str) and len(cell) < 40 else None
    unit = worded and read_unit(worded[2])
    return numbers.number(worded[1] if worded and unit and unit.form == "amount" else cell)


def _above_0(numbers: Numbers, cell: Cell) -> float:
    if (quantity := as_quantity(numbers, cell)) <= 0:
        raise CellError(f"The quantity is {quantity:g}; write one above 0, or delete the row.")
    return quantity


def _as_unit(cell: Cell) -> Unit:
    text = as_text(cell)
    unit = read_unit(text) or Unit(text[:40], form="unknown")
    if unit.refusal:
        raise CellError(unit.refusal)
    return unit
