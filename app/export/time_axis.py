"""Maps times to pixels, chooses the ticks, and writes times for people."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from app.contract.fields import TimeUnit
from app.export.wall_clock import WallClock

_SYMBOLS = {"second": "s", "minute": "min", "hour": "h"}
_DAY = timedelta(days=1)
_CLOCK_STEPS = [
    *(timedelta(seconds=n) for n in (1, 5, 15, 30)),
    *(timedelta(minutes=n) for n in (1, 2, 5, 10, 15, 30)),
    *(timedelta(hours=n) for n in (1, 2, 3, 6, 12)),
    *(timedelta(days=n) for n in (1, 2, 7, 14, 28, 91, 364, 3_640, 36_400, 364_000)),
]
_TICK_ROOM = 46
_DATE_ROOM = 92


class Tick(NamedTuple):
    x: float
    label: str


@dataclass(frozen=True)
class TimeAxis:
    """Time 0 is at `left`, and `horizon` at `right`."""

    left: float
    right: float
    horizon: float
    unit: TimeUnit
    clock: WallClock | None

    def x(self, time: float) -> float:
        return self.left + (self.right - self.left) * min(time, self.horizon) / self.horizon

    def length(self, time: float) -> str:
        return f"{_rounded(time)} {_SYMBOLS[self.unit]}"

    def moment(self, time: float) -> str:
        if self.clock is None:
            return _rounded(time)
        shown = self.clock.shows(time)
        return f"{_day(shown)} {shown:%H:%M}" + (f":{shown:%S}" if self.unit == "second" else "")

    def span(self, start: float, end: float) -> str:
        """Names the day once where both ends fall on it."""
        last = self.moment(end)
        if self.clock:
            last = last.removeprefix(f"{_day(self.clock.shows(start))} ")
        return f"{self.moment(start)} to {last}"

    @property
    def caption(self) -> str:
        return self.clock.zone_name if self.clock else f"{self.unit}s"

    @cached_property
    def ticks(self) -> list[Tick]:
        if self.clock is None:
            return self._number_ticks()
        step = self._clock_step(self.clock, _TICK_ROOM)
        if step >= _DAY:
            step = self._clock_step(self.clock, _DATE_ROOM)
            form = "{0:%a} {0.day} {0:%b}" if step < 7 * _DAY else "{0.day} {0:%b %Y}"
        elif step < timedelta(hours=1):
            # Zoomed in this far, the day's own label is mostly out of sight.
            step = self._clock_step(self.clock, _DATE_ROOM)
            form = "{0:%a %H:%M}" if step >= timedelta(minutes=1) else "{0:%H:%M:%S}"
        else:
            form = "{0:%H:%M}"
        return [Tick(x, form.format(shown)) for x, shown in self._every(self.clock, step)]

    @cached_property
    def days(self) -> list[Tick]:
        """Time 0 and each midnight, where the ticks are finer than days."""
        if self.clock is None or self._clock_step(self.clock, _TICK_ROOM) >= _DAY:
            return []
        days = {self.left: self.clock.shows(0), **dict(self._every(self.clock, _DAY))}
        edges = [*days, self.right + _DATE_ROOM / 4]
        return [
            Tick(x, _day(shown) if end - x > 0.8 * _DATE_ROOM else "")
            for (x, shown), end in zip(days.items(), edges[1:], strict=True)
        ]

    def _number_ticks(self) -> list[Tick]:
        room = max(_TICK_ROOM, 28 + 7 * len(_rounded(self.horizon)))
        least = self.horizon * room / (self.right - self.left)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
        times = [count * step for count in range(int(self.horizon / step + 1e-9) + 1)]
        return [Tick(self.x(time), f"{time:,.12g}") for time in times]

    def _clock_step(self, clock: WallClock, room: float) -> timedelta:
        least = clock.elapsed(self.horizon) * (room / (self.right - self.left))
        return next((step for step in _CLOCK_STEPS if step >= least), _CLOCK_STEPS[-1])

    def _every(self, clock: WallClock, step: timedelta) -> Iterator[tuple[float, datetime]]:
        """Counted from a Monday's midnight, so that ticks fall on round times."""
        first = clock.shows(0)
        with suppress(OverflowError):  # the calendar ends
            monday = first.replace(hour=0, minute=0, second=0) - first.weekday() * _DAY
            shown = monday + (first - monday) // step * step
            while (time := clock.time(shown)) <= self.horizon:
                if time >= 0 and clock.shows(time) == shown:  # not a time that daylight saving skips
                    yield self.x(time), shown
                shown += step


def _day(shown: datetime) -> str:
    return f"{shown:%a} {shown.day} {shown:%b}"


def _rounded(time: float) -> str:
    return f"{time:,.2f}".rstrip("0").rstrip(".") if time >= 1 else f"{time:.3g}"
