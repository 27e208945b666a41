"""Calendars and downtime as one list of windows for each machine and resource."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.model.instance import Instance
from solver.model.line import Machine, Resource, Window
from solver.model.shifts import shift_windows
from solver.problem.steps import up_to_step


class Absences:
    """Past `horizon` a calendar takes nothing away. That keeps bounds sound, and no plan may reach there."""

    def __init__(self, instance: Instance, horizon: float) -> None:
        self._instance, self._horizon = instance, horizon
        self._shifts: dict[str, list[Window]] = {}
        self._known: dict[object, Sequence[Window]] = {}

    def of(self, owner: Machine | Resource) -> Sequence[Window]:
        step = self._instance.time_step
        if owner.calendar is None and not step:
            return owner.downtime
        capacity = owner.capacity if isinstance(owner, Resource) else None
        if (key := (owner.calendar, tuple(owner.downtime), capacity)) not in self._known:
            off = [] if owner.calendar is None else self._off_shift(owner.calendar, capacity)
            windows = _disjoint([*off, *owner.downtime], capacity or 1)
            self._known[key] = _outward(windows, step) if step and windows else windows
        return self._known[key]

    def _off_shift(self, name: str, capacity: int | None) -> list[Window]:
        if name not in self._shifts:
            calendar = next(each for each in self._instance.calendars if each.id == name)
            self._shifts[name] = shift_windows(self._instance, calendar, self._horizon)
        units = capacity or 1
        arriving: Counter[float] = Counter({0.0: 0, self._horizon: 0})
        for shift in self._shifts[name]:
            count = units if capacity is None or shift.units is None else shift.units
            arriving[min(max(0.0, shift.start), self._horizon)] += count
            arriving[min(max(0.0, shift.end), self._horizon)] -= count
        present, off = 0, []
        for start, end in pairwise(sorted(arriving)):
            if (present := present + arriving[start]) < units:
                off.append(Window(start, end, units - present))
        return off


def _disjoint(windows: list[Window], capacity: int) -> list[Window]:
    leaving: Counter[float] = Counter()
    for window in windows:
        leaving[window.start] += window.units or capacity
        leaving[window.end] -= window.units or capacity
    away, result = 0, []
    for start, end in pairwise(sorted(leaving)):
        if away := away + leaving[start]:
            result.append(Window(start, end, min(away, capacity)))
    return result


def _outward(windows: list[Window], step: float) -> list[Window]:
    """Each step lacks what its worst moment lacks."""
    starts = -up_to_step(-np.array([window.start for window in windows], dtype=float), step) + 0.0
    ends = up_to_step(np.array([window.end for window in windows], dtype=float), step)
    edges = np.union1d(starts, ends)
    away = [0] * len(edges)
    for window, first, stop in zip(
        windows, edges.searchsorted(starts), edges.searchsorted(ends), strict=True
    ):
        for at in range(first, stop):
            away[at] = max(away[at], window.units or 1)
    return [
        Window(*span, units) for span, units in zip(pairwise(edges.tolist()), away, strict=False) if units
    ]
