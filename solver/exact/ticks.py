"""Time in whole ticks, and what the calendars let a piece of work do in each period."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import groupby, pairwise
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from solver.model.limits import slack
from solver.model.numeric import Bools
from solver.problem.arrays import Problem
from solver.problem.availability import Availability

MOST_TICKS = 10**9  # keeps CP-SAT's sums far from overflow
_MOST_CELLS = 40
_MOST_WINDOWS = 150
_MOST_UNITS = 10**6

Span = tuple[int, int]
Spans = tuple[Span, ...]
Units = tuple[tuple[int, int], ...]  # resources, each with its units


class Mode(NamedTuple):
    """Work that holds `units` on some machine. From its start to its end, it is in one of three states."""

    units: Units
    blocked: Spans
    shared: Spans  # it can go on, but may pause, as some unit is away
    held: tuple[Spans, ...]  # it must go on; for each resource, joined across times when nothing can use that


class Ticks:
    """The calendars until `horizon`. Where no tick divides them, times round to the safe side for a plan.

    With `overtime`, so many stays may go on past the horizon. Nothing is away there, and work that may pause
    holds no resource. That only relaxes the line, and any plan can close up to end by `end`.
    """

    def __init__(self, problem: Problem, horizon: float, overtime: int = 0) -> None:
        self._problem = problem
        # A milestone may be released after all work has ended.
        length = max(horizon, problem.releases.max()) + overtime * _longest_turn(problem)
        granularity = problem.granularity or 0.0
        self.is_exact = length < granularity * MOST_TICKS
        self.size = granularity if self.is_exact else length / 1e6
        spare = 0 if self.is_exact else 4 * problem.size
        self.end = self.up(length) + spare
        owners = (*problem.machines, *problem.resources)
        goes_on = problem.horizon < inf or any(each.ends and each.ends[-1] > horizon for each in owners)
        self.horizon = self.up(horizon) + spare if goes_on else self.end
        self.down = [_joined(self._windows(each)) for each in problem.machines]
        holders = (problem.machines[each] for each in np.flatnonzero(problem.most_units.any(axis=0)))
        edges = {
            edge
            for each in (*holders, *problem.resources)
            for window in self._windows(each)
            for edge in window
        }
        self.periods = list(pairwise(sorted({0, self.horizon, *edges})))
        up, self._left = (
            np.array([self._units(each) for each in group], dtype=np.intp).reshape(-1, len(self.periods))
            for group in (problem.machines, problem.resources)
        )
        self._up = up > 0
        self._in_use = (problem.most_units @ up > 0) & (self._left > 0)

    @classmethod
    def unless_too_many(cls, problem: Problem, horizon: float, overtime: int = 0) -> "Ticks | None":
        """None where the calendars or the capacities are too much for CP-SAT."""
        windows = (bisect_right(each.starts, horizon) for each in (*problem.machines, *problem.resources))
        if max(windows) > _MOST_WINDOWS or max(problem.capacities, default=0) > _MOST_UNITS:
            return None
        ticks = cls(problem, horizon, overtime)
        return ticks if len(ticks.periods) <= 2 * _MOST_WINDOWS else None

    def up(self, time: float) -> int:
        return ceil((time - slack(time)) / self.size)

    def floor(self, time: float) -> int:
        return floor((time + slack(time)) / self.size)

    def units_at(self, resource: int, tick: int) -> int:
        return int(self._left[resource, bisect_right(self.periods, (tick, inf)) - 1])

    def away(self, resource: int) -> list[tuple[Span, int]]:
        """The units that are missing, in the periods in which the others can be used."""
        missing = (self._problem.capacities[resource] - self._left[resource]) * self._in_use[resource]
        return [
            (period, units) for period, units in zip(self.periods, missing.tolist(), strict=True) if units
        ]

    def mode(self, machine: int, units: Units, *, pauses: bool) -> Mode:
        if not units:
            return Mode((), self.down[machine], (), ())
        able, full = self._up[machine].copy(), np.ones(len(self.periods), dtype=bool)
        for resource, count in units:
            able &= self._left[resource] >= count
            full &= self._left[resource] == self._problem.capacities[resource]
        blocked = _joined(self.periods[at] for at in np.flatnonzero(~able))
        if not pauses:
            return Mode(units, blocked, (), (((0, self.end),),) * len(units))
        shared = [self.periods[at] for at in np.flatnonzero(able & ~full)]
        if sum(stop - start for start, stop in shared) <= _MOST_CELLS:
            shared = [(cell, cell + 1) for period in shared for cell in range(*period)]
        return Mode(units, blocked, tuple(shared), tuple(self._held(able & full, each) for each, _ in units))

    def _held(self, going: Bools, resource: int) -> Spans:
        """All work that reaches across a time of no use holds the resource just before it, so it fits."""
        periods = np.flatnonzero(self._in_use[resource]).tolist()
        if going[periods].all():
            return ((0, self.horizon),)
        runs = (list(run) for goes, run in groupby(periods, going.item) if goes)
        return tuple((self.periods[run[0]][0], self.periods[run[-1]][1]) for run in runs)

    def _windows(self, owner: Availability) -> list[Span]:
        last = self.horizon * self.size
        windows = (window for window in zip(owner.starts, owner.ends, strict=True) if window[0] < last)
        return [(self.floor(start), min(self.up(end), self.horizon)) for start, end in windows]

    def _units(self, owner: Availability) -> list[int]:
        starts = np.array([start for start, _ in self.periods])
        units = np.full(len(starts), owner.units)
        for window, left in zip(self._windows(owner), owner.left, strict=False):
            inside = slice(*starts.searchsorted(window))
            units[inside] = units[inside].clip(max=left)
        return list(units)


def _longest_turn(problem: Problem) -> float:
    """The most time that a stay takes with its set-up and its wait, if nothing is in their way."""
    parts = (problem.pairs.time, problem.waits, problem.setups.all_times)
    return problem.step + sum(float(part[part < inf].max(initial=0)) for part in parts)


def _joined(spans: Iterable[Span]) -> Spans:
    result: list[Span] = []
    for start, stop in spans:
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], stop)
        elif start < stop:
            result.append((start, stop))
    return tuple(result)


def union(*groups: Spans) -> Spans:
    """Of spans that do not overlap."""
    return _joined(sorted(span for group in groups for span in group))


def outside(windows: Spans, start: int, stop: int) -> Spans:
    edges = [start, *(min(max(start, edge), stop) for window in windows for edge in window), stop]
    return _joined(zip(edges[::2], edges[1::2], strict=True))
