"""Times and shares as a planner says them."""

from contextlib import suppress
from datetime import UTC, date, timedelta

from solver.model.line import WEEK, Line
from solver.model.shifts import SECONDS, zone_of

_MINUTE, _HOUR, _DAY = 60, 3600, 86_400
_UNITS = (("d", _DAY, "h", _HOUR), ("h", _HOUR, "min", _MINUTE), ("min", _MINUTE, "s", 1))
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAYS_BY_NAME = 6  # from the start on, a weekday alone is clear
_DAYS_WITHOUT_YEAR = 300


class Words:
    def __init__(self, line: Line) -> None:
        self._line, self._seconds, self._zone = line, SECONDS[line.time_unit], zone_of(line)

    def duration(self, time: float) -> str:
        """In its two largest units, such as 2 d 3 h."""
        return _in_units(time * self._seconds, 0)

    def hours(self, time: float) -> str:
        """For working time, in which a day is not 24 hours: 51 h 20 min."""
        return _in_units(time * self._seconds, 1)

    def moment(self, time: float) -> str:
        """ "Wed 10:00"; after the first days "Wed 10 Mar 10:00"; and without a `start`, "minute 600"."""
        return self._on_the_clock(time) or f"{self._line.time_unit} {_number(time)}"

    def at(self, time: float) -> str:
        """`moment` after a verb."""
        return self._on_the_clock(time) or f"at {self.moment(time)}"

    def _on_the_clock(self, time: float) -> str | None:
        if (start := self._line.start) is None:
            return None
        with suppress(OverflowError):
            elapsed = timedelta(seconds=round(time * self._seconds))
            shown = (start.astimezone(UTC) + elapsed).astimezone(self._zone)
            day = WEEK[shown.weekday()].title() if 0 <= elapsed.days < _DAYS_BY_NAME else day_name(shown)
            year = f" {shown.year}" if abs(elapsed.days) > _DAYS_WITHOUT_YEAR else ""
            seconds = f":{shown.second:02}" if self._seconds == 1 else ""
            return f"{day}{year} {shown.hour:02}:{shown.minute:02}{seconds}"
        return None


def day_name(day: date) -> str:
    """In English, whatever the locale."""
    return f"{WEEK[day.weekday()].title()} {day.day} {_MONTHS[day.month - 1]}"


def percent(value: float) -> str:
    if value < 0.01:
        return "under 0.01%"
    return f"{value:,.0f}%" if value >= 10 else f"{value:.2g}%"


def _in_units(seconds: float, largest: int) -> str:
    for large, size, small, step in _UNITS[largest:]:
        if seconds >= size - 0.5:
            whole, rest = divmod(round(seconds / step), size // step)
            return f"{whole:,} {large} {rest} {small}" if rest else f"{whole:,} {large}"
    return f"{seconds:.2g} s" if seconds >= 0.001 else "under 0.001 s"


def _number(value: float) -> str:
    return f"{value:,.3f}".rstrip("0").removesuffix(".")
