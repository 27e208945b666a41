"""Prices turn a stage into one machine, as in `surrogate`, but with set-ups, demands and unequal testers.

The owners are the stage's machines and its busiest resources, each with a price. On a machine, a job pays for
its time there, its least set-up, and the units that both hold. It pays at least c_j, the least over the
machines, even if it is split. No owner collects more than its price while it is there.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from solver.bounds.bound import Bound, Cause
from solver.bounds.changeovers import least_setups
from solver.model.numeric import Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.supply import Supply

_BUSIEST_RESOURCES = 4
_SAMPLE = 30_000  # pairs of a job and a machine, from which the prices are found
_PRICING_STEPS = 80


@dataclass(frozen=True, eq=False)
class Workload:
    """Of the `jobs` that have work at one stage. A resource counts in parts of its capacity."""

    jobs: Ints
    heads: Floats  # no work on the job starts sooner; its set-up may
    tails: Floats  # from its end here to its end on the line
    times: Floats  # [job, machine]
    setups: Floats  # [job, machine]
    energy: Floats  # [resource, job, machine], for the work and the set-up
    spared: Floats  # [owner, machine]: what one free set-up on that machine saves
    unset: Floats  # [machine]: 1 if its first set-up is free
    edges: Floats
    rates: Floats  # [owner, edge]: how much of it is there from that edge on
    causes: tuple[Cause, ...]  # [owner]
    guess: float  # of the makespan, to price for

    @classmethod
    def of(cls, problem: Problem, stage: int, arrivals: Floats, guess: float) -> "Workload":
        """`arrivals` are the earliest ends at stage 1."""
        if stage == 1:
            jobs, machines, first, times = np.arange(problem.size), problem.machines, 0, problem.times
            heads, tails = problem.releases, problem.waits + problem.stage2_times
        else:
            jobs, machines, first = (
                np.flatnonzero(problem.stage2_times),
                problem.testers,
                len(problem.machines),
            )
            times, heads, tails = problem.test_times[jobs], arrivals + problem.waits, 0 * arrivals
        setups, spared = least_setups(problem, jobs, times, first)
        edges = np.unique(np.concatenate([[0.0], *(each.starts + each.ends for each in {*machines})]))
        edges = np.union1d(edges, problem.downtime_edges) if stage == 1 else edges
        up = np.array([machine.units_at(edges) for machine in machines])
        energy, rates, all_spared = [], [*up], [*np.diag(spared)]
        causes = [Cause("machines" if stage == 1 else "stage2")] * len(machines)
        for resource, units, setter in _busiest(problem, setups) if stage == 1 else ():
            # Of the demands for more than half of a resource only one is met at a time.
            capacity = problem.capacities[resource]
            for lot in {1, capacity // 2 + 1}:
                if (most := np.maximum(units.max(axis=0), setter) // lot).any():
                    lots = capacity // lot
                    energy.append(
                        (units // lot * np.where(times < inf, times, 0) + setter // lot * setups) / lots
                    )
                    rates.append(
                        np.minimum(problem.resources[resource].units_at(edges) // lot, most @ up) / lots
                    )
                    all_spared.append(setter // lot * spared / lots)
                    causes.append(Cause("resource", resource))
        unset = (problem.setups.first_family[first:][: len(machines)] < 0).astype(float)
        return cls(
            jobs, heads[jobs], tails[jobs], times, setups, np.reshape(energy, (-1, *times.shape)),
            np.array(all_spared), unset, edges, np.array(rates), tuple(causes), guess,
        )  # fmt: skip

    def supplied(self, times: Floats) -> Floats:
        """[owner, time]"""
        return np.array([Supply(self.edges, rates).until(times) for rates in self.rates])

    @cached_property
    def prices(self) -> Floats:
        """Those that nearly maximise the bound. Any would be sound."""
        stride, count = 1 + self.times.size // _SAMPLE, self.times.shape[1]
        if len(self.rates) == 1:
            return np.ones(1)
        times, energy = (self.times + self.setups)[::stride], self.energy[:, ::stride]
        finite, flat = np.where(times < inf, times, 0), energy.reshape(len(energy), times.size)
        room = self.supplied(np.array([self.guess]))[:, 0] + self.spared @ self.unset + 1e-6 * self.guess
        prices, steps, last = 1 / room, np.full(len(room), 0.2), np.zeros(len(room))
        best, most = prices, 0.0
        for sharpness in np.geomspace(10, 1000, _PRICING_STEPS):
            prices = prices / (prices @ room)
            costs = times * prices[:count] + (prices[count:] @ flat).reshape(times.shape)
            least = costs.min(axis=1, keepdims=True)
            if least.sum() > most:
                best, most = prices, least.sum()
            # Jobs spread over the machines that are about as cheap, and prices follow the loads.
            shares = np.exp((sharpness * (1 - costs / least)).clip(-50))
            shares /= shares.sum(axis=1, keepdims=True)
            loads = np.append((shares * finite).sum(axis=0), flat @ shares.ravel())
            signs = np.sign(loads / room - prices @ loads)
            steps, last = (steps * np.where(signs == last, 1.3, 0.6)).clip(1e-5, 0.5), signs
            prices = prices * np.exp(signs * steps)
        scaled: Floats = best / (best @ self.rates[:, -1])
        return scaled

    @cached_property
    def pair_costs(self) -> Floats:
        """[job, machine]"""
        count = self.times.shape[1]
        costs: Floats = (self.times + self.setups) * self.prices[:count]
        return costs + np.tensordot(self.prices[count:], self.energy, 1)

    @cached_property
    def costs(self) -> Floats:
        costs: Floats = self.pair_costs.min(axis=1)
        return costs

    @cached_property
    def _supply(self) -> Supply:
        return Supply(self.edges, self.prices @ self.rates)

    def paid_by(self, costs: Floats, heads: Floats) -> Floats:
        """The soonest that jobs of these costs are done, if none of their work starts before the heads.

        Their set-ups lie after the head too, but for the first on each machine. Counted from time 0 instead,
        only a machine that is set up for nothing has one free.
        """
        supply, spared = self._supply, self.prices @ self.spared
        return supply.time_for(costs + np.maximum(supply.until(heads) - spared.sum(), -spared @ self.unset))

    def bound(self) -> Bound:
        """Over the jobs with the latest heads, and over those with the longest tails."""
        value = 0.0
        for order in (np.argsort(-self.heads, kind="stable"), np.argsort(-self.tails, kind="stable")):
            heads, tails = (np.minimum.accumulate(each[order]) for each in (self.heads, self.tails))
            value = max(value, (self.paid_by(self.costs[order].cumsum(), heads) + tails).max())
        return Bound(float(value), self._cause())

    def _cause(self) -> Cause:
        """Set-ups if they are a third of the time, else the dearest: all the machines, or one resource."""
        chosen = np.arange(len(self.jobs)), self.pair_costs.argmin(axis=1)
        shares: dict[Cause, float] = defaultdict(float)
        for cause, share in zip(self.causes, self.prices * self.rates[:, -1], strict=True):
            shares[cause] += share
        setups = self.setups[chosen].sum() - self.spared[: len(self.unset)].diagonal() @ self.unset
        if 2 * setups >= self.times[chosen].sum():
            return Cause("setups")
        return max(shares, key=shares.__getitem__)


def _busiest(problem: Problem, setups: Floats) -> list[tuple[int, Floats, Floats]]:
    """Resources, each with its units by job and machine, and by machine for a set-up."""
    count = len(problem.machines)
    setters = np.zeros((len(problem.resources), count))
    for machine, needs in enumerate(problem.setups.needs[:count]):
        setters[list(needs), machine] = 1
    loads = setters @ setups.sum(axis=0)
    for time, demands in zip(problem.fastest.tolist(), problem.demands, strict=True):
        for resource, row in demands:
            loads[resource] += time * sum(row)
    busiest = np.argsort(-loads / problem.capacities, kind="stable")[:_BUSIEST_RESOURCES].tolist()
    units = {resource: np.zeros(problem.times.shape) for resource in busiest}
    for job, demands in enumerate(problem.demands):
        for resource, row in demands:
            if resource in units:
                units[resource][job] = row
    return [(resource, units[resource], setters[resource]) for resource in busiest]
