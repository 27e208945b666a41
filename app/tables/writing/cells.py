"""Writes values and headers so that they are read back as they are."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple, TypeVar

from app.contract.request import ScheduleRequest
from app.tables.cells.dates import YEARS, in_zone
from app.tables.cells.names import SEPARATORS, escape, escaped
from app.tables.columns.headings import split_name
from app.tables.faults import CellError, TableError, TableFault
from app.tables.units import SYMBOLS
from solver import load_zone

Value = str | float | datetime | date | timedelta | None
Number = TypeVar("Number", int, float)


class Page(NamedTuple):
    """`kind` finds the notes on its headers."""

    name: str
    kind: str
    headers: list[str]
    rows: list[list[Value]]


class TimeWriter:
    """In the unit and the zone of a request."""

    def __init__(self, request: ScheduleRequest, per: str = "") -> None:
        self._unit = SYMBOLS[request.time_unit] + per
        self._zone = load_zone(request.zone) if request.zone else None

    def timed(self, header: str) -> str:
        return f"{header} ({self._unit})"

    def with_unit(self, name: str) -> str:
        """The end of a name such as `Mill per piece` must not run into the unit."""
        if split_name(self.timed(name)).name != name:
            name = name[:-1] + escape(name[-1])
        return self.timed(name)

    def moment_header(self, header: str, moments: Iterable[object]) -> str:
        """A unit says that a number such as 46450 is not a date."""
        return self.timed(header) if any(isinstance(moment, int | float) for moment in moments) else header

    def moment(self, moment: float | datetime | None, is_due: bool = False) -> Value:
        """A date cell where the zone gives the same instant back, or else text with the offset."""
        if not isinstance(moment, datetime):
            return moment
        clock = moment.replace(tzinfo=None)
        fits_a_cell = (
            not clock.microsecond and clock.year in YEARS and not (is_due and clock.time() == time())
        )
        with suppress(CellError):
            if self._zone and fits_a_cell and in_zone(clock, self._zone).utcoffset() == moment.utcoffset():
                return clock
        return moment.isoformat()


def page(name: str, headers: list[str], rows: list[list[Value]]) -> Page:
    return Page(name, name, headers, rows)


def name_cell(name: str | None) -> str | None:
    return name and escaped(name)


def names_cell(names: Sequence[str]) -> str | None:
    return " + ".join(escaped(name, SEPARATORS) for name in names) or None


def filled(table: Mapping[str, Number | None] | None) -> dict[str, Number]:
    return {name: value for name, value in (table or {}).items() if value is not None}


def too_large_to_write() -> TableError:
    return TableError(TableFault("The request has more rows or cells than /import reads; keep it as JSON."))
