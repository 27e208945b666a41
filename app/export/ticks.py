"""Chooses the labels of the time axis."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from app.export.scale import Scale
from app.export.wall_clock import WallClock
from app.export.wording import day, rounded

_DAY = timedelta(days=1)
_CLOCK_STEPS = [
    *(timedelta(seconds=n) for n in (1, 5, 15, 30)),
    *(timedelta(minutes=n) for n in (1, 2, 5, 10, 15, 30)),
    *(timedelta(hours=n) for n in (1, 2, 3, 4, 6, 12)),
    *(timedelta(days=n) for n in (1, 2, 7, 14, 28, 91, 364, 3_640, 36_400, 364_000)),
]
_TICK_ROOM = 46
_DATE_ROOM = 92
# A tick that falls on the end of a fold, or just before a change of the clocks, may stand a little closer.
_SQUEEZE = 0.8


class Tick(NamedTuple):
    x: float
    label: str


def ticks(scale: Scale, clock: WallClock | None) -> list[Tick]:
    """At round times, and wherever time goes on after a fold."""
    if clock is None:
        return _number_ticks(scale)
    room, step = _TICK_ROOM, _clock_step(scale, clock, _TICK_ROOM)
    if step >= _DAY or (scale.folds and not days(scale, clock)):
        room, step = _DATE_ROOM, max(_DAY, _clock_step(scale, clock, _DATE_ROOM))
        form = "{0:%a} {0.day} {0:%b}" if step < 7 * _DAY else "{0.day} {0:%b %Y}"
    elif step < timedelta(hours=1):
        # Zoomed in this far, the day's own label is mostly out of sight.
        room, step = _DATE_ROOM, _clock_step(scale, clock, _DATE_ROOM)
        form = "{0:%a %H:%M}" if step >= timedelta(minutes=1) else "{0:%H:%M:%S}"
    else:
        form = "{0:%H:%M}"
    regular = [Tick(scale.x(time), form.format(shown)) for time, shown in _every(scale, clock, step)]
    resumed = [Tick(scale.x(time), form.format(clock.shows(time))) for time in _resumptions(scale)]
    return _spaced(resumed, regular, room)


def days(scale: Scale, clock: WallClock | None) -> list[Tick]:
    """Where each day begins, if there is room to name the days above finer ticks."""
    if clock is None or _clock_step(scale, clock, _TICK_ROOM) >= _DAY:
        return []
    beginnings = {clock.shows(time).date(): time for time in reversed([0, *_resumptions(scale)])}
    beginnings |= {shown.date(): time for time, shown in _every(scale, clock, _DAY) if time < scale.horizon}
    starts = sorted((scale.x(time), day(clock.shows(time))) for time in beginnings.values())
    edges = pairwise([*starts, (scale.right + _DATE_ROOM / 4, "")])
    found = [Tick(x, label if end - x > _SQUEEZE * _DATE_ROOM else "") for (x, label), (end, _) in edges]
    # Short working days may be too narrow for their names; the ticks are then dates.
    return [] if scale.folds and 2 * sum(bool(tick.label) for tick in found) < len(found) else found


def _resumptions(scale: Scale) -> list[float]:
    return [start for start, end in scale.open if end > start] if scale.folds else []


def _spaced(first: Iterable[Tick], second: Iterable[Tick], room: float) -> list[Tick]:
    """As many of `first` as have room, and as many of `second` as fit between them."""
    kept: list[Tick] = []
    for tick in (*first, *second):
        at = bisect_left(kept, tick)
        if all(abs(near.x - tick.x) >= _SQUEEZE * room for near in kept[max(0, at - 1) : at + 1]):
            kept.insert(at, tick)
    return kept


def _number_ticks(scale: Scale) -> list[Tick]:
    room = max(_TICK_ROOM, 28 + 7 * len(rounded(scale.horizon)))
    least = scale.time_in(room)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)
    regular = [
        Tick(scale.x(count * step), f"{count * step:,.12g}")
        for start, end in scale.open
        for count in range(math.ceil(start / step - 1e-9), int(end / step + 1e-9) + 1)
    ]
    return _spaced([Tick(scale.x(time), rounded(time)) for time in _resumptions(scale)], regular, room)


def _clock_step(scale: Scale, clock: WallClock, room: float) -> timedelta:
    least = clock.elapsed(scale.time_in(room))
    return next((step for step in _CLOCK_STEPS if step >= least), _CLOCK_STEPS[-1])


def _every(scale: Scale, clock: WallClock, step: timedelta) -> Iterator[tuple[float, datetime]]:
    """Outside the folds. Counted from a Monday's midnight, so that ticks fall on round times."""
    first = clock.shows(0)
    with suppress(OverflowError):  # the calendar ends
        monday = first.replace(hour=0, minute=0, second=0) - first.weekday() * _DAY
        for start, end in scale.open:
            shown = monday + (clock.shows(start) - monday) // step * step
            while (time := clock.time(shown)) < end or time == end == scale.horizon:
                if time >= start and clock.shows(time) == shown:  # not a time that daylight saving skips
                    yield time, shown
                shown += step
