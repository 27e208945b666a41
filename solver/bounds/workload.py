"""Prices turn a set of machines, with the resources that their work needs, into one machine.

The owners are the machines and the busiest resources, each with a price. On a machine, an operation pays for
its time there, its least set-up, and the units that both hold. It pays at least c_o, the least over its
machines, even if it is split. No owner collects more than its price while it is there. So any set of
operations ends no sooner than its earliest head, the time to collect its c_o, and its shortest tail.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.bounds.bound import Cause
from solver.model.numeric import Floats, Ints, sums
from solver.problem.arrays import Problem
from solver.problem.pairs import Pairs
from solver.problem.supply import Supply, edges_of

_BUSIEST_RESOURCES = 4
_SAMPLE = 30_000  # pairs, from which the prices are found
_SHARPNESSES = np.geomspace(10, 1000, 80)  # one for each step of the pricing
_FIRST_STRIDE, _STRIDES, _FASTER, _SLOWER = 0.2, (1e-5, 0.5), 1.3, 0.6  # of the logarithm of a price
_LEAST_ROOM = 1e-6  # of the makespan, so that an owner that is away has a finite price


@dataclass(frozen=True, eq=False)
class Workload:
    """Of `operations` that can run only on `machines`. A resource counts in parts of its capacity."""

    operations: Ints
    machines: Ints
    pairs: Pairs  # theirs, with the machines counted from 0
    heads: Floats  # no work on the operation starts sooner; its set-up may
    tails: Floats
    setups: Floats  # [pair]
    energy: Floats  # [resource, pair], for the work and the set-up
    spared: Floats  # [owner]: what it saves if each machine's first set-up is free
    spared_at_start: Floats  # [owner]: by how much the charges exceed the set-ups from time 0 on
    edges: Floats
    rates: Floats  # [owner, edge]: how much of it is there from that edge on
    causes: tuple[Cause, ...]  # [owner]
    prices: Floats  # [owner]; any are sound

    @classmethod
    def of(
        cls,
        problem: Problem,
        operations: Ints,
        heads: Floats,
        changeovers: tuple[Floats, Floats],
        guess: float,
    ) -> "Workload":
        """`heads` are those of all operations, and `changeovers` come from `least_setups`.

        The prices are the best for a makespan near `guess`.
        """
        pairs = problem.pairs.of(operations)
        machines, column = np.unique(pairs.machine, return_inverse=True)
        pairs = Pairs(pairs.first, column, pairs.time, pairs.whole, pairs.kind)
        setups, spared = changeovers[0][problem.pairs.numbers_of(operations)], changeovers[1][machines]
        busiest = _busiest(problem, pairs, setups, problem.setups.kind[machines])
        owners = [problem.machines[each] for each in machines.tolist()]
        edges = edges_of([*owners, *(problem.resources[each] for each in busiest)])
        up_by_owner = {owner: owner.units_at(edges) for owner in set(owners)}
        up = np.array([up_by_owner[owner] for owner in owners])
        energy, rates, all_spared = [], [*up], [*np.diag(spared)]
        causes = [Cause("machines", tuple(machines.tolist()))] * len(machines)
        for resource in busiest:
            capacity, by_kind = problem.capacities[resource], problem.units_of(resource)
            units, setter = by_kind[pairs.kind], by_kind[problem.setups.kind[machines]]
            # Of the demands for more than half of a resource only one is met at a time.
            for lot in {1, capacity // 2 + 1}:
                if (most := problem.most_units[resource, machines] // lot).any():
                    lots, there = capacity // lot, problem.resources[resource].units_at(edges) // lot
                    energy.append((units // lot * pairs.time + (setter // lot)[column] * setups) / lots)
                    rates.append(np.minimum(there, most @ up) / lots)
                    all_spared.append(setter // lot * spared / lots)
                    causes.append(Cause("resource", (resource,)))
        unpriced = cls(
            operations=operations,
            machines=machines,
            pairs=pairs,
            heads=heads[operations],
            tails=problem.tails[operations],
            setups=setups,
            energy=np.reshape(energy, (-1, len(column))),
            spared=np.sum(all_spared, axis=1),
            spared_at_start=np.array(all_spared) @ (problem.setups.first_family[machines] < 0),
            edges=edges,
            rates=np.array(rates),
            causes=tuple(causes),
            prices=np.ones(len(rates)),
        )
        return replace(unpriced, prices=unpriced._best_prices(guess))

    def supplied(self, times: Floats) -> Floats:
        """[owner, time]"""
        return np.array([Supply(self.edges, rates).until(times) for rates in self.rates])

    def room_until(self, makespan: float) -> Floats:
        """[owner]"""
        return self.supplied(np.array([makespan]))[:, 0] + _LEAST_ROOM * makespan

    def _best_prices(self, guess: float) -> Floats:
        count = len(self.machines)
        if len(self.rates) == 1:
            return np.ones(1)
        sample = np.arange(0, len(self.operations), 1 + len(self.setups) // _SAMPLE)
        pairs, own = self.pairs.of(sample), self.pairs.numbers_of(sample)
        times, energy = pairs.time + self.setups[own], self.energy[:, own]
        room = self.room_until(guess) + self.spared_at_start
        prices, strides, last = 1 / room, np.full(len(room), _FIRST_STRIDE), np.zeros(len(room))
        best, most = prices, 0.0
        for sharpness in _SHARPNESSES:
            prices = prices / (prices @ room)
            costs = times * prices[pairs.machine] + prices[count:] @ energy
            if (paid := pairs.least(costs).sum()) > most:
                best, most = prices, paid
            # Work spreads over the machines that are about as cheap, and prices follow the loads.
            shares = pairs.shares(costs, sharpness)
            loads = np.append(sums(pairs.machine, shares * times, count), energy @ shares)
            excess = loads / room / (prices @ loads) - 1
            if abs(excess).max() < _STRIDES[0]:
                break
            strides = (strides * np.where(np.sign(excess) == last, _FASTER, _SLOWER)).clip(*_STRIDES)
            last = np.sign(excess)
            prices = prices * np.exp(last * strides)
        scaled: Floats = best / (best @ self.rates[:, -1])
        return scaled

    @cached_property
    def pair_costs(self) -> Floats:
        costs: Floats = (self.pairs.time + self.setups) * self.prices[self.pairs.machine]
        return costs + self.prices[len(self.machines) :] @ self.energy

    @cached_property
    def costs(self) -> Floats:
        return self.pairs.least(self.pair_costs)

    @cached_property
    def supply(self) -> Supply:
        return Supply(self.edges, self.prices @ self.rates)

    def paid_by(self, costs: Floats, heads: Floats, lost: float = 0.0) -> Floats:
        """The soonest that work of these costs is done, if none of it starts before the heads.

        Its set-ups lie after the head too, but for the first on each machine. Counted from time 0 instead,
        only a machine that is set up for nothing has one free. `lost` goes unused after the head.
        """
        from_head = self.supply.until(heads) + lost - self.prices @ self.spared
        return self.supply.time_for(costs + np.maximum(from_head, -self.prices @ self.spared_at_start))

    def cause(self) -> Cause:
        """Set-ups if they are a third of the time, else the dearest: all the machines, or one resource."""
        chosen = self.pairs.cheapest(self.pair_costs)
        shares: dict[Cause, float] = defaultdict(float)
        for cause, share in zip(self.causes, self.prices * self.rates[:, -1], strict=True):
            shares[cause] += share
        setups = self.setups[chosen].sum() - self.spared_at_start[: len(self.machines)].sum()
        if 2 * setups >= self.pairs.time[chosen].sum():
            return Cause("setups")
        return max(shares, key=shares.__getitem__)


def _busiest(problem: Problem, pairs: Pairs, setups: Floats, setup_kinds: Ints) -> list[int]:
    if not problem.resources:
        return []
    count = len(problem.kinds)
    times = sums(pairs.kind, pairs.time / pairs.counts[pairs.operation], count)
    times += sums(setup_kinds[pairs.machine], setups / pairs.counts[pairs.operation], count)
    loads = np.zeros(len(problem.resources))
    for kind in np.flatnonzero(times).tolist():
        for resource, units in problem.kinds[kind]:
            loads[resource] += times[kind] * units / problem.capacities[resource]
    return [each for each in np.argsort(-loads, kind="stable")[:_BUSIEST_RESOURCES].tolist() if loads[each]]
