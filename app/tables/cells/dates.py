"""Reads dates and clock times, and places them in a time zone."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
from typing import get_args

from app.tables.faults import CellError, quoted
from app.tables.options import DateOrder
from app.tables.units import plain

_MONTHS = [
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
]
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# `mar` is Tuesday in French and Spanish, but is left to March.
_WEEKDAYS = (
    "(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son|lun|mer|jeu|ven|dim|mie|jue|vie|sab|dom)[a-z]*"
    "|mo|di|mi|do|fr|sa|so|mardi|martes"
)
_WRITTEN = re.compile(
    rf"(?:(?:{_WEEKDAYS})\.?,? )?"
    r"(?P<first>\d{1,4}|[a-z]{3,9})(?P<mark>[-/. ]) ?"
    r"(?P<second>\d{1,2}|[a-z]{3,10})\.?[-/., ] ?(?P<third>\d{1,4})"
    r"(?:(?:t|,? +)(?P<clock>\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(?P<half>[ap]m)?"
    r" ?(?P<offset>z|utc|[+-]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_COMPACT = re.compile(r"(20\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])")
YEARS = range(1970, 2200)
_LONGEST = 60


def _written(cell: object) -> re.Match[str] | None:
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    return _WRITTEN.fullmatch(plain(cell).replace(" de ", " "))


def compact_date(number: float) -> date | None:
    """20270304, as SAP and older systems write the day."""
    with suppress(ValueError):
        if parts := _COMPACT.fullmatch(str(number)):
            return date(*map(int, parts.groups()))
    return None


def looks_like_date(cell: object) -> bool:
    return isinstance(cell, date) or bool(_written(cell))


def is_whole_day(cell: object) -> bool:
    """A date with no time of day."""
    written = _written(cell)
    return not written["clock"] if written else type(cell) is date


def _readings(written: re.Match[str]) -> dict[str, date]:
    """The day under each order that gives a real one."""
    parts = written.group("first", "second", "third")
    readings = {}
    for order in get_args(DateOrder):
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        months = [n for n, names in enumerate(_MONTHS, 1) if month.isalpha() and f" {month}" in f" {names}"]
        with suppress(ValueError):
            full_year = int(year) + (2000 if len(year) == 2 else 0)
            if full_year in YEARS:
                readings[order] = date(full_year, months[0] if len(months) == 1 else int(month), int(day))
    return readings


def _at_clock(day: date, written: re.Match[str]) -> datetime:
    hours, _, rest = (written["clock"] or "0:00").partition(":")
    hour = int(hours)
    if written["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if written["half"] == "pm" else 0)
    if hour == 24 and not rest.strip("0:"):
        day, hour = day + timedelta(days=1), 0
    offset = (written["offset"] or "").replace("utc", "z").upper()
    return datetime.combine(day, time.fromisoformat(f"{hour:02}:{rest}{offset}"))


class Dates:
    """`03/04/2027` is read only if the caller, or another date of the file, says which is the month."""

    def __init__(self, texts: Iterable[str], order: DateOrder | None) -> None:
        self._stated = order
        self._possible = set(get_args(DateOrder))
        for text in set(texts):
            if (written := _written(text)) and self._depends_on_order(written):
                self._possible &= set(_readings(written)) or self._possible

    @staticmethod
    def _depends_on_order(written: re.Match[str]) -> bool:
        return len(written["first"]) <= 2 and written["second"].isdecimal()

    def read(self, cell: object, near: datetime | None = None) -> datetime:
        """Without a zone unless the cell has an offset. `near` tells a year of two digits from a day."""
        if isinstance(cell, datetime) and cell.year in YEARS:
            return cell
        if isinstance(cell, date) and cell.year in YEARS:
            return datetime.combine(cell, time())
        if written := _written(cell):
            with suppress(ValueError):
                if written["offset"] and len(written["first"]) == 4:
                    return datetime.fromisoformat(written[0].upper())
            day = self._day(written, near)
            with suppress(ValueError):
                if day:
                    return _at_clock(day, written)
        raise CellError(f"{quoted(cell)} is not a date and time; write one such as 2027-03-04 14:30.")

    def _day(self, written: re.Match[str], near: datetime | None) -> date | None:
        readings = _readings(written)
        if not readings or not self._depends_on_order(written):
            return next(iter(readings.values()), None)
        if self._stated:
            if self._stated not in readings:
                message = f"{quoted(written[0])} is not a date with the {_ORDER_NAMES[self._stated]}."
                raise CellError(message, "date_order")
            return readings[self._stated]
        if written["mark"] == "." and "dmy" in self._possible:
            return readings.get("dmy")  # no country writes the month first with dots
        readings = {order: day for order, day in readings.items() if order in self._possible} or readings
        if near:
            readings = {
                order: day for order, day in readings.items() if abs(day.year - near.year) < 2
            } or readings
        if len(days := set(readings.values())) == 1:
            return days.pop()
        choices = " or ".join(
            f"{day.day} {day:%B %Y} ({_ORDER_NAMES[order]})" for order, day in readings.items()
        )
        raise CellError(f"{quoted(written[0])} may be {choices}; set the date order.", "date_order")


def in_zone(moment: datetime, zone: tzinfo | None) -> datetime:
    """Refuses a clock time that a change of daylight saving skips or repeats."""
    if moment.tzinfo:
        return moment
    if zone is None:
        raise CellError(f"{moment:%Y-%m-%d %H:%M} has no offset from UTC; set the time zone.", "time_zone")
    placed = moment.replace(tzinfo=zone)
    if placed.utcoffset() != placed.replace(fold=1).utcoffset():
        raise CellError(
            f"The clocks of {zone} change at {moment:%Y-%m-%d %H:%M}, so that time comes twice or never; "
            f"write it with its offset, such as {placed.isoformat(timespec='minutes')}."
        )
    return placed
