"""Reads where, and perhaps when, the planner wants an operation."""

from app.tables.cells.names import Names, as_text
from app.tables.columns.table import Table
from app.tables.files.sheet import Row
from app.tables.parts.context import Context, Json, given


class PinReader:
    def __init__(self, table: Table, machines: Names, context: Context) -> None:
        self._table, self._machines = table, machines
        starts = context.of(table).moments.column(table, "pin_start") if "pin_start" in table.columns else []
        # By cell, since the rows of an operation are merged before they are read.
        self._starts = {
            table.cell(row, "pin_start"): start
            for row, start in zip(table.rows, starts, strict=False)
            if start is not None
        }

    def read(self, row: Row) -> Json | None:
        start = self._starts.get(self._table.cell(row, "pin_start"))
        if machine := self._table.read(row, "pin_machine", as_text):
            return given(machine=self._machines.find(machine) or machine, start=start)
        if start is not None:
            self._table.fault(row, "pin_start", "A pinned start needs its machine; name it in 'pin_machine'.")
        return None
