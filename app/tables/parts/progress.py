"""Reads how far the work has come: as a share, as a count of pieces, or as an ERP system's status."""

from collections.abc import Sequence
from functools import partial
from typing import Literal

from app.tables.cells.names import as_flag, is_flag
from app.tables.cells.numbers import tidy
from app.tables.columns.mapping import shown
from app.tables.columns.table import Table
from app.tables.faults import CellError, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context, Json, given
from app.tables.parts.drafts import Operation
from app.tables.parts.guesses import drop_unreadable
from app.tables.parts.work import WorkTimes, as_quantity
from app.tables.units import plain

_SOURCES = ("done", "done_quantity", "status")
_FINISHED = {
    *(
        "done",
        "finished",
        "complete",
        "completed",
        "closed",
        "fertig",
        "erledigt",
        "abgeschlossen",
        "beendet",
    ),
    *("termine", "fait", "terminado", "hecho", "finalizado"),
}
_CANCELLED = {"cancelled", "canceled", "cancel", "storniert", "abgebrochen", "annule", "cancelado"}
# SAP lists several codes in one cell.
_FINISHED_CODES = {"CNF", "TECO", "CLSD", "RÜCK", "TABG"}
_CANCELLED_CODES = {"DLT", "DLFL"}


def status_of(table: Table, row: Row) -> Literal["finished", "cancelled", "open"] | None:
    if (cell := table.cell(row, "status")) is None:
        return None
    word, codes = plain(shown(cell)), shown(cell)[:200].split()
    if word in _CANCELLED or not _CANCELLED_CODES.isdisjoint(codes):
        return "cancelled"
    return "finished" if word in _FINISHED or not _FINISHED_CODES.isdisjoint(codes) else "open"


class ProgressReader:
    def __init__(self, table: Table, times: WorkTimes, context: Context) -> None:
        self._table, self._times, self._context = table, times, context.of(table)
        self._count = partial(as_quantity, self._context.numbers)
        drop_unreadable(table, {"done": self._share_up_to_1, "done_quantity": self._count})
        if "done_quantity" in table.columns and not (
            times.has_quantity or table.columns["done_quantity"].mapped
        ):
            table.drop("done_quantity", "There is no quantity that it could be a part of")

    def of_stages(self, row: Row) -> Json:
        keys = ("stage1_done", "stage2_done")
        return given(**{key: self._table.read(row, key, partial(self._share, key)) or None for key in keys})

    def set_done(
        self, order: str, operations: Sequence[Operation], rows: Sequence[Row], own: Row | None
    ) -> None:
        """`rows` has one for each operation, and `own` is the order's."""
        table, unfinished = self._table, False
        for operation, row in zip(operations, rows, strict=True) if table.of_role(*_SOURCES) else ():
            if stated := table.read(row, "done", self._share_up_to_1):
                operation.fields["done"] = stated
                unfinished |= stated < 1
                continue
            share = self._reported(row, own)
            if share and unfinished:
                self._pass_over(order, operation, share)
            elif share:
                operation.fields["done"] = share
                self._context.report.warn(
                    "Work that the table reports as done is not planned again", quoted(order)
                )
            unfinished |= share is not None and share < 1

    def _pass_over(self, order: str, operation: Operation, share: float) -> None:
        """For progress after an unfinished operation. As `done`, it would mark that one as finished too."""
        if share == 1:
            operation.times = dict.fromkeys(operation.times, 0)
            warning = "Finished operations that follow an unfinished one are skipped"
        else:
            warning = "Operations that have begun before the one ahead of them has ended are planned in full"
        self._context.report.warn(warning, quoted(order))

    def _reported(self, row: Row, own: Row | None) -> float | None:
        status = status_of(self._table, row)
        if status == "finished":
            return 1
        pieces = self._table.read(row, "done_quantity", self._count)
        if pieces and pieces > 0 and (quantity := self._times.quantity(row, own, "done_quantity")):
            return tidy(min(1, pieces / quantity))
        return None if status is None and pieces is None else 0

    def _share(self, key: str, cell: Cell) -> float:
        unit = self._table.unit(key)
        return self._context.numbers.share(cell, in_percent=bool(unit and unit.form == "%"))

    def _share_up_to_1(self, cell: Cell) -> float:
        if is_flag(cell) and not (isinstance(cell, str) and cell[0].isdecimal()):
            return int(as_flag(cell))
        if not 0 <= (share := self._share("done", cell)) <= 1:
            raise CellError(f"{quoted(shown(cell))} is not a share; write one such as 0.4 or 40%.")
        return share
