"""Reads the machines of both stages and the resources, with their capacities and downtime."""

from collections.abc import Iterable, Sequence
from functools import partial

from app.tables.cells.names import Names, as_text
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.files.sheet import Row
from app.tables.parts.context import Context, Json, given
from app.tables.parts.drafts import Line
from app.tables.parts.machine_list import STAGES, MachineList

# The columns that may name what is down, and the lists of the request that each looks in.
_OWNER_COLUMNS = {"id": (*STAGES, "resources"), "machine": STAGES, "resource": ("resources",)}
_MOST_ROWS = 10_000


class Equipment:
    """`names` has an entry for each list of the request."""

    def __init__(self, listed: MachineList, calendars: Names, context: Context):
        self.listed, self._calendars, self._context = listed, calendars, context
        self.names = {field: Names((), context.report) for field in (*STAGES, "resources")}
        self._fields: dict[tuple[str, str], Json] = {}

    def place_machines(self, line: Line, jobs: Table) -> None:
        """Those that the jobs name, and those of the list, whose order holds if all jobs have operations."""
        listed, report = self.listed, self._context.report
        is_routed = bool(line.jobs) and all("operations" in job for job in line.jobs)
        fields = {machine.name: machine.field for machine in listed.machines}
        named = {
            field: [
                m for name in names for m in listed.members.get(name, [name]) if m == name or not fields[m]
            ]
            for field, names in zip(STAGES, (line.machines, line.testers), strict=True)
        }
        testers = Names(named[STAGES[1]], report)
        first = [m.name for m in listed.machines if is_routed and (m.field or not testers.find(m.name))]
        for stage, names in named.items():
            own = [name for name in first if (fields[name] or STAGES[0]) == stage]
            for name in dict.fromkeys(own + names):
                self.names[stage].add(name)
        for index, name in enumerate(self.names[STAGES[0]].all):
            if (key := f"stage1:{name}") in jobs.columns:
                self._context.origins.add((STAGES[0], index), jobs, jobs.header, key)
        exact = {name for names in self.names.values() for name in names.all} & fields.keys()
        for name, field, own_fields, table, row in listed.machines:
            is_new = field or listed.members or listed.is_complete
            found = (self.names[each].find(name) for each in ([field] if field else STAGES))
            if is_new and not any(known and (known == name or known not in exact) for known in found):
                exact.add(self.names[field or STAGES[0]].add(name))
            if owner := self._owner(table, row, "id", name, [field] if field else STAGES):
                self._describe(owner, own_fields, table, row)
        for name in self.names[STAGES[0]].all if is_routed and listed.machines else ():
            if name not in fields:
                report.warn("Work centres that the list of machines lacks are one machine each", quoted(name))

    def read_resources(self, table: Table | None) -> None:
        for row in _rows(table):
            if table and (name := table.read(row, "id", as_text, if_empty="name the resource")):
                fields = given(
                    capacity=self._context.units(table, row, "capacity"), calendar=self._calendar(table, row)
                )
                self._describe(("resources", self.names["resources"].add(name)), fields, table, row)

    def read_downtime(self, table: Table) -> None:
        context, rows = self._context.of(table), _rows(table)
        starts = context.moments.column(table, "start", if_empty="write when the downtime starts")
        ends = context.moments.column(table, "end", if_empty="write when the downtime ends")
        for row, start, end in zip(rows, starts, ends, strict=True):
            if start is not None and start == end and not table.unit("end"):
                table.fault(
                    row, "end", "The downtime ends when it starts. A whole day ends at 00:00 of the next."
                )
            window = given(start=start, end=end, units=table.read(row, "units", context.numbers.count))
            named = {key: name for key in _OWNER_COLUMNS if (name := table.read(row, key, as_text))}
            if named.keys() > {"id"}:  # beside a machine or resource, an id numbers the row
                del named["id"]
            if not named:
                table.fault(row, "id", "Name the machine or resource that is down, in a column 'id'.")
            for key, name in named.items():
                for owner in self._owners(table, row, key, name):
                    windows = self._fields.setdefault(owner, {}).setdefault("downtime", [])
                    context.origins.add((*self._path(owner), "downtime", len(windows)), table, row)
                    windows.append(window)

    def lists(self) -> dict[str, list[Json]]:
        """Once the jobs have named their resources."""
        self._settle_capacities(self._context.report)
        return {
            field: [{"id": name, **self._fields.get((field, name), {})} for name in names.all]
            for field, names in self.names.items()
        }

    def _settle_capacities(self, report: Report) -> None:
        resources = self.names["resources"]
        for name, capacity in self._context.options.capacities.items():
            if known := resources.find(name):
                self._fields.setdefault(("resources", known), {})["capacity"] = capacity
            else:
                report.warn("Capacities of resources that the table does not name are left out", quoted(name))
        for name in resources.all:
            fields = self._fields.get(("resources", name), {})
            if "capacity" not in fields:
                report.warn("Resources with no stated capacity get 1", quoted(name))
            self._fields["resources", name] = {"capacity": 1} | fields

    def _owners(self, table: Table, row: Row, key: str, name: str) -> list[tuple[str, str]]:
        """A work centre is down with all its machines."""
        members, fields = self.listed.members, _OWNER_COLUMNS[key]
        is_own = not members or any(name in self.names[field] for field in fields)
        centre = None if is_own or key == "resource" else self.listed.names.find(name)
        found = (self._owner(table, row, key, each, fields) for each in members.get(centre or "", [name]))
        return list(filter(None, found))

    def _owner(
        self, table: Table, row: Row, key: str, name: str, fields: Sequence[str]
    ) -> tuple[str, str] | None:
        owners = [(field, name) for field in fields if name in self.names[field]]
        if len(fields) > len(STAGES) or not owners:
            owners = [(field, known) for field in fields if (known := self.names[field].find(name))]
        if len(owners) == 1:
            return owners[0]
        if owners:
            message = "names both a machine and a resource; use the columns 'machine' and 'resource'."
        else:
            choices = some([quoted(known) for field in fields for known in self.names[field].all])
            what = "a machine or resource" if "resources" in fields else "a machine"
            message = f"is not {what} here; use one of {choices}."
        table.fault(row, key, f"{quoted(name)} {message}")
        return None

    def _describe(self, owner: tuple[str, str], fields: Json, table: Table, row: Row) -> None:
        if self._fields.setdefault(owner, fields) is not fields:
            table.fault(row, "id", f"{quoted(owner[1])} has two rows; keep one.")
        self._context.origins.add(self._path(owner), table, row)

    def _path(self, owner: tuple[str, str]) -> tuple[str, int]:
        return owner[0], self.names[owner[0]].all.index(owner[1])

    def _calendar(self, table: Table, row: Row) -> str | None:
        choose = partial(self._calendars.choose, what="a calendar of the sheet 'shifts'")
        return table.read(row, "calendar", lambda cell: choose(as_text(cell)))


def _rows(table: Table | None) -> list[Row]:
    if table and len(table.rows) > _MOST_ROWS:
        raise TableError(TableFault(f"The sheet has more than {_MOST_ROWS:,} rows.", table.sheet))
    return table.rows if table else []


def parse_capacities(pairs: Iterable[str]) -> dict[str, int]:
    """From texts such as `operator:2`."""
    capacities: dict[str, int] = {}
    for pair in pairs:
        name, _, units = (part.strip() for part in pair.rpartition(":"))
        if not (name and units.isdecimal() and len(units) < 16):
            message = (
                f"The capacity {quoted(pair)} must be a name and a whole number from 0, such as operator:2."
            )
            raise TableError(TableFault(message, option="capacity"))
        if capacities.setdefault(name, int(units)) != int(units):
            raise TableError(
                TableFault(f"{quoted(name)} is given two capacities; keep one.", option="capacity")
            )
    return capacities
