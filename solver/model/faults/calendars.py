"""Faults of the clock and the calendars."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from zoneinfo import ZoneInfo

from solver.model.errors import Fault
from solver.model.faults.values import is_count, quoted
from solver.model.limits import MAX_DATES, MAX_UNITS
from solver.model.line import WEEK, Calendar, Line, Shift
from solver.model.shifts import SECONDS

_CLOCK_TIME = re.compile(r"(([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)(:00)?")
# Five years from any of these can be counted in dates.
_YEARS = range(2, 9990)


def calendar_faults(line: Line) -> Iterator[Fault]:
    if line.time_unit not in SECONDS:
        yield Fault(("time_unit",), f"The time unit is {quoted(line.time_unit)}; use {', '.join(SECONDS)}.")
    if line.zone is not None and not _is_zone(line.zone):
        message = f"There is no zone {quoted(line.zone)}; use an IANA name, such as Europe/Berlin."
        yield Fault(("zone",), message)
    if line.start is not None and line.start.utcoffset() is None:
        yield Fault(("start",), f"The start {line.start.isoformat()} has no offset; give it one.")
    if line.calendars and (line.start is None or line.start.year not in _YEARS):
        message = (
            "Calendars need to know when time 0 is; give start, such as 2027-03-01T06:00:00+01:00, "
            f"in the years {_YEARS[0]} to {_YEARS[-1]}."
        )
        yield Fault(("start",), message)
    for index, calendar in enumerate(line.calendars):
        for path, fault in _own_faults(calendar):
            yield Fault(("calendars", index, *path), f"Calendar {quoted(calendar.id)} {fault}.")


def _is_zone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (LookupError, ValueError, OSError, TypeError, ImportError, RecursionError):
        return False
    # That file is whatever zone this computer is set to.
    return name != "localtime"


def _own_faults(calendar: Calendar) -> Iterator[Fault]:
    if not calendar.shifts:
        yield Fault(("shifts",), "has no shifts, so nothing on it could ever work; add one")
    for position, shift in enumerate(calendar.shifts):
        for path, fault in _shift_faults(shift):
            yield Fault(("shifts", position, *path), f"has a shift {fault}")
    for position, holiday in enumerate(calendar.holidays):
        if not _is_date(holiday):
            yield Fault(("holidays", position), f"has the holiday {quoted(holiday)}; use a datetime.date")


def _is_date(value: object) -> bool:
    return isinstance(value, date) and not isinstance(value, datetime)


def _shift_faults(shift: Shift) -> Iterator[Fault]:
    for field, clock in [("start", shift.start), ("end", shift.end)]:
        if not isinstance(clock, str) or not _CLOCK_TIME.fullmatch(clock):
            yield Fault((field,), f"with the {field} {quoted(clock)}; use a clock time from 00:00 to 24:00")
        elif field == "start" and clock.startswith("24"):
            yield Fault((field,), "that starts at 24:00; let it start at 00:00 on the next day")
    for position, day in enumerate(shift.days):
        if day not in WEEK:
            yield Fault(("days", position), f"on {quoted(day)}; use {', '.join(WEEK)}")
    if shift.dates and shift.days and set(shift.days) != set(WEEK):
        yield Fault(("dates",), "with both days and dates; make it two shifts, one for each")
    if len(shift.dates) > MAX_DATES:
        yield Fault(("dates",), f"on {len(shift.dates):,} dates; give it at most {MAX_DATES:,}")
    for position, each in enumerate(shift.dates):
        if not _is_date(each):
            yield Fault(("dates", position), f"on {quoted(each)}; use a datetime.date")
    if shift.units is not None and not is_count(shift.units, 0, MAX_UNITS):
        yield Fault(("units",), f"of {shift.units} units; use a whole number from 0 to {MAX_UNITS:,}")
