"""What each job costs in each interval, at given prices."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.model.budget import Budget
from solver.model.numeric import Floats, Ints
from solver.two_stage.lp.allocation import Prices
from solver.two_stage.lp.intervals import Intervals
from solver.two_stage.view import TwoStage

# Keeps inf × 0 from being NaN, and lets the fastest of several free machines win.
_ALMOST_FREE = 1e-200
_CELLS_AT_ONCE = 1_000_000


class Offers(NamedTuple):
    """Each job's cheapest way through stage 1. The cost is inf where it has none."""

    interval: Ints
    cost: Floats
    relaxed_cost: Floats  # with its release rounded down


class Pricer:
    def __init__(self, problem: TwoStage, intervals: Intervals, budget: Budget) -> None:
        self._problem, self._intervals, self._budget = problem, intervals, budget
        self._down = np.where(intervals.up > 0, _ALMOST_FREE, np.inf)
        self._blocked = np.where((intervals.units == 0) @ problem.kind_uses.T > 0, np.inf, 0.0)

    def offers(self, times: Floats, prices: Prices, rank: Callable[[Floats, Floats], Floats]) -> Offers:
        """`rank(costs, noise)` orders a job's intervals; both are [interval, job], the noise in (0, 1)."""
        problem, intervals = self._problem, self._intervals
        machine_prices = prices.machines + self._down
        kind_prices = prices.resources @ problem.kind_uses.T + self._blocked
        each = np.arange(len(intervals.lengths))[:, None]
        step = 1 + _CELLS_AT_ONCE // len(each)
        parts = []
        for begin in range(0, problem.size, step):
            jobs = slice(begin, min(problem.size, begin + step))
            extra = kind_prices[:, problem.kinds[jobs]]
            for (job, interval), price in prices.jobs.items():
                if begin <= job < jobs.stop:
                    extra[interval, job - begin] += price
            extra[(each < intervals.first_relaxed[jobs]) | (each >= intervals.stop[jobs])] = np.inf
            costs = np.full(extra.shape, np.inf)
            for machine, own in enumerate(times[jobs].T):
                self._budget.check(20 + extra.size / 200)
                np.minimum(costs, (extra + machine_prices[:, machine, None]) * own, out=costs)
            relaxed = costs.min(axis=0)
            costs[each < intervals.first[jobs]] = np.inf
            numbers = np.arange(begin, jobs.stop)
            noise = ((each + 1) * (numbers * 7919 + 13) * 31 % 1009 + 0.5) / 1009
            chosen = rank(costs, noise).argmin(axis=0)
            parts.append((chosen, costs[chosen, numbers - begin], relaxed))
        return Offers(*map(np.concatenate, zip(*parts, strict=True)))

    def machine_costs(self, times: Floats, prices: Prices, job: Ints, interval: Ints) -> Floats:
        """[entry, machine] costs of the given jobs in the given intervals."""
        problem = self._problem
        extra = (prices.resources[interval] * problem.kind_uses[problem.kinds[job]]).sum(axis=1)
        if prices.jobs:
            extra += [prices.jobs.get(key, 0.0) for key in zip(job.tolist(), interval.tolist(), strict=True)]
        costs: Floats = times[job] * (prices.machines[interval] + self._down[interval] + extra[:, None])
        return costs
