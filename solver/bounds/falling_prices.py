"""A strong bound on the tardiness: prices that fall with time, and each job buys what suits it best.

Give each machine, tester and resource a price that never rises. In a valid schedule the jobs together pay no
more than all that is there is worth. So its tardiness is at least Σ_j (tardiness + payment of j) less that
worth, and each term is at least the least that the job could achieve by itself.

As prices fall, a job that ends at C pays least if it does everything as late as it can: its test just before
C, and stage 1 just before its wait, both at the speed of its fastest machine and at each moment's cheapest.
Pauses, splits and earlier set-ups only cost more. Any such prices are sound. Gradient steps find good ones.

The bound is a difference of sums that can be far larger than it, so their possible rounding is taken off.
"""

from math import inf

import numpy as np

from solver.bounds.workload import Workload
from solver.model.budget import Budget
from solver.model.limits import float_error, no_later, slack
from solver.model.numeric import Floats, Ints, sums
from solver.problem.arrays import Problem
from solver.problem.supply import Supply

MOST_PAIRS = 8000
_CELLS = 100
_STEPS = 300
_FIRST_PACE, _LAST_PACE = 0.4, 0.01  # the share by which a step moves a price


class _Market:
    """One stage. Prices are constant between `edges`, and 0 from the last on."""

    def __init__(self, stage: Workload, jobs: Ints, horizon: float) -> None:
        self.buyers, own = np.intersect1d(jobs, stage.jobs, return_indices=True)[1:]
        times, count = stage.times[own], stage.times.shape[1]
        self.lengths, self.tails = times.min(axis=1), stage.tails[own]
        self._barred = np.where(times < inf, 0, inf)[:, :, None]
        self._times = np.where(times < inf, times + stage.setups[own], 0)
        self._energy = stage.energy[:, own].transpose(1, 2, 0)
        supply, head = (
            Supply(stage.edges, stage.rates[:count].sum(axis=0)),
            stage.heads[own].min(keepdims=True),
        )
        amounts = np.linspace(
            supply.until(head).item(), supply.until(np.array([horizon])).item(), _CELLS + 1
        )[1:]
        self.edges = np.unique(np.append(head, supply.time_for(amounts).clip(head)))
        # Work by the first edge is set-ups, and one on each machine at most.
        supplied = stage.supplied(self.edges)
        early = np.minimum(stage.spared.sum(axis=1), supplied[:, 0] + stage.spared @ stage.unset)
        self.supplied = supplied[:, 1:] + (early - supplied[:, 0])[:, None]
        self.turnover = 0.0  # the size of the numbers from which the last payments were worked out
        self.size = times.size * len(self.edges)
        # By how much each price falls at the end of each cell.
        self.drops = stage.prices[:, None] + np.full(self.supplied.shape, 0.1 / count)

    def turning_points(self) -> Floats:
        """[buyer, edge]: the ends at which its payment can turn upward."""
        points: Floats = self.edges + (self.lengths + self.tails)[:, None]
        return points

    def expect(self, ends: Floats) -> None:
        """Takes the [buyer, choice] ends that will be priced."""
        self._last = ends - self.tails[:, None]
        self._places = [self._place(self._last - self.lengths[:, None]), self._place(self._last)]

    def _place(self, times: Floats) -> tuple[Ints, Floats]:
        cells = (self.edges.searchsorted(times, side="right") - 1).clip(0)
        return cells + len(self.edges) * np.arange(len(times))[:, None], times - self.edges[cells]

    def payments(self) -> Floats:
        """[buyer, choice]"""
        prices, count = self.drops[:, ::-1].cumsum(axis=1)[:, ::-1], self._times.shape[1]
        costs = self._times[:, :, None] * prices[:count] + self._barred
        if len(prices) > count:
            costs += self._energy @ prices[count:]
        self._costs = costs
        rates, totals = np.zeros((2, len(costs), len(self.edges)))
        rates[:, :-1] = costs.min(axis=1) / self.lengths[:, None]
        totals[:, 1:] = (rates[:, :-1] * np.diff(self.edges)).cumsum(axis=1)
        # No total exceeds a buyer's first rate times its last time, and rounding in a time costs no more.
        self.turnover = float(rates[:, 0] @ (self.edges[-1] + self.lengths + self.tails))
        first, last = (totals.take(cells) + rates.take(cells) * into for cells, into in self._places)
        paid: Floats = last - first
        return paid

    def bought(self, choices: Ints, sharpness: float) -> Floats:
        """[owner, cell]: the use by the end of each cell. Machines that cost about the same share it."""
        last = self._last[np.arange(len(choices)), choices, None]
        parts = np.diff(((self.edges - last) / self.lengths[:, None]).clip(-1, 0))
        buyers, cells = np.nonzero(parts)
        costs = self._costs[buyers, :, cells]
        shares = np.exp((sharpness * (1 - costs / costs.min(axis=1, keepdims=True))).clip(-50))
        shares *= (parts[buyers, cells] / shares.sum(axis=1))[:, None]
        used = np.hstack(
            [shares * self._times[buyers], np.einsum("bm,bmr->br", shares, self._energy[buyers])]
        )
        return np.array([sums(cells, each, parts.shape[1]) for each in used.T]).cumsum(axis=1)


class FallingPrices:
    def __init__(self, problem: Problem, earliest: Floats, stages: list[Workload], horizon: float) -> None:
        """`earliest` are the jobs' ends with the line to themselves. Any horizon is sound."""
        jobs = np.flatnonzero((problem.dues < inf) & (problem.weights > 0))
        markets = [_Market(stage, jobs, horizon) for stage in stages if np.isin(stage.jobs, jobs).any()]
        self._markets = [market for market in markets if len(market.edges) > 1]
        # The cost of an end is piecewise linear, so it is least where it turns upward or at the earliest.
        ends = [earliest[jobs, None], problem.dues[jobs, None]]
        for market in self._markets:
            ends.append(np.zeros((len(jobs), len(market.edges))))
            ends[-1][market.buyers] = market.turning_points()
        choices = np.maximum(np.hstack(ends), earliest[jobs, None])
        self._lateness = (choices - problem.dues[jobs, None]).clip(0) * problem.weights[jobs, None]
        for market in self._markets:
            market.expect(choices[market.buyers])
            market.drops *= (
                problem.weights[jobs].mean()
                / market.lengths.mean()
                * market.supplied[:, -1].max()
                / horizon
                / _CELLS
            )
        self.bound, self._steps = 0.0, 0
        self._trends = [np.zeros((2, *market.drops.shape)) for market in self._markets]

    def improve(self, known: float, budget: Budget) -> None:
        """Until the steps have become too small to matter, or the bound meets a `known` tardiness."""
        while self._steps < _STEPS and not no_later(known, self.bound):
            self._steps += 1
            costs, worth, turnover = self._lateness.copy(), 0.0, 0.0
            for market in self._markets:
                costs[market.buyers] += market.payments()
                worth += float((market.drops * market.supplied).sum())
                # What is supplied is a difference of times too, even where it comes out as 0.
                turnover += market.turnover + float(market.drops.sum(axis=0) @ market.edges[1:])
            choices = costs.argmin(axis=1)
            least = costs[np.arange(len(costs)), choices].sum()
            self.bound = max(self.bound, float(least - worth - float_error(least + worth + turnover)))
            pace = _FIRST_PACE * (_LAST_PACE / _FIRST_PACE) ** (self._steps / _STEPS)
            for market, (mean, square) in zip(self._markets, self._trends, strict=True):
                short = market.bought(choices[market.buyers], 2 / pace) - market.supplied
                mean += 0.5 * (short - mean)
                square += max(0.1, 1 / self._steps) * (short**2 - square)
                # A shortage that is mere rounding never ends, so it must not drive a price up.
                market.drops *= np.exp(pace * mean / (np.sqrt(square) + slack(market.edges[-1])))
            budget.check(300 + costs.size / 50 + sum(market.size for market in self._markets) / 150)
