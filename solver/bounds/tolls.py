"""Higher charges for set-ups than `changeovers.py` gives, from multipliers that a bound can tune.

Tolls. Many operations may have their cheapest way in from the same one, which only one of them can follow.
So let it cost a toll d_a ≥ 0 to come from family a, and give each operation of a its toll back. Along a
machine's sequence that cancels, but for the toll of the state at time 0 and the refund of the last operation.
So the set-ups take at least the sum of (cheapest way in, with its toll) − (own toll), less the first toll.
Work that may be split can come back any number of times and would collect each time, so it has no toll.

Shares. A family that comes to a machine at all is changed to once, before any of its work there. Its
operations may be charged any shares of that which add up to 1, so the most goes to those that do come.

These are the duals of an assignment and a fixed-charge relaxation. Any values are sound.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from solver.bounds.ascent import Ascent
from solver.bounds.workload import Workload
from solver.model.limits import tolerance
from solver.model.numeric import Floats, Ints, sums
from solver.problem.arrays import Problem

MOST_WAYS = 250_000  # from one family to another on a machine, in all the layers
_NOISE = 0.02  # of an operation, in a toll's gradient
_SHARES_PACE, _LEAST_SHARE = 3.0, 1e-4


class Charges(NamedTuple):
    """As the fields of a `Workload`, for each layer. No pair's time and charge are below 0 together."""

    setups: Floats  # [layer, pair]
    spared: Floats  # [layer, machine]
    spared_at_start: Floats  # [layer, machine]


def ways_of(problem: Problem, workload: Workload) -> int:
    """The size of one layer of tolls, or 0 where the centre has no set-ups."""
    if (problem.setups.rule_of[workload.machines] < 0).all():
        return 0
    count, widest = _Places(problem, workload).shape
    return count * widest * (widest + 1)


class _Places:
    """The families on each machine of a work centre, in arrays of [machine, family] that are filled up."""

    def __init__(self, problem: Problem, workload: Workload) -> None:
        pairs, count = workload.pairs, problem.setups.to.shape[1]
        keys = pairs.machine * count + problem.families[workload.operations[pairs.operation]]
        keys, places = np.unique(keys, return_inverse=True)
        machines, families = np.divmod(keys, count)
        sizes = np.bincount(machines)
        self.shape = len(sizes), int(sizes.max())
        self.is_taken = np.arange(self.shape[1]) < sizes[:, None]
        self.families: list[Ints] = np.split(families, sizes.cumsum()[:-1])  # [machine]
        self._of_pair = np.flatnonzero(self.is_taken)[places]

    def least(self, values: Floats) -> Floats:
        """[machine, family] from [pair]"""
        least = np.full(self.is_taken.size, inf)
        np.minimum.at(least, self._of_pair, values)
        return least.reshape(self.shape)

    def totals(self, values: Floats) -> Floats:
        """[layer, machine, family] from [layer, pair]"""
        places = self._of_pair + self.is_taken.size * np.arange(len(values))[:, None]
        return sums(places.ravel(), values.ravel(), self.is_taken.size * len(values)).reshape(-1, *self.shape)

    def by_pair(self, values: Floats) -> Floats:
        """[layer, pair] from [layer, machine, family]"""
        return values.reshape(len(values), -1)[:, self._of_pair]


class Tolls:
    """Of one work centre, in independent layers. The state at time 0 comes after each machine's families."""

    def __init__(self, problem: Problem, workload: Workload, layers: int = 1) -> None:
        self._workload, self._places = workload, _Places(problem, workload)
        operations, places = workload.operations[workload.pairs.operation], self._places
        self._is_charged, self._one_stay = ~problem.running[operations], problem.one_stay[operations]
        self._changes, self._same = _setup_times(problem, workload, places)
        self._ways, self._too_long, self._no_way = self._changes, np.zeros(len(operations)), 0.0

        between, load = self._changes[:, :, :-1], problem.fastest[workload.operations].sum()
        self._usual = min(np.median(between[between < inf]), load) / 2 if (between < inf).any() else 0.0
        self._has_toll = np.ones((len(between), between.shape[1] + 1), bool)
        self._has_toll[:, :-1] = places.least(self._one_stay.astype(float)) == 1
        self.tolls = np.zeros((layers, *self._has_toll.shape))
        self.shares = np.ones((layers, len(operations)))
        # A start that is free would be everyone's cheapest way in.
        ways_in, is_free = between.min(axis=2), ~self._changes[:, :, -1].any(axis=1, where=places.is_taken)
        self.tolls[:, :, -1] = is_free * ways_in.max(axis=1, where=ways_in < inf, initial=0).clip(max=load)
        self._ascent = Ascent(self.tolls.shape)
        self.work = 120 + self._changes.size * layers / 300 + self.shares.size / 15

    def keep_within(self, makespan: float) -> None:
        """From now on the charges hold only for plans that end by then. What none can have is made dear."""
        workload, places, latest = self._workload, self._places, makespan + tolerance(makespan)
        heads, tails = workload.heads[workload.pairs.operation], workload.tails[workload.pairs.operation]
        lengths = workload.pairs.time * self._one_stay
        before = np.pad(places.least(heads + lengths), ((0, 0), (0, 1)))
        spans = before[:, None, :] + self._changes + places.least(lengths + tails)[:, :, None]
        self._ways, self._no_way = np.where(spans > latest, inf, self._changes), makespan
        self._too_long = np.where(heads + lengths + tails > latest, makespan, 0.0)

    def charges(self) -> Charges:
        places, refunds = self._places, self.tolls[:, :, :-1]
        ways = self._ways + self.tolls[:, :, None, :]
        self._sources = ways.argmin(axis=3)
        change = np.take_along_axis(ways, self._sources[..., None], 3)[..., 0]
        # A family with no way in never comes, so any charge is sound.
        self._has_way = change < inf
        change = np.where(self._has_way, change, self._no_way)
        self._stays = self._same + refunds < change
        each = np.where(self._stays, self._same + refunds, change)
        self.shares /= places.by_pair(places.totals(self.shares))
        setups = places.by_pair(each - refunds) + self.shares * places.by_pair(change - each)
        setups = setups * self._is_charged + self._too_long
        # An operation with a toll comes once at most, so what it is charged too much can be given back.
        self._excess = (-self._workload.pairs.time - setups).clip(0)
        excess = places.totals(self._excess).sum(axis=2)
        dearest = change.max(axis=2, where=places.is_taken, initial=0)
        return Charges(setups + self._excess, dearest + excess, self.tolls[:, :, -1] + excess)

    def adapt(self, use: Floats, pace: float) -> None:
        """To the [layer, pair] share of each operation that went there at the last `charges`.

        A toll rises where more come from a family than went to it.
        """
        places, use = self._places, np.where(self._excess > 0, 1.0, use) * self._is_charged
        arrivals = np.where(self._stays, places.totals(use * self.shares), places.totals(use))
        firsts = np.arange(0, self.tolls.size, self.tolls.shape[2]).reshape(*self.tolls.shape[:2], 1)
        leaving = sums((firsts + self._sources).ravel(), (arrivals * self._has_way).ravel(), self.tolls.size)
        surplus = leaving.reshape(self.tolls.shape)
        surplus[:, :, :-1] -= arrivals
        surplus[:, :, -1] -= 1
        step = pace * self._usual * self._ascent.direction(surplus, _NOISE)
        self.tolls = (self.tolls + step).clip(0) * self._has_toll
        self.shares = (self.shares * np.exp(_SHARES_PACE * pace * use)).clip(_LEAST_SHARE)


def _setup_times(problem: Problem, workload: Workload, places: _Places) -> tuple[Floats, Floats]:
    """[machine, to, from] for a change of family, and [machine, family] within one; inf if it cannot be."""
    (count, widest), pairs = places.shape, workload.pairs
    changes, same = np.full((count, widest, widest + 1), inf), np.full(places.shape, inf)
    from_start = np.zeros(len(pairs.time))
    for column, (machine, own) in enumerate(zip(workload.machines.tolist(), places.families, strict=True)):
        times = problem.setups.times(machine, own[None, :], own[:, None])
        same[column, : len(own)] = times.diagonal()
        np.fill_diagonal(times, inf)
        changes[column, : len(own), : len(own)] = times
        if not workload.heads.min():  # or else the first set-up may be over before any work arrives
            here = pairs.machine == column
            operations = workload.operations[pairs.operation[here]]
            from_start[here] = problem.setups.first_times(machine, operations, problem.families[operations])
    changes[:, :, -1] = places.least(from_start)
    same[places.totals(np.ones((1, len(from_start))))[0] < 2] = inf
    return changes, same
