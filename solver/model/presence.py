"""How many units of a machine or a resource are there: calendar, downtime and time step together."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.limits import SHORTEST_SEGMENT
from solver.model.line import Line, Machine, Resource, Window
from solver.model.numeric import Floats
from solver.model.shifts import shift_spans

# Whole numbers: int64, or Python's own where a capacity is too large for that.
Units = NDArray[Any]

# An edge this near to a step lies on it.
_NOISE = 1e-7


@dataclass(frozen=True)
class Presence:
    """`units[k]` of `capacity` are there from `edges[k]` to the next edge. The first edge is -inf."""

    capacity: int
    edges: Floats
    units: Units

    def at(self, time: float) -> int:
        return int(self.units[self.edges.searchsorted(time, "right") - 1])

    @cached_property
    def shortages(self) -> tuple[Floats, Floats]:
        """The starts and ends of the spans in which any unit is away. No work fits between two of them."""
        short = self.units < self.capacity
        starts, ends = self.edges[short], np.append(self.edges[1:], inf)[short]
        apart = starts[1:] - ends[:-1] > SHORTEST_SEGMENT
        return np.append(starts[:1], starts[1:][apart]), np.append(ends[:-1][apart], ends[-1:])

    def whole_from(self, time: float) -> float:
        """The first moment from `time` on at which every unit is there."""
        starts, ends = self.shortages
        span = starts.searchsorted(time, "right") - 1
        return time if span < 0 else max(time, float(ends[span]))

    def absences(self, until: float) -> list[Window]:
        """From 0 to `until`, in order. `units` are those away, and None when all are."""
        starts, ends = np.maximum(self.edges, 0), np.minimum(np.append(self.edges[1:], inf), until)
        kept = (self.units < self.capacity) & (ends > starts)
        away = (self.capacity - units if units else None for units in self.units[kept].tolist())
        return list(map(Window, starts[kept].tolist(), ends[kept].tolist(), away))


class Presences:
    """The presence of a line's machines and resources, true up to `until`, each worked out when asked for."""

    def __init__(self, line: Line, until: float) -> None:
        self._line, self._until = line, until + (line.time_step or 0)
        self._machines = {machine.id: machine for machine in line.all_machines}
        self._resources = {resource.id: resource for resource in line.resources}
        self._calendars = {calendar.id: calendar for calendar in line.calendars}
        self._by_owner: dict[int, Presence] = {}
        self._by_times: dict[Hashable, Presence] = {}

    def machine(self, name: str) -> Presence:
        return self.of(self._machines[name])

    def resource(self, name: str) -> Presence:
        return self.of(self._resources[name])

    def of(self, owner: Machine | Resource) -> Presence:
        if id(owner) not in self._by_owner:
            times = (getattr(owner, "capacity", None), owner.calendar, tuple(owner.downtime))
            if times not in self._by_times:
                self._by_times[times] = self._work_out(owner)
            self._by_owner[id(owner)] = self._by_times[times]
        return self._by_owner[id(owner)]

    def is_pause(self, machine: str, resources: Sequence[str], start: float, end: float) -> bool:
        """Whether at every moment of the span the machine is down or one of the resources has units away."""
        owners = [self.machine(machine), *map(self.resource, resources)]
        while start < end:
            later = max(owner.whole_from(start) for owner in owners)
            if later == start:
                return False
            start = later
        return True

    def _work_out(self, owner: Machine | Resource) -> Presence:
        capacity = int(owner.capacity) if isinstance(owner, Resource) else 1
        kind = np.int64 if capacity < 2**40 else object
        if owner.calendar is None:
            on = np.array([-inf]), np.array([inf]), np.array([capacity], dtype=kind)
        else:
            calendar = self._calendars[owner.calendar]
            starts, ends, shifts = shift_spans(self._line, calendar, self._until)
            counted = isinstance(owner, Resource)
            crews = [s.units if counted and s.units is not None else capacity for s in calendar.shifts]
            on = starts, ends, np.array(crews, dtype=kind)[shifts]
        off = (
            np.array([window.start for window in owner.downtime], dtype=float),
            np.array([window.end for window in owner.downtime], dtype=float),
            np.array([window.units or capacity for window in owner.downtime], dtype=kind),
        )
        edges = np.unique(np.concatenate([[-inf], *on[:2], *off[:2]]))
        edges = edges[edges < inf]
        units = np.maximum(0, np.minimum(capacity, _covering(edges, *on)) - _covering(edges, *off))
        if self._line.time_step:
            edges, units = _worst_of_each_step(edges, units, self._line.time_step)
        changes = np.append(True, units[1:] != units[:-1])
        return Presence(capacity, edges[changes], units[changes])


def _covering(edges: Floats, starts: Floats, ends: Floats, units: Units) -> Units:
    """The units of the spans that cover each edge, added up."""
    changes = np.zeros(len(edges) + 1, dtype=units.dtype)
    np.add.at(changes, edges.searchsorted(starts), units)
    np.subtract.at(changes, edges.searchsorted(ends), units)
    return changes.cumsum()[:-1]


def _worst_of_each_step(edges: Floats, units: Units, step: float) -> tuple[Floats, Units]:
    steps = np.unique(np.concatenate([np.floor(edges[1:] / step), np.floor(edges[1:] / step) + 1]))
    noise = np.maximum(max(_NOISE, 1e-9 * step), 1e-15 * np.abs(steps * step))
    firsts = edges.searchsorted(steps * step + noise, "right") - 1
    beyond = edges.searchsorted((steps + 1) * step - noise, "right")
    # Every other result of `reduceat` is the minimum from a first to its beyond.
    least = np.minimum.reduceat(np.append(units, 0), np.column_stack([firsts, beyond]).ravel())[::2]
    return np.append(-inf, np.round(steps * step, 9)), np.append(units[:1], least)
