"""Longer hours: the dated shifts that add overtime, or one more day, to a calendar."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from solver.model.instance import Instance
from solver.model.limits import MAX_DATES
from solver.model.line import Calendar, Shift
from solver.model.shifts import SECONDS, clock_seconds, days_worked

AddedShifts = Mapping[str, tuple[Shift, ...]]

OVERTIME_HOURS = 2
_DAY = 24 * 60
_DAYS_BACK = 60  # in which the working day before a closed one is looked for


class _Span(NamedTuple):
    """In minutes on the plant's clocks, from the midnight before the plan's start."""

    start: int
    end: int
    shift: Shift


class Hours:
    """Of one calendar, on the days of a plan that ends at `until`."""

    def __init__(self, line: Instance, calendar: Calendar, until: float) -> None:
        assert line.start is not None
        self._today = line.start.astimezone(line.time_zone).date()
        midnight = datetime.combine(self._today, time())
        self._now, self._end = (
            (instant.astimezone(line.time_zone).replace(tzinfo=None) - midnight) / timedelta(minutes=1)
            for instant in (line.start, line.start + timedelta(seconds=until * SECONDS[line.time_unit]))
        )
        self._last_day = int(self._end // _DAY)
        worked = days_worked(calendar, self._date(-_DAYS_BACK), _DAYS_BACK + self._last_day + 3)
        self._by_day: dict[int, list[_Span]] = {}
        for row, column in zip(*(each.tolist() for each in worked.nonzero()), strict=True):
            day, shift = row - _DAYS_BACK, calendar.shifts[column]
            start, end = (day * _DAY + clock_seconds(each) // 60 for each in (shift.start, shift.end))
            self._by_day.setdefault(day, []).append(_Span(start, end + _DAY * (end <= start), shift))

    def overtime(self) -> tuple[Shift, ...]:
        """The crew of each day's last shift stays on, but not beyond the start of another."""
        dates: dict[tuple[str, str, int | None], list[date]] = defaultdict(list)
        for day, spans in self._by_day.items():
            start = max(span.end for span in spans)
            around = (span for near in range(day - 1, day + 3) for span in self._by_day.get(near, ()))
            end = min([start + 60 * OVERTIME_HOURS, *(span.start for span in around if span.end > start)])
            if end > max(start, self._now) and start < self._end:
                crews = [span.shift.units for span in spans if span.end == start]
                units = None if None in crews else sum(filter(None, crews))
                dates[_clock(start), _clock(end), units].append(self._date(start // _DAY))
        return tuple(
            Shift(start, end, units=units, dates=tuple(days[first : first + MAX_DATES]))
            for (start, end, units), days in dates.items()
            for first in range(0, len(days), MAX_DATES)
        )

    def extra_day(self) -> tuple[Shift, ...]:
        """On the first day without a shift whose hours would fall within the plan."""
        for day in range(self._last_day + 1):
            if day in self._by_day:
                continue
            model = next((each for each in range(day, -_DAYS_BACK - 1, -1) if each in self._by_day), day)
            spans, later = self._by_day.get(model, []), (day - model) * _DAY
            if any(self._now < span.end + later and span.start + later < self._end for span in spans):
                dates = (self._date(day),)
                return tuple(Shift(s.start, s.end, units=s.units, dates=dates) for _, _, s in spans)
        return ()

    def _date(self, day: int) -> date:
        return self._today + timedelta(days=day)


def _clock(minutes: int) -> str:
    return f"{minutes % _DAY // 60:02}:{minutes % 60:02}"


def with_shifts(line: Instance, added: AddedShifts) -> Instance:
    """Raises `InvalidInputError` where that takes a calendar beyond a limit."""
    calendars: Sequence[Calendar] = [
        replace(each, shifts=(*each.shifts, *added.get(each.id, ()))) for each in line.calendars
    ]
    return replace(line, calendars=calendars)
