"""Reads the lists of machines and work centres. A work centre of several machines becomes a group."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from app.contract.line import MOST_MACHINES
from app.tables.cells.names import Names, as_text, is_total, means_nothing
from app.tables.columns.sheets import titles
from app.tables.columns.table import Table
from app.tables.faults import CellError, TableError, TableFault, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context, Json, given

Value = TypeVar("Value")

STAGES = ("machines", "stage2_machines")


class Listed(NamedTuple):
    """`field` is the list of the request that it belongs in, if the row says so."""

    name: str
    field: str | None
    fields: Json
    table: Table
    row: Row


class MachineList:
    def __init__(self, tables: Sequence[Table], work: Sequence[Table], calendars: Names, context: Context):
        self._calendars, self._context = calendars, context
        self.machines: list[Listed] = []
        # The machines of each group, and of each counted work centre that is itself in a group.
        self.members: dict[str, list[str]] = {}
        for table in tables:
            for row in table.rows:
                self._read(table, row)
        self._dissolve_groups_of_one()
        self.groups = {machine.fields["group"] for machine in self.machines if "group" in machine.fields}
        self.names = Names(
            dict.fromkeys([*(each.name for each in self.machines), *self.members]), context.report
        )
        # The plant's own list has every machine, where a sheet beside the orders may only describe some.
        files = {table.source.file for table in work}
        self.is_complete = any(
            table.rows and table.source.file not in files and titles(table.source) == ["machines"]
            for table in tables
        )

    def _read(self, table: Table, row: Row) -> None:
        if is_total(table.cell(row, "id")) and "count" in table.columns:
            table.leave_out(row, "Totals")
            return
        name = table.read(row, "id", as_text, if_empty="name the machine")
        count = table.read(row, "count", self._context.of(table).numbers.count) or 1
        if len(self.machines) + count > 2 * MOST_MACHINES:
            message = f"There are more than {MOST_MACHINES} machines."
            raise TableError(TableFault(message, table.sheet, row.number))
        if name is None:
            return
        choose = partial(self._calendars.choose, what="a calendar of the sheet 'shifts'")
        group = table.read(row, "group", as_text) or (name if count > 1 else None)
        fields = given(
            family=table.read(row, "family", as_text),
            calendar=table.read(row, "calendar", lambda cell: choose(as_text(cell))),
            group=group,
            setup_left=self._setup_left(table, row),
        )
        names = [f"{name}-{number + 1}" for number in range(count)] if count > 1 else [name]
        field = table.read(row, "stage", _as_stage)
        self.machines += (Listed(each, field, dict(fields), table, row) for each in names)
        for centre in filter(None, {group, name if count > 1 else None}):
            self.members.setdefault(centre, []).extend(names)

    def _setup_left(self, table: Table, row: Row) -> Json | None:
        cells = {
            "setup_job": table.read(row, "setup_job", as_text),
            "setup_stage": table.read(row, "setup_stage", self._context.of(table).numbers.count),
            "setup_left": self._context.duration(table, row, "setup_left"),
        }
        if None not in cells.values():
            return dict(zip(("job", "stage", "time"), cells.values(), strict=True))
        filled = [
            key for key in cells if (cell := table.cell(row, key)) is not None and not means_nothing(cell)
        ]
        for key in (key for key in cells if filled and key not in filled):
            message = f"A set-up under way needs '{key}' too; fill it in, or empty '{filled[0]}'."
            table.fault(row, key if key in table.columns else filled[0], message)
        return None

    def _dissolve_groups_of_one(self) -> None:
        """A work centre's only machine often has its name."""
        for name, _, fields, _, _ in self.machines:
            if fields.get("group") == name and self.members.get(name) == [name]:
                del self.members[name], fields["group"]

    def spelt_out(self, by_centre: Mapping[str, Value]) -> dict[str, Value]:
        """With the machines of each work centre that the request does not know as a group."""
        return {
            machine: value
            for name, value in by_centre.items()
            for machine in (
                self.members[name] if name in self.members and name not in self.groups else [name]
            )
        }


def _as_stage(cell: Cell) -> str:
    if (text := as_text(cell)) not in ("1", "2"):
        raise CellError(f"{quoted(text)} is not a stage; write 1 or 2.")
    return STAGES[int(text) - 1]
