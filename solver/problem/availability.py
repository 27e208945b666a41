"""When machines are up, and how many units of a resource are there."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import inf

import numpy as np

from solver.model.limits import SHORTEST_SEGMENT, no_later, slack
from solver.model.line import Window
from solver.model.numeric import Floats
from solver.model.presence import Presence

Span = tuple[float, float]

MOST_UNITS = 2**50  # floats still count them exactly


@dataclass(frozen=True)
class Availability:
    """`units` exist, except from starts[w] to ends[w], when only left[w] do. A machine has one unit."""

    units: int
    starts: tuple[float, ...] = ()
    ends: tuple[float, ...] = ()
    left: tuple[int, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.units, self.starts, self.ends, self.left))

    @cached_property
    def edges(self) -> Floats:
        return np.array(self.starts + self.ends, dtype=float)

    @classmethod
    def until(cls, horizon: float, presence: Presence) -> "Availability":
        """Past the horizon nothing is away. That keeps bounds sound, and no plan may reach there."""
        units = min(presence.capacity, MOST_UNITS)
        starts = presence.edges.clip(0)
        ends = np.append(presence.edges[1:], inf).clip(max=horizon)
        short = (presence.units < presence.capacity) & (ends > starts + slack(0))
        if not short.any():
            return cls(units)
        starts, ends, left = starts[short], ends[short], np.minimum(presence.units[short], units - 1)
        # No segment fits into a gap this short.
        apart = (starts[1:] - ends[:-1] >= SHORTEST_SEGMENT) | (left[1:] != left[:-1])
        firsts, lasts = np.append(True, apart), np.append(apart, True)
        return cls(units, *(tuple(each.tolist()) for each in (starts[firsts], ends[lasts], left[firsts])))

    @classmethod
    def of(cls, capacity: int, downtime: Iterable[Window], usable: int = 1) -> "Availability":
        """Units beyond the `usable` ones make no difference and are not counted."""
        changes: Counter[float] = Counter()
        for window in downtime:
            if window.end - window.start > slack(0):
                changes[float(window.start)] -= window.units or capacity
                changes[float(window.end)] += window.units or capacity
        units, present = int(min(capacity, usable)), capacity
        shortages: list[tuple[float, float, int]] = []
        for start, end in pairwise(sorted(changes)):
            present += changes[start]
            left = int(max(0, present))
            if left >= units:
                continue
            # No segment fits into a gap this short.
            if shortages and shortages[-1][2] == left and start - shortages[-1][1] < SHORTEST_SEGMENT:
                start = shortages.pop()[0]
            shortages.append((start, end, left))
        return cls(units, *zip(*shortages, strict=True))

    def less(self, downtime: Sequence[Window], usable: int = MOST_UNITS) -> "Availability":
        if not downtime and usable >= self.units:
            return self
        own = map(Window, self.starts, self.ends, (self.units - left for left in self.left))
        return Availability.of(self.units, [*own, *downtime], usable)

    def units_at(self, times: Floats) -> Floats:
        """The units present just after each time."""
        if not self.starts:
            return np.full(len(times), float(self.units))
        starts, ends = self.edges.reshape(2, -1)
        window = starts.searchsorted(times, side="right") - 1
        short = (window >= 0) & (times < ends[window])
        return np.where(short, np.array(self.left, dtype=float)[window], float(self.units))

    def uptime_from(self, time: float) -> Span:
        """A machine's first stretch of uptime at or after `time`."""
        window = bisect_right(self.ends, time)
        if window < len(self.starts) and self.starts[window] - time < SHORTEST_SEGMENT:
            time = self.ends[window]
            window += 1
        return time, self.starts[window] if window < len(self.starts) else inf

    def run(self, time: float, duration: float) -> list[Span]:
        """The stretches in which a machine does `duration` of work from `time` on, pausing while down."""
        if not self.starts:
            return [(time, time + duration)]
        spans: list[Span] = []
        while True:
            start, stop = self.uptime_from(time)
            if no_later(start + duration, stop):
                return [*spans, (start, start + max(duration, SHORTEST_SEGMENT))]
            spans.append((start, stop))
            time, duration = stop, duration - (stop - start)

    def latest_start(self, end: float, duration: float) -> float:
        """The latest time at which a machine can start `duration` of work and be done by `end`."""
        window = bisect_right(self.starts, end) - 1
        while window >= 0 and end - duration < self.ends[window] - slack(end):
            duration -= max(0.0, end - self.ends[window])
            end = self.starts[window]
            window -= 1
        return end - duration
