"""Reads what a row says of one operation beside its time: what it holds, and how it may be run."""

from functools import partial

from app.tables.cells.names import Names, as_flag, as_names, as_text, list_parts, unescaped
from app.tables.columns.table import Table
from app.tables.faults import CellError, TableError, TableFault, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context, Json, given
from app.tables.parts.guesses import drop_unreadable
from app.tables.parts.machine_list import MachineList
from app.tables.parts.work import WorkTimes

NEEDS = ("resources", "demand", "wait", "preemptive", "may_pause", "running_on")

_MOST_RESOURCES = 1_000
_MOST_NEEDS = 1_000_000


class NeedsReader:
    """`machines` has every machine and group that a cell may name."""

    def __init__(
        self,
        table: Table,
        times: WorkTimes,
        machines: Names,
        listed: MachineList,
        resources: Names,
        context: Context,
    ) -> None:
        self._table, self._times, self._machines, self._listed = table, times, machines, listed
        self._resources, self._context, self._report = resources, context.of(table), context.report
        self._needs_left = _MOST_NEEDS
        self._demands = [(column, self._resource(column.name or "")) for column in table.of_role("demand")]
        drop_unreadable(table, {"wait": partial(self._context.numbers.duration, unit=table.unit("wait"))})
        self._positions = {column.position for column in table.of_role(*NEEDS)}

    def read(self, row: Row) -> Json:
        if self._positions.isdisjoint(row.cells):
            return {}
        read = partial(self._table.read, row)
        demands = ((name, read(c.key, self._demand)) for c, name in self._demands if c.position in row.cells)
        return given(
            resources=read("resources", self._needs),
            demands={name: demand for name, demand in demands if demand is not None},
            wait=("wait" in self._table.columns and self._times.read(row, "wait")) or None,
            preemptive=read("preemptive", as_flag),
            may_pause=read("may_pause", as_flag),
            running_on=read("running_on", self._machine),
        )

    def _needs(self, cell: Cell) -> list[str]:
        if declared := self._resources.find(as_text(cell)):  # its name may hold a separator
            return self._counted([declared])
        if isinstance(cell, str) and cell.casefold() == "none":
            self._report.warn("Resources that are written as 'none' are read as empty")
            return []
        return list(map(self._resource, self._counted(as_names(cell))))

    def _resource(self, name: str) -> str:
        if known := self._resources.find(name):
            return known
        if len(self._resources.all) > _MOST_RESOURCES:
            raise TableError(TableFault(f"The table names more than {_MOST_RESOURCES:,} resources."))
        if name.isdecimal():
            self._report.warn(
                "Numbers among the resources are read as names, not as counts. "
                "Check that no decimal comma has shifted a row",
                quoted(name),
            )
        return self._resources.add(name)

    def _demand(self, cell: Cell) -> int | dict[str, int]:
        """`2`, or by machine `M1:2 + M2:1`."""
        count = partial(self._context.numbers.count, least=0)
        if not isinstance(cell, str) or ":" not in cell:
            self._counted([""])
            return count(cell)
        pairs = [part.rpartition(":") for part in self._counted(list_parts(cell))]
        units = {
            self._machines.choose(unescaped(m.strip()), "a machine"): count(n.strip()) for m, _, n in pairs
        }
        if len(units) < len(pairs):
            raise CellError(f"{quoted(cell)} names a machine twice.")
        return self._listed.spelt_out(units)

    def _counted(self, needs: list[str]) -> list[str]:
        self._needs_left -= len(needs)
        if self._needs_left < 0:
            raise TableError(TableFault(f"The jobs list more than {_MOST_NEEDS:,} needs of resources."))
        return needs

    def _machine(self, cell: Cell) -> str:
        return self._machines.find(as_text(cell)) or as_text(cell)
