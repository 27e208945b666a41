"""What keeps work from a machine at each moment of a plan: absences, and other jobs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Literal, NamedTuple

import numpy as np

from solver.model.line import Machine, Resource
from solver.model.numeric import Bools, Floats
from solver.model.presence import Presence, Presences
from solver.model.schedule import Schedule
from solver.problem.availability import MOST_UNITS

DelayKind = Literal[
    "work", "release", "wait", "after", "down", "closed", "setup", "machine", "resource", "held"
]
Needs = tuple[tuple[str, int], ...]  # resources, each with its units


class Reason(NamedTuple):
    """`is_resource` tells a resource from a machine of the same id."""

    kind: DelayKind
    id: str | None = None
    is_resource: bool = False


class Obstacle(NamedTuple):
    """`edges` are the times at which it arises and ends, in turn. After an odd number it stays for ever."""

    reason: Reason
    edges: Floats

    @classmethod
    def where(cls, reason: Reason, times: Floats, stands: Bools) -> "Obstacle":
        """`stands` holds from each of the times to the next."""
        return cls(reason, times[stands != np.append(False, stands[:-1])])

    def since(self, times: Floats) -> Floats:
        """When it arose, for the moment just after each time; inf where it does not stand."""
        passed = self.edges.searchsorted(times, "right")
        return np.where(passed % 2, self.edges[passed - 1], inf)


class Obstacles:
    """Those of one plan, each worked out when it is first asked for. None is empty."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, instance = schedule, schedule.instance
        self._presences = Presences(instance, schedule.makespan)
        self._machines = {machine.id: machine for machine in instance.all_machines}
        self._resources = {resource.id: resource for resource in instance.resources}
        self._of_needs: dict[tuple[str, int], list[Obstacle]] = {}
        self._variants: list[Machine | Resource] = []  # kept alive, as `Presences` knows owners by `id()`

    def of_machine(self, name: str, starts: Floats, ends: Floats) -> list[Obstacle]:
        """`starts` and `ends` are those of its work and its set-ups."""
        times, used = _usage(starts, ends, np.ones(len(starts)))
        busy = Obstacle.where(Reason("machine", name), times, used > 0)
        return _standing([*self._absences(self._machines[name], 1), busy])

    def of_need(self, name: str, units: int) -> list[Obstacle]:
        if (name, units) not in self._of_needs:
            resource = self._resources[name]
            presence, (changes, used) = self._presences.of(resource), _usage(*self._holdings(name))
            times = np.union1d(presence.edges, changes)
            free = _units_at(presence, times) - np.append(0, used)[changes.searchsorted(times, "right")]
            busy = Obstacle.where(Reason("resource", name, True), times, free < units)
            self._of_needs[name, units] = _standing([*self._absences(resource, units), busy])
        return self._of_needs[name, units]

    def absences(self, name: str, units: int | None) -> list[Obstacle]:
        """Of that many units of a resource, or with None of a machine."""
        owner = self._machines[name] if units is None else self._resources[name]
        return _standing([*self._absences(owner, units or 1)])

    def _absences(self, owner: Machine | Resource, units: int) -> Iterator[Obstacle]:
        if not owner.downtime and owner.calendar is None:
            return
        self._variants += [replace(owner, downtime=()), replace(owner, calendar=None)]
        presences = [self._presences.of(each) for each in (owner, *self._variants[-2:])]
        times = np.unique(np.concatenate([each.edges for each in presences]))
        lacking, closed, down = (_units_at(each, times) < units for each in presences)
        is_resource = isinstance(owner, Resource)
        yield Obstacle.where(Reason("down", owner.id, is_resource), times, down | (lacking & ~closed))
        yield Obstacle.where(Reason("closed", owner.id, is_resource), times, closed)

    def _holdings(self, name: str) -> tuple[Floats, Floats, Floats]:
        starts, ends, units = np.array(self._held[name], dtype=float).reshape(-1, 3).T
        return starts, ends, units

    @cached_property
    def _held(self) -> dict[str, list[float]]:
        """By resource: the start, the end and the units of each piece that holds it, in one flat list."""
        instance, held = self._schedule.instance, defaultdict[str, list[float]](list)
        routings = instance.routings
        for job, stage, machine, start, end in self._schedule.segments:
            if (operation := routings[job][stage - 1]).resources or operation.demands:
                for name, units in operation.units_on(machine).items():
                    held[name] += start, end, units
        for _, _, machine, start, end in self._schedule.setups:
            for name in instance.setup_resources(machine):
                held[name] += start, end, 1
        return held


def _standing(obstacles: Sequence[Obstacle]) -> list[Obstacle]:
    return [obstacle for obstacle in obstacles if len(obstacle.edges)]


def _units_at(presence: Presence, times: Floats) -> Floats:
    """A capacity may be too large for a float, and no demand comes near the cap."""
    units = presence.units[presence.edges.searchsorted(times, "right") - 1]
    return np.asarray(np.minimum(units, MOST_UNITS), dtype=float)


def _usage(starts: Floats, ends: Floats, units: Floats) -> tuple[Floats, Floats]:
    """The times at which pieces start or end, and the units in use from each."""
    times, places = np.unique(np.append(starts, ends), return_inverse=True)
    return times, np.bincount(places, np.append(units, -units), len(times)).cumsum().astype(float)
