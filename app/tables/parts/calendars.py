"""Reads the sheets `shifts` and `holidays` into calendars."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial

from app.tables.cells.dates import looks_like_date
from app.tables.cells.names import Names, as_names, as_text
from app.tables.cells.numbers import clock_seconds
from app.tables.columns.table import Table
from app.tables.faults import CellError, TableError, TableFault, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context, Json, given
from app.tables.units import plain

WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

_DAY_NAMES = [
    "monday montag lundi lunes",
    "tuesday dienstag mardi martes",
    "wednesday mittwoch mercredi miercoles",
    "thursday donnerstag jeudi jueves",
    "friday freitag vendredi viernes",
    "saturday samstag samedi sabado",
    "sunday sonntag dimanche domingo",
]
_RANGE = re.compile(r"(\w+)\.? ?(?:-|–|\.\.| to | bis | a | au ) ?(\w+)\.?")
_UNNAMED = "shifts"
_MOST_SHIFTS = 20_000
_MOST_HOLIDAYS = 200_000
_LONGEST_CLOSURE_DAYS = 366


def read_calendars(shifts: Table | None, holidays: Sequence[Table], context: Context) -> list[Json]:
    calendars: dict[str, Json] = {}
    if shifts and len(shifts.rows) > _MOST_SHIFTS:
        raise TableError(TableFault(f"The sheet has more than {_MOST_SHIFTS:,} rows.", shifts.sheet))
    for row in shifts.rows if shifts else ():
        if shifts and (name := _calendar_of(shifts, row)):
            if name not in calendars:
                context.origins.add(("calendars", len(calendars)), shifts, row, "calendar")
                calendars[name] = {"id": name, "shifts": [], "index": len(calendars)}
            own = calendars[name]
            context.origins.add(("calendars", own["index"], "shifts", len(own["shifts"])), shifts, row)
            own["shifts"].append(_shift(shifts, row, context))
    for table in holidays:
        if table.rows and calendars:
            _add_holidays(table, calendars, context.of(table))
        elif table.rows:
            context.report.warn("Holidays drop shifts, so without a sheet of shifts they are left out")
    return [{field: value for field, value in own.items() if field != "index"} for own in calendars.values()]


def _calendar_of(shifts: Table, row: Row) -> str | None:
    if "calendar" not in shifts.columns:
        return _UNNAMED
    return shifts.read(row, "calendar", as_text, if_empty="name the calendar that the shift belongs to")


def _shift(table: Table, row: Row, context: Context) -> Json:
    days = table.read(row, "days", _as_days)
    dates = table.read(row, "dates", partial(_as_dates, context.of(table)))
    if days and dates:
        table.fault(row, "dates", "The shift has days of the week too; keep one or the other.")
    return given(
        days=days,
        dates=dates,
        start=table.read(row, "start", _as_clock, if_empty="write when the shift starts, such as 06:00"),
        end=table.read(row, "end", _as_clock, if_empty="write when the shift ends, such as 14:00"),
        units=context.units(table, row, "units"),
    )


def _as_clock(cell: Cell) -> str:
    seconds = clock_seconds(cell.upper() if isinstance(cell, str) else cell)
    if seconds is None or seconds % 60 or not 0 <= seconds <= 86_400:
        raise CellError(f"{quoted(cell)} is not a time of day; write one such as 06:00.")
    return "{:02}:{:02}".format(*divmod(int(seconds) // 60, 60))


def _as_days(cell: Cell) -> list[str]:
    """`mon-fri`, `sat + sun`, `Mo, Mi`. A range may pass the weekend, as `sun-thu` does."""
    days = []
    for part in map(plain, as_names(cell)[:50]):
        if span := _RANGE.fullmatch(part[:40]):
            first, last = map(_day, span.groups())
            days += [(first + offset) % 7 for offset in range((last - first) % 7 + 1)]
        else:
            days += map(_day, part.split()[:50])
    return [WEEK[day] for day in dict.fromkeys(days)]


def _as_date(context: Context, cell: Cell) -> date:
    with suppress(ValueError):
        return date.fromisoformat(str(cell))
    return context.moments.dates.read(cell, near=context.moments.start).date()


def _as_dates(context: Context, cell: Cell) -> list[str]:
    """One date, or a list such as `2027-03-06 + 2027-03-13`."""
    parts: Sequence[Cell] = as_names(cell) if isinstance(cell, str) and not looks_like_date(cell) else [cell]
    if not parts:
        raise CellError(f"{quoted(cell)} holds no date; write one such as 2027-03-06.")
    return [str(_as_date(context, part)) for part in parts]


def _day(word: str) -> int:
    word = word.removesuffix(".")
    days = [day for day, names in enumerate(_DAY_NAMES) if f" {word}" in f" {names}"]
    # As two letters they are German, though the French Sunday and the Spanish one begin so too.
    days = {"di": [1], "do": [3]}.get(word, days)
    if len(word) < 2 or len(days) != 1:
        raise CellError(f"{quoted(word)} is not a day of the week; write days such as mon-fri or sat + sun.")
    return days[0]


def _add_holidays(table: Table, calendars: dict[str, Json], context: Context) -> None:
    names, left = Names(calendars, context.report), _MOST_HOLIDAYS
    as_day = partial(_as_date, context)

    def as_owner(cell: Cell) -> str:
        return names.choose(as_text(cell), "a calendar of the sheet 'shifts'")

    for row in table.rows:
        owner, first = (
            table.read(row, "calendar", as_owner),
            table.read(row, "date", as_day, if_empty="write the day"),
        )
        if first is None:
            continue
        length = ((table.read(row, "until", as_day) or first) - first).days + 1
        if not 1 <= length <= _LONGEST_CLOSURE_DAYS:
            table.fault(row, "until", "The last day must be within a year after the first.")
            continue
        days = [str(first + timedelta(days=offset)) for offset in range(length)]
        for name in [owner] if owner else calendars:
            if (left := left - length) < 0:
                raise TableError(TableFault(f"There are more than {_MOST_HOLIDAYS:,} holidays.", table.sheet))
            calendars[name].setdefault("holidays", []).extend(days)
