"""Reads the sheet `setup_rules`, and set-up times as lists or from-to matrices."""

import re
from collections.abc import Sequence
from functools import cache, partial

from app.tables.cells.names import Names, as_names, as_text
from app.tables.columns.headings import split_name
from app.tables.columns.table import Table
from app.tables.faults import CellError, TableError, TableFault
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context, Json, given
from app.tables.parts.equipment import Equipment
from app.tables.parts.machine_list import STAGES
from app.tables.units import plain

ANY = "*"

_ONLY_DIRECTIONS = re.compile(r"(?:from|to|von|nach|de|a|vers|family|familie|famille|familia|[\W_])*+")
_MOST_RULES = 500


class SetupReader:
    """The rows and matrices that name the same machines form one rule. Naming none means all of stage 1."""

    def __init__(self, equipment: Equipment, context: Context) -> None:
        self._context, self._resources = context, equipment.names["resources"]
        self._stage1 = equipment.names["machines"].all
        self._listed = equipment.listed
        machines = [name for field in STAGES for name in equipment.names[field].all]
        self._names = Names([*machines, *self._listed.members], context.report)
        self._rules: dict[frozenset[str], tuple[int, Json]] = {}
        self._machines = cache(self._as_machines)

    def read(self, rules: Table | None, tables: Sequence[Table]) -> list[Json]:
        for row in rules.rows if rules else ():
            if rules:
                self._read_rule(rules, row)
        for table in tables:
            if "labels" in table.columns:
                self._read_matrix(table)
            else:
                self._read_list(table)
        return [rule for _, rule in self._rules.values()]

    def _read_rule(self, table: Table, row: Row) -> None:
        known = len(self._rules)
        _, rule = self._rule(table.read(row, "machines", self._machines), table, row)
        if len(self._rules) == known:
            table.fault(row, "machines", "These machines have two rules; keep one.")
        rule |= given(
            default=self._context.duration(table, row, "default"),
            same_family=self._context.duration(table, row, "same_family"),
            resources=table.read(row, "resources", self._as_resources),
        )

    def _read_list(self, table: Table) -> None:
        rule_of = cache(lambda machines: self._rule(machines, table, row))
        for row in table.rows:
            index, rule = rule_of(table.read(row, "machines", self._machines))
            old, new = (table.read(row, key, _as_family) for key in ("from", "to"))
            time = self._context.duration(table, row, "time", if_empty="write the time of the set-up")
            path = ["default"] if new is None else ["to", new] if old is None else ["from_to", old, new]
            if new is None and old is not None:
                table.fault(row, "to", "The cell is empty; name the family that the machine turns to.")
                continue
            owner = rule
            for step in path[:-1]:
                owner = owner.setdefault(step, {})
            if owner.setdefault(path[-1], time) != time:
                table.fault(row, "time", f"Another row gives this set-up {owner[path[-1]]}; keep one.")
            self._context.origins.add(("setup_rules", index, *path), table, row, "time")

    def _read_matrix(self, table: Table) -> None:
        index, rule = self._rule(table.read(table.header, "labels", self._in_corner), table, table.header)
        columns = {column.position: column for column in table.of_role("into")}
        parse = partial(self._context.of(table).numbers.duration, unit=table.unit("labels"))
        for row in table.rows:
            old = table.read(
                row, "labels", _as_family, if_empty="name the family that the machine turns from"
            )
            read = (
                (columns[at].name, table.read(row, columns[at].key, parse))
                for at in row.cells
                if at in columns
            )
            if not (times := {new: time for new, time in read if time is not None}):
                continue
            known = (
                rule.setdefault("to", {})
                if old is None
                else rule.setdefault("from_to", {}).setdefault(old, {})
            )
            if any(known[new] != times[new] for new in known.keys() & times.keys()):
                table.fault(row, "labels", "Another row gives other times for these set-ups; keep one.")
            known |= times
            self._context.origins.add(
                ("setup_rules", index, *(["to"] if old is None else ["from_to", old])), table, row
            )

    def _rule(self, machines: Sequence[str] | None, table: Table, row: Row) -> tuple[int, Json]:
        machines = machines or self._stage1
        if (key := frozenset(machines)) not in self._rules:
            if len(self._rules) == _MOST_RULES:
                raise TableError(TableFault(f"There are more than {_MOST_RULES} set-up rules.", table.sheet))
            self._context.origins.add(("setup_rules", len(self._rules)), table, row)
            self._rules[key] = len(self._rules), {"machines": list(machines)}
        return self._rules[key]

    def _as_machines(self, cell: Cell) -> tuple[str, ...]:
        names = [self._names.choose(name, "a machine") for name in as_names(cell)]
        return tuple(machine for name in names for machine in self._listed.spelt_out({name: None}))

    def _in_corner(self, cell: Cell) -> tuple[str, ...]:
        """`M1 + M2 (min)`, or words such as `from \\ to`."""
        text = split_name(f"_{cell}").name[1:] if isinstance(cell, str) else as_text(cell)
        try:
            return self._as_machines(text)
        except CellError as error:
            if _ONLY_DIRECTIONS.fullmatch(plain(text)):
                return ()
            raise CellError(f"The corner of a matrix names its machines, or is empty. {error}") from None

    def _as_resources(self, cell: Cell) -> list[str]:
        return [self._resources.find(name) or self._resources.add(name) for name in as_names(cell)]


def _as_family(cell: Cell) -> str | None:
    """None for any family."""
    return None if cell == ANY else as_text(cell)
