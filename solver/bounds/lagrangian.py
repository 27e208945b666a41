"""The Lagrangian bound on the tardiness: prices that fall with time, and each job buys what suits it best.

Give each machine and resource a price that never rises. In a valid schedule the jobs together pay no
more than all that is there is worth. So its tardiness is at least Σ_j (tardiness + payment of j) less that
worth, and each term is at least the least that the job could achieve by itself.

As prices fall, a job that ends at C pays least if it does everything as late as it can: each operation just
before its wait and the next one, at the speed of its fastest machine and at each moment's cheapest.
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
_MOST_CHOICES = 400_000  # pairs of an operation and an end of its job
_CELLS = (8, 100)  # the fewest and the most, in each market
_STEPS = 300
_FIRST_PACE, _LAST_PACE = 0.4, 0.01  # the share by which a step moves a price


class _Market:
    """One work centre. Prices are constant between `edges`, and 0 from the last on."""

    def __init__(self, problem: Problem, centre: Workload, lasts: Ints, horizon: float, cells: int) -> None:
        own = np.flatnonzero(np.isin(problem.last_of_job[centre.operations], lasts))
        operations, count = centre.operations[own], len(centre.machines)
        self.buyers = lasts.searchsorted(problem.last_of_job[operations])  # the job of each
        self.jobs = np.unique(self.buyers, return_index=True)  # and the first buyer of each
        self.lengths, self.tails = problem.fastest[operations], problem.rest_of_job[operations]
        pairs, numbers = centre.pairs.of(own), centre.pairs.numbers_of(own)
        places, times = (pairs.operation, pairs.machine), np.zeros((len(own), count))
        self._barred, self._energy = (
            np.full((*times.shape, 1), inf),
            np.zeros((*times.shape, len(centre.energy))),
        )
        self._barred[places], self._energy[places] = 0, centre.energy[:, numbers].T
        times[places] = pairs.time + centre.setups[numbers]
        self._times = times
        supply, head = (
            Supply(centre.edges, centre.rates[:count].sum(axis=0)),
            centre.heads[own].min(keepdims=True),
        )
        amounts = np.linspace(supply.until(head).item(), supply.until(np.array([horizon])).item(), cells + 1)[
            1:
        ]
        self.edges = np.unique(np.append(head, supply.time_for(amounts).clip(head)))
        # Work by the first edge is set-ups, and one on each machine at most.
        supplied = centre.supplied(self.edges)
        early = np.minimum(centre.spared.sum(axis=1), supplied[:, 0] + centre.spared @ centre.unset)
        self.supplied = supplied[:, 1:] + (early - supplied[:, 0])[:, None]
        self.turnover = 0.0  # the size of the numbers from which the last payments were worked out
        self.size = (times.size + 4 * times[:, 0].size) * len(self.edges)
        # By how much each price falls at the end of each cell.
        self.drops = centre.prices[:, None] + np.full(self.supplied.shape, 0.1 / count)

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


class LagrangianBound:
    def __init__(self, problem: Problem, earliest: Floats, centres: list[Workload], horizon: float) -> None:
        """`earliest` are the operations' earliest ends. The centres share none. Any horizon is sound."""
        lasts = np.flatnonzero(problem.weights > 0)
        visits = np.bincount(problem.last_of_job)[lasts]
        cells = int(np.clip(_MOST_CHOICES / max(1, visits.sum() * visits.max(initial=0)), *_CELLS))
        wanted = (each for each in centres if np.isin(problem.last_of_job[each.operations], lasts).any())
        markets = (_Market(problem, centre, lasts, horizon, cells) for centre in wanted)
        self._markets = [market for market in markets if len(market.edges) > 1]
        # The cost of an end is piecewise linear, so it is least where it turns upward or at the earliest.
        ends, filled = np.zeros((len(lasts), visits.max(initial=0), cells + 1)), np.zeros(len(lasts), np.intp)
        for market in self._markets:
            visit = np.arange(len(market.buyers)) - market.buyers.searchsorted(market.buyers)
            ends[market.buyers, filled[market.buyers] + visit, : len(market.edges)] = market.turning_points()
            filled += np.bincount(market.buyers, minlength=len(lasts))
        dues, weights = problem.dues[lasts, None], problem.weights[lasts, None]
        choices = np.hstack([earliest[lasts, None], dues, ends.reshape(len(lasts), ends[:1].size)])
        choices = np.maximum(choices, earliest[lasts, None])
        self._lateness, self._certain = (choices - dues).clip(0) * weights, problem.past_tardiness
        for market in self._markets:
            market.expect(choices[market.buyers])
            market.drops *= (
                weights.mean() / market.lengths.mean() * market.supplied[:, -1].max() / horizon / cells
            )
        self.bound, self._steps = 0.0, 0
        self._trends = [np.zeros((2, *market.drops.shape)) for market in self._markets]

    def improve(self, known: float, budget: Budget) -> None:
        """Until the steps have become too small to matter, or the bound meets a `known` tardiness."""
        while self._steps < _STEPS and not no_later(known, self.bound):
            self._steps += 1
            costs, worth, turnover = self._lateness.copy(), 0.0, 0.0
            for market in self._markets:
                jobs, firsts = market.jobs
                costs[jobs] += np.add.reduceat(market.payments(), firsts)
                worth += float((market.drops * market.supplied).sum())
                # What is supplied is a difference of times too, even where it comes out as 0.
                turnover += market.turnover + float(market.drops.sum(axis=0) @ market.edges[1:])
            choices = costs.argmin(axis=1)
            least = costs[np.arange(len(costs)), choices].sum() + self._certain
            self.bound = max(self.bound, float(least - worth - float_error(least + worth + turnover)))
            pace = _FIRST_PACE * (_LAST_PACE / _FIRST_PACE) ** (self._steps / _STEPS)
            for market, (mean, square) in zip(self._markets, self._trends, strict=True):
                short = market.bought(choices[market.buyers], 2 / pace) - market.supplied
                mean += 0.5 * (short - mean)
                square += max(0.1, 1 / self._steps) * (short**2 - square)
                # A shortage that is mere rounding never ends, so it must not drive a price up.
                market.drops *= np.exp(pace * mean / (np.sqrt(square) + slack(market.edges[-1])))
            budget.check(300 + costs.size / 50 + sum(market.size for market in self._markets) / 150)
