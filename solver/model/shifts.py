"""Turns weekly calendars into windows of elapsed time."""

from datetime import datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

from solver.model.line import WEEK, Calendar, Line, Window

SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_DAY = 86_400
_MOST_DAYS = 5 * 365 + 2


def zone_of(line: Line) -> tzinfo | None:
    if line.zone:
        return ZoneInfo(line.zone)
    return line.start.tzinfo if line.start else None


def day_length(line: Line) -> float:
    return _DAY / SECONDS[line.time_unit]


def longest_span(line: Line) -> float:
    """A plan on calendars ends within five years."""
    return _MOST_DAYS * day_length(line)


def shift_windows(line: Line, calendar: Calendar, until: float) -> list[Window]:
    """Every shift that touches the time from 0 to `until`, and a few around it, each with its `units`."""
    if line.start is None:
        return []
    zone, origin, unit = zone_of(line), line.start.timestamp(), SECONDS[line.time_unit]
    today, holidays = line.start.astimezone(zone).date(), set(calendar.holidays)
    hours = [(_minutes(shift.start), _minutes(shift.end), shift) for shift in calendar.shifts]
    windows = []
    for offset in range(-2, int(until / day_length(line)) + 3):
        if (day := today + timedelta(days=offset)) in holidays:
            continue
        # Adding to an aware time moves the wall clock, and fold 0 reads it in the offset before a change.
        midnight, weekday = datetime.combine(day, time(), zone), WEEK[day.weekday()]
        for first, last, shift in hours:
            if weekday in (shift.days or WEEK):
                start, end = (
                    ((midnight + timedelta(minutes=minutes)).timestamp() - origin) / unit
                    for minutes in (first, last if last > first else last + 1440)
                )
                if end > start:
                    windows.append(Window(start, end, shift.units))
    return windows


def _minutes(clock: str) -> int:
    hours, minutes = clock.split(":")[:2]
    return 60 * int(hours) + int(minutes)
