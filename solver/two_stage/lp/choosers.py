"""Chooses the next partial schedule within one interval, and how long it may run."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from solver.model.numeric import Floats
from solver.two_stage.lp.assignment import Candidate, assign
from solver.two_stage.lp.lanes import Lane
from solver.two_stage.lp.packing import pack

_WEIGHT_SCALE = 1 << 22  # the heaviest job's; OR-Tools' assignment overflows on much more
_PACKING_EFFORT = 300


class Preferences:
    """What makes a lane attractive, in whole numbers."""

    def __init__(self, lanes: Sequence[Lane], weights: Floats, staying: Floats, machines: int) -> None:
        self.lanes = lanes
        self.last_job = [-1] * machines
        scaled = 2 + np.round(weights / (weights.max() or 1) * _WEIGHT_SCALE)
        self._weights: list[int] = scaled.astype(np.int64).tolist()
        self._staying: list[int] = (1 + staying * _WEIGHT_SCALE).astype(np.int64).tolist()
        # More than all the machines' weights together.
        self.must = (machines + 1) * (max(self._weights) + max(self._staying))

    def of(self, lane: Lane) -> int:
        job = lane.job
        return self._weights[job] + (self._staying[job] if self.last_job[lane.machine] == job else 0)


class Chooser:
    """`loads` holds each lane's time left in the interval."""

    def __init__(self, preferences: Preferences, loads: dict[int, float]) -> None:
        self._preferences, self.loads = preferences, loads

    def choose(self, changed: Iterable[int]) -> tuple[list[int], float]:
        """The lanes to run and the longest they may. `changed` has the machines whose lanes have."""
        raise NotImplementedError

    def ran(self, time: float) -> None:
        """Takes note that the last choice ran for this long."""
        raise NotImplementedError


class CriticalChooser(Chooser):
    """Słowiński's conditions: whatever has as much load left as there is time left must run.

    They are prizes and not constraints, so that rounding can never leave the assignment without a solution.
    Where resources overlap they may not all be met, and the interval then overruns.
    """

    def __init__(
        self,
        preferences: Preferences,
        loads: dict[int, float],
        length: float,
        units: list[int],
        overlapping: bool,
    ) -> None:
        super().__init__(preferences, loads)
        self._units, self._overlapping = units, overlapping
        machines = len(preferences.last_job)
        self._on: list[list[int]] = [[] for _ in range(machines)]
        # Machines, resources and split jobs are alike: each has a load, and units that work it off.
        self._users: dict[int, list[int]] = {}
        totals: dict[int, float] = defaultdict(float)
        for index, load in loads.items():
            lane = preferences.lanes[index]
            self._on[lane.machine].append(index)
            self._users[index] = [lane.machine, *(machines + resource for resource in lane.needs)]
            if lane.split_job is not None:
                self._users[index].append(-1 - lane.split_job)
            for user in self._users[index]:
                totals[user] += load
        self._width = {user: units[user - machines] if user >= machines else 1 for user in totals}
        length = max(length, *(load / self._width[user] for user, load in totals.items()))
        self._spare = {user: self._width[user] * length - load for user, load in totals.items()}
        self._noise = 1e-12 * length
        self._prizes = dict.fromkeys(loads, 0)
        self._menus: list[list[Candidate]] = [[] for _ in range(machines)]
        self._idle: dict[int, int] = {}
        self._stale = True  # the menus, since the prizes changed
        self._find_critical()

    def choose(self, changed: Iterable[int]) -> tuple[list[int], float]:
        lanes, value, loads = self._preferences.lanes, self._preferences.of, self.loads
        for machine in range(len(self._menus)) if self._stale else changed:
            menu = [
                Candidate(value(lane) + self._prizes[index], lane.job, lane.needs, index)
                for index in self._on[machine]
                if index in loads and (lane := lanes[index]).job >= 0
            ]
            menu.sort(reverse=True)
            self._menus[machine] = menu
        self._stale = False
        if self._overlapping:
            choice = pack(self._menus, self._units, _PACKING_EFFORT)[0]
        else:
            choice = assign(self._menus, self._units)
        chosen = [candidate.key for candidate in choice if candidate]
        self._idle = idle = self._width.copy()
        for index in chosen:
            for user in self._users[index]:
                idle[user] -= 1
        longest = inf
        for user, spare in self._spare.items():
            if idle[user] and spare < longest * idle[user]:
                longest = spare / idle[user]
        return chosen, longest

    def ran(self, time: float) -> None:
        spare, critical = self._spare, False
        for user, idle in self._idle.items():
            if idle and user in spare:
                spare[user] -= idle * time
                critical = critical or spare[user] <= self._noise
        if critical:
            self._find_critical()

    def _find_critical(self) -> None:
        critical = {user for user, spare in self._spare.items() if spare <= self._noise}
        for user in critical:
            del self._spare[user]
        for index in self.loads:
            self._prizes[index] += self._preferences.must * len(critical.intersection(self._users[index]))
        self._stale = True


class ColumnChooser(Chooser):
    """Runs the partial schedules that column generation found, the heaviest first."""

    def __init__(
        self, preferences: Preferences, loads: dict[int, float], columns: dict[tuple[int, ...], float]
    ):
        super().__init__(preferences, loads)
        self._columns = columns
        self._current: tuple[int, ...] = ()

    def choose(self, changed: Iterable[int]) -> tuple[list[int], float]:
        lanes = self._preferences.lanes
        values = {index: self._preferences.of(lanes[index]) for index in self.loads if lanes[index].job >= 0}
        weight, self._current = max(
            ((sum(values.get(index, 0) for index in column), column) for column in self._columns),
            default=(0, ()),
        )
        if not weight:
            # What rounding left uncovered.
            self._current = ()
            return list(values)[:1], inf
        return [index for index in self._current if index in values], self._columns[self._current]

    def ran(self, time: float) -> None:
        if self._current:
            self._columns[self._current] -= time
            if self._columns[self._current] <= 0:
                del self._columns[self._current]
