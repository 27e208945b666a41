"""Reads resources, their capacities, and the downtime of machines and resources."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.numbers import Numbers
from app.tables.sheet import Row
from app.tables.table import Layout, Table
from app.tables.times import Times
from app.tables.values import Names, as_text

RESOURCES = Layout(
    {"id": ("id", "resource", "name"), "capacity": ("capacity",)}, ("id", "capacity"), "id, capacity"
)
DOWNTIME = Layout(
    {
        "id": ("id", "equipment", "name"),
        "machine": ("machine",),
        "resource": ("resource",),
        "start": ("start", "from"),
        "end": ("end", "to", "until"),
        "units": ("units",),
    },
    ("start", "end"),
    "id, start, end, units",
)
# The columns that may name what is down, and the lists of the request that each looks in.
_OWNER_COLUMNS = {
    "id": ("machines", "stage2_machines", "resources"),
    "machine": ("machines", "stage2_machines"),
    "resource": ("resources",),
}


class Downtime(NamedTuple):
    field: str
    owner: str
    window: dict[str, Any]
    row: Row


def parse_capacities(pairs: Iterable[str]) -> dict[str, int]:
    """From texts such as `operator:2`."""
    capacities: dict[str, int] = {}
    for pair in pairs:
        name, _, units = (part.strip() for part in pair.rpartition(":"))
        if not (name and units.isdecimal() and len(units) < 16 and int(units)):
            message = (
                f"The capacity {quoted(pair)} must be a name and a whole number from 1, such as operator:2."
            )
            raise TableError(TableFault(message, option="capacity"))
        if capacities.setdefault(name, int(units)) != int(units):
            raise TableError(
                TableFault(f"{quoted(name)} is given two capacities; keep one.", option="capacity")
            )
    return capacities


def read_declared(table: Table, numbers: Numbers) -> list[tuple[str, int | None]]:
    """The id and capacity in each row of the `resources` sheet."""
    return [
        (
            table.read(row, "id", as_text, if_empty="name the resource") or "",
            table.read(row, "capacity", numbers.count),
        )
        for row in table.rows
    ]


def with_capacities(
    names: Names, declared: Mapping[str, int | None], given: Mapping[str, int], report: Report
) -> list[dict[str, Any]]:
    capacities = dict(declared)
    for name, capacity in given.items():
        if known := names.find(name):
            capacities[known] = capacity
        else:
            report.warn("Capacities of resources that the table does not name are left out", quoted(name))
    for name in names.all:
        if capacities.get(name) is None:
            capacities[name] = 1
            report.warn("Resources with no stated capacity get 1", quoted(name))
    return [{"id": name, "capacity": capacities[name]} for name in names.all]


def read_downtime(
    table: Table, ids: Mapping[str, Names], numbers: Numbers, times: Times
) -> Iterator[Downtime]:
    """`ids` has the names in each list of the request."""
    starts = times.column(table, "start", if_empty="write when the downtime starts")
    ends = times.column(table, "end", if_empty="write when the downtime ends")
    for row, start, end in zip(table.rows, starts, ends, strict=True):
        if start is not None and start == end:
            table.fault(
                row, "end", "The downtime ends when it starts. A whole day ends at 00:00 of the next."
            )
        window: dict[str, Any] = {"start": start, "end": end}
        if units := table.read(row, "units", numbers.count):
            window["units"] = units
        named = {key: name for key in _OWNER_COLUMNS if (name := table.read(row, key, as_text))}
        if named.keys() > {"id"}:  # beside a machine or resource, an id numbers the row
            del named["id"]
        if not named:
            table.fault(row, "id", "Name the machine or resource that is down, in a column 'id'.")
        for key, name in named.items():
            owners = [(field, known) for field in _OWNER_COLUMNS[key] if (known := ids[field].find(name))]
            if len(owners) == 1:
                yield Downtime(*owners[0], window, row)
            elif owners:
                message = "names both a machine and a resource; use the columns 'machine' and 'resource'."
                table.fault(row, key, f"{quoted(name)} {message}")
            else:
                choices = some([quoted(known) for field in _OWNER_COLUMNS[key] for known in ids[field].all])
                table.fault(
                    row, key, f"{quoted(name)} is not a machine or resource here; use one of {choices}."
                )
