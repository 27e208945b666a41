"""Single values, such as time 0 and the zone: from the options, else from the sheet `settings`."""

from collections.abc import Callable
from datetime import datetime, tzinfo
from typing import TypeVar, cast, get_args
from zoneinfo import ZoneInfo

from app.contract.fields import TimeUnit
from app.tables.cells.dates import Dates, in_zone
from app.tables.cells.names import as_text, fold
from app.tables.columns.sheets import SETTING_PATHS, SETTINGS
from app.tables.columns.table import Table
from app.tables.faults import CellError, Report, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.options import Form, TableOptions
from app.tables.parts.context import Context, Json, given
from app.tables.parts.origins import Origins
from app.tables.units import UNITS
from solver import load_zone

Value = TypeVar("Value")


class Settings:
    def __init__(self, table: Table | None, options: TableOptions, origins: Origins, report: Report) -> None:
        self._table, self._options, self._report = table, options, report
        self._rows: dict[str, Row] = {}
        for row in table.rows if table else ():
            if table and (name := self._name(table, row)):
                self._rows[name] = row
                if table.cell(row, "value") is not None and not getattr(options, name, None):
                    origins.add(SETTING_PATHS[name], table, row, "value")

    def _name(self, table: Table, row: Row) -> str | None:
        if (text := table.read(row, "setting", as_text, if_empty="name the setting")) is None:
            return None
        if (name := SETTINGS.get(fold(text))) is None:
            table.fault(row, "setting", f"{quoted(text)} is not a setting; use {', '.join(SETTING_PATHS)}.")
        elif name in self._rows:
            table.fault(row, "setting", f"{quoted(text)} is set twice; remove one.")
        return name

    def get(self, name: str, parse: Callable[[Cell], Value]) -> Value | None:
        if option := getattr(self._options, name, None):
            with self._report.option(name):
                return parse(option)
            return None
        return (
            self._table.read(self._rows[name], "value", parse) if self._table and name in self._rows else None
        )


def read_pieces(settings: Settings, context: Context) -> Json:
    return given(
        **{name: settings.get(name, context.numbers.duration) for name in ("min_piece", "time_step")}
    )


def read_solver_options(settings: Settings, context: Context) -> Json:
    def seed(cell: Cell) -> float:
        """A long one is text, since a spreadsheet would round it."""
        is_long = isinstance(cell, str) and len(cell) < 4000 and cell.removeprefix("-").isdecimal()
        return int(str(cell)) if is_long else context.numbers.number(cell)

    return given(
        algorithm=settings.get("algorithm", as_text),
        seed=settings.get("seed", seed),
        time_limit=settings.get("time_limit", context.numbers.number),
        objective=settings.get("objective", lambda cell: as_text(cell).lower()),
    )


def find_zone(name: object) -> ZoneInfo:
    try:
        return load_zone(str(name))
    except (LookupError, OSError, ValueError, ImportError, TypeError, RecursionError):
        raise CellError(f"{quoted(name)} is not a time zone; use a name such as Europe/Berlin.") from None


def as_start(dates: Dates, zone: tzinfo | None, cell: Cell) -> datetime:
    return in_zone(dates.read(cell.strip() if isinstance(cell, str) else cell), zone)


def as_form(cell: Cell) -> Form:
    if (word := fold(str(cell))) not in get_args(Form):
        raise CellError(f"{quoted(cell)} is not a form; use operations or short.")
    return cast(Form, word)


def as_time_unit(cell: Cell) -> TimeUnit:
    if (unit := UNITS.get(fold(str(cell)))) is None:
        raise CellError(f"{quoted(cell)} is not a time unit; use second, minute or hour.")
    return unit
