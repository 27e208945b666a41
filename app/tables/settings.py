"""Time 0, the time zone, the unit and the stage-2 machines: from the options, else the `settings` sheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import partial
from typing import TypeVar
from zoneinfo import ZoneInfo

from app.contract.fields import TimeUnit
from app.tables.dates import Dates, in_zone
from app.tables.faults import CellError, Report, quoted
from app.tables.numbers import UNITS
from app.tables.options import TableOptions
from app.tables.sheet import Cell, Row
from app.tables.table import Layout, Table
from app.tables.values import as_names, as_text, fold

Value = TypeVar("Value")

SETTINGS = Layout(
    {"setting": ("setting", "name"), "value": ("value",)}, ("setting", "value"), "setting, value"
)
_NAMES = ("start", "time_zone", "time_unit", "stage2_machines")


@dataclass(frozen=True)
class Settings:
    start: datetime | None
    time_zone: tzinfo | None
    time_unit: TimeUnit | None
    stage2_machines: Sequence[str]


def read_settings(table: Table | None, options: TableOptions, dates: Dates, report: Report) -> Settings:
    rows = _rows_by_name(table) if table else {}

    def setting(name: str, parse: Callable[[Cell], Value]) -> Value | None:
        if given := getattr(options, name):
            with report.option(name):
                return parse(given)
            return None
        return table.read(rows[name], "value", parse) if table and name in rows else None

    zone = setting("time_zone", find_zone)
    report.raise_faults()
    settings = Settings(
        start=setting("start", partial(_start, dates, zone)),
        time_zone=zone,
        time_unit=setting("time_unit", _unit),
        stage2_machines=options.stage2_machines or setting("stage2_machines", as_names) or (),
    )
    report.raise_faults()  # every time in the other sheets depends on these
    return settings


def _rows_by_name(table: Table) -> dict[str, Row]:
    names = {fold(name): name for name in _NAMES}
    rows: dict[str, Row] = {}
    for row in table.rows:
        if (text := table.read(row, "setting", as_text, if_empty="name the setting")) is None:
            continue
        if (name := names.get(fold(text))) is None:
            table.fault(row, "setting", f"{quoted(text)} is not a setting; use {', '.join(_NAMES)}.")
        elif rows.setdefault(name, row) is not row:
            table.fault(row, "setting", f"{quoted(text)} is set twice; remove one.")
    return rows


def find_zone(name: object) -> ZoneInfo:
    try:
        return ZoneInfo(str(name))
    except (LookupError, OSError, ValueError, ImportError, TypeError, RecursionError):
        raise CellError(f"{quoted(name)} is not a time zone; use a name such as Europe/Berlin.") from None


def _start(dates: Dates, zone: tzinfo | None, cell: Cell) -> datetime:
    return in_zone(dates.read(cell.strip() if isinstance(cell, str) else cell), zone)


def _unit(cell: Cell) -> TimeUnit:
    if (unit := UNITS.get(fold(str(cell)))) is None:
        raise CellError(f"{quoted(cell)} is not a time unit; use second, minute or hour.")
    return unit
