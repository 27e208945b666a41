"""Turns weekly calendars into windows of elapsed time."""

from collections.abc import Hashable, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from solver.model.errors import Fault, InvalidInputError
from solver.model.limits import MAX_SHIFT_EDGES
from solver.model.line import WEEK, Calendar, Line, Machine, Resource, Shift, Window
from solver.model.numeric import Floats, Ints
from solver.model.zones import load_zone

SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_DAY = 86_400
_MOST_DAYS = 5 * 365 + 2


def zone_of(line: Line) -> tzinfo | None:
    if line.zone:
        return load_zone(line.zone)
    return line.start.tzinfo if line.start else None


def day_length(line: Line) -> float:
    return _DAY / SECONDS[line.time_unit]


def longest_span(line: Line) -> float:
    """A plan on calendars ends within five years."""
    return _MOST_DAYS * day_length(line)


def is_on_calendars(line: Line) -> bool:
    return bool(_on_calendars(line))


def _on_calendars(line: Line) -> list[Machine | Resource]:
    owners: tuple[Machine | Resource, ...] = (*line.machines, *line.stage2_machines, *line.resources)
    return [owner for owner in owners if owner.calendar is not None]


def shift_windows(line: Line, calendar: Calendar, until: float) -> list[Window]:
    """Every shift that touches the time from 0 to `until`, and a few around it, each with its `units`."""
    starts, ends, shifts = shift_spans(line, calendar, until)
    units = (calendar.shifts[shift].units for shift in shifts.tolist())
    return list(map(Window, starts.tolist(), ends.tolist(), units))


def shift_spans(line: Line, calendar: Calendar, until: float) -> tuple[Floats, Floats, Ints]:
    """`shift_windows` as arrays: the starts, the ends, and the place of each among the calendar's shifts."""
    assert line.start is not None
    _refuse_too_many_edges(line, min(until, longest_span(line)))
    zone = zone_of(line)
    first = datetime.combine(line.start.astimezone(zone).date(), time(), zone) - timedelta(days=2)

    count = int(min(until, longest_span(line)) / day_length(line)) + 5
    days, shifts = days_worked(calendar, first.date(), count).nonzero()

    hours = np.array([(clock_seconds(s.start), clock_seconds(s.end)) for s in calendar.shifts]).reshape(-1, 2)
    hours[:, 1] += _DAY * (hours[:, 1] <= hours[:, 0])
    wall = _DAY * days[:, None] + hours[shifts]
    # Only on a day in which the clocks change does a time have another offset than its midnight.
    at_midnight = _offsets_at_midnight(first, count + 3)
    day_of = (wall // _DAY).astype(np.intp)
    offsets, changing = at_midnight[day_of], at_midnight[day_of] != at_midnight[day_of + 1]
    offsets[changing] = [_offset(first, seconds) for seconds in wall[changing].tolist()]

    elapsed = wall - (offsets - at_midnight[0]) + (first.timestamp() - line.start.timestamp())
    starts, ends = (elapsed / SECONDS[line.time_unit]).T
    exists = ends > starts
    return starts[exists], ends[exists], shifts[exists]


def days_worked(calendar: Calendar, first: date, count: int) -> NDArray[np.bool_]:
    """By day from `first` on, and by shift."""

    def rows(dates: Sequence[date]) -> list[int]:
        return [row for each in dates if 0 <= (row := (each - first).days) < count]

    weekly = np.array([[day in _weekdays(shift) for shift in calendar.shifts] for day in WEEK], dtype=bool)
    worked = weekly[(first.weekday() + np.arange(count)) % len(WEEK)]
    worked[rows(calendar.holidays)] = False
    for column, shift in enumerate(calendar.shifts):
        worked[rows(shift.dates), column] = True
    return worked


def _weekdays(shift: Shift) -> Sequence[str]:
    return () if shift.dates else shift.days or WEEK


def _offset(first: datetime, wall_seconds: float) -> float:
    # Adding to an aware time moves the wall clock, and fold 0 reads it in the offset before a change.
    return ((first + timedelta(seconds=wall_seconds)).utcoffset() or timedelta()).total_seconds()


def _offsets_at_midnight(first: datetime, days: int) -> Floats:
    """Hundreds of owners may ask for the same five years. A caller's own kind of zone may have no hash."""
    work_out = _daily_offsets if isinstance(first.tzinfo, Hashable) else _daily_offsets.__wrapped__
    return work_out(first.date(), first.tzinfo, days)


@lru_cache(maxsize=4)
def _daily_offsets(first: date, zone: tzinfo | None, days: int) -> Floats:
    midnight = datetime.combine(first, time(), zone)
    return np.array([_offset(midnight, _DAY * day) for day in range(days)])


def _refuse_too_many_edges(line: Line, until: float) -> None:
    """Of the whole line, before the first calendar is unrolled. Owners with the same times count once."""
    weeks = until / day_length(line) / len(WEEK)
    owners = _on_calendars(line)
    most_shifts = max(len(calendar.shifts) for calendar in line.calendars)
    if 2 * weeks * len(WEEK) * most_shifts * len(owners) <= MAX_SHIFT_EDGES:
        return
    worked: dict[str | None, float] = {
        each.id: sum(
            weeks * len(_weekdays(shift)) + min(len(shift.dates), weeks * len(WEEK)) for shift in each.shifts
        )
        for each in line.calendars
    }
    distinct = {(owner.calendar, getattr(owner, "capacity", None), tuple(owner.downtime)) for owner in owners}
    if 2 * sum(worked[calendar] for calendar, _, _ in distinct) > MAX_SHIFT_EDGES:
        message = (
            f"Up to time {until:.10g}, shifts start and end more than {MAX_SHIFT_EDGES:,} times on "
            "all machines and resources together; use fewer shifts or plan a shorter time."
        )
        raise InvalidInputError([Fault(("calendars",), message)])


def clock_seconds(clock: str) -> int:
    hours, minutes = clock.split(":")[:2]
    return 3600 * int(hours) + 60 * int(minutes)
