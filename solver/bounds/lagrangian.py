"""The Lagrangian bound on the tardiness: prices that fall with time, and each job buys what suits it best.

Give each machine and resource a price that never rises. In a valid schedule the jobs together pay no
more than all that is there is worth. So its tardiness is at least Σ_j (tardiness + payment of j) less that
worth, and each term is at least the least that the job could achieve by itself.

Any such prices are sound, and gradient steps find good ones. The bound is a difference of sums that can be
far larger than it, so their possible rounding is taken off.
"""

import numpy as np

from solver.bounds.market import Market, edges_in
from solver.bounds.tolls import MOST_WAYS, ways_of
from solver.bounds.workload import Workload
from solver.model.budget import Budget
from solver.model.limits import float_error, no_later
from solver.model.numeric import Floats
from solver.problem.arrays import Problem

MOST_PAIRS = 8000
_MOST_CHOICES = 400_000  # pairs of an operation and an end of its job
_CELLS = (8, 100)  # the fewest and the most, in each market
_MOST_LAYERS = 12
_STEPS = 300
_FIRST_PACE, _LAST_PACE = 0.4, 0.01  # the share by which a step moves a price


class LagrangianBound:
    def __init__(self, problem: Problem, earliest: Floats, centres: list[Workload], horizon: float) -> None:
        """`earliest` are the operations' earliest ends. The centres share none. Any horizon is sound."""
        lasts = np.flatnonzero(problem.weights > 0)
        visits = np.bincount(problem.last_of_job)[lasts]
        cells = int(np.clip(_MOST_CHOICES / max(1, visits.sum() * visits.max(initial=0)), *_CELLS))
        edges = {centre: edges_in(problem, centre, horizon, cells) for centre in centres}
        ways = {centre: ways_of(problem, centre) for centre in centres if len(edges[centre]) > 1}
        layers = min(_MOST_LAYERS, MOST_WAYS // max(1, sum(ways.values())))
        self._markets = [
            Market(problem, centre, lasts, edges[centre], layers if size else 0)
            for centre, size in ways.items()
        ]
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
            for market in self._markets:
                market.adapt(choices[market.buyers], pace)
            budget.check(300 + costs.size / 50 + sum(market.work for market in self._markets))
