"""One work centre in the Lagrangian bound: its falling prices, and what a job pays there for each end.

As prices fall, a job that ends at C pays least if it does everything as late as it can: each operation just
before its wait and the next one, at the speed of its fastest machine and at each moment's cheapest.
Pauses, splits and earlier set-ups only cost more.

A falling price is a sum of limits on the work that is done by some time. Each limit may charge the set-ups
in its own way, so neighbouring ones share a layer of `Tolls` that suits the jobs which come that early.
"""

from math import inf

import numpy as np

from solver.bounds.ascent import Ascent
from solver.bounds.tolls import Tolls
from solver.bounds.workload import Workload
from solver.model.limits import slack
from solver.model.numeric import Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.supply import Supply

_TOLLS_PACE = 0.5  # of the prices' pace
_SHARPNESS = 2.0  # over the pace: how strictly work goes to its cheapest machine
_LEAST_DROP = 0.1  # at first, shared by the machines
_TINY = np.finfo(float).tiny


class Market:
    """Prices are constant between `edges`, and 0 from the last on. The buyers are operations."""

    def __init__(self, problem: Problem, centre: Workload, lasts: Ints, edges: Floats, layers: int) -> None:
        """`lasts` are of the jobs with due dates. With no `layers` the set-ups keep their plain charges."""
        own = np.flatnonzero(np.isin(problem.last_of_job[centre.operations], lasts))
        operations, count = centre.operations[own], len(centre.machines)
        self.buyers = lasts.searchsorted(problem.last_of_job[operations])  # the job of each
        self.jobs = np.unique(self.buyers, return_index=True)  # and the first buyer of each
        self.lengths, self.tails = problem.fastest[operations], problem.rest_of_job[operations]
        pairs, self._numbers = centre.pairs.of(own), centre.pairs.numbers_of(own)
        self._centre, self._pairs = centre, (pairs.machine, pairs.operation)
        self._barred = np.full((count, len(own), 1), inf)
        self._energy = np.zeros((count, len(own), len(centre.energy)))
        self._barred[self._pairs], self._energy[self._pairs] = 0, centre.energy[:, self._numbers].T
        self.edges, self._uptime = edges, centre.supplied(edges)

        self.tolls = Tolls(problem, centre, layers) if layers else None
        cells, layers = len(edges) - 1, max(1, layers)
        self._in_layer = np.arange(cells) * layers // cells == np.arange(layers)[:, None]
        self._times = np.zeros((count, len(own), layers))
        self.charge()
        self.turnover = 0.0  # the size of the numbers from which the last payments were worked out
        self.work = 50 + (count + 4) * len(own) * len(edges) / 150 + (self.tolls.work if self.tolls else 0)
        # By how much each price falls at the end of each cell.
        self.drops = centre.prices[:, None] + np.full(self.supplied.shape, _LEAST_DROP / count)
        self._ascent = Ascent(self.drops.shape)

    def charge(self) -> None:
        """Takes the set-ups into the buyers' times, and what they are charged too much into the supply."""
        centre, count, layers = self._centre, len(self._times), len(self._in_layer)
        setups = centre.setups[None]
        spared, at_start = (np.tile(each, (layers, 1)) for each in (centre.spared, centre.spared_at_start))
        if self.tolls:
            setups, spared[:, :count], at_start[:, :count] = self.tolls.charges()
        self._times[self._pairs] = (centre.pairs.time + setups)[:, self._numbers].T
        # Work by the first edge is set-ups, and one on each machine at most.
        early = np.minimum(spared, self._uptime[:, 0] + at_start) - self._uptime[:, 0]
        self.supplied = self._uptime[:, 1:] + early.T @ self._in_layer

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
        count = len(self._times)
        self._prices = _prices(self.drops[:count, None, :] * self._in_layer)  # [machine, layer, cell]
        costs = self._times @ self._prices + self._barred
        if len(self.drops) > count:
            costs += self._energy @ _prices(self.drops[count:])
        self._costs = costs
        rates, totals = np.zeros((2, len(self.buyers), len(self.edges)))
        rates[:, :-1] = costs.min(axis=0) / self.lengths[:, None]
        totals[:, 1:] = (rates[:, :-1] * np.diff(self.edges)).cumsum(axis=1)
        # No total exceeds a buyer's first rate times its last time, and rounding in a time costs no more.
        self.turnover = float(rates[:, 0] @ (self.edges[-1] + self.lengths + self.tails))
        first, last = (totals.take(cells) + rates.take(cells) * into for cells, into in self._places)
        paid: Floats = last - first
        return paid

    def adapt(self, choices: Ints, pace: float) -> None:
        """Raises the prices where the buyers' chosen ends need more than there is."""
        bought = self._bought(choices, _SHARPNESS / pace)
        by_layer = (self._times.transpose(0, 2, 1) @ bought).cumsum(axis=2)
        units = np.tensordot(self._energy, bought, ((0, 1), (0, 1))).cumsum(axis=1)
        short = np.vstack([(by_layer * self._in_layer).sum(axis=1), units]) - self.supplied
        self.drops *= np.exp(pace * self._ascent.direction(short, slack(self.edges[-1])))
        if self.tolls:
            weights = self._prices / self._prices[:, :, :1].clip(_TINY)
            use = np.zeros(self.tolls.shares.shape)
            use[:, self._numbers] = (bought @ weights.transpose(0, 2, 1))[self._pairs].T
            self.tolls.adapt(use, _TOLLS_PACE * pace)
            self.charge()

    def _bought(self, choices: Ints, sharpness: float) -> Floats:
        """[machine, buyer, cell]: the part done there. Machines that cost about the same share it."""
        last = self._last[np.arange(len(choices)), choices, None]
        parts = np.diff(((self.edges - last) / self.lengths[:, None]).clip(-1, 0))
        buyers, cells = np.nonzero(parts)
        costs = self._costs[:, buyers, cells]
        least = costs.min(axis=0).clip(_TINY)
        shares = np.exp(sharpness * (1 - costs.clip(least, 3 * least) / least)) * (costs < inf)
        bought = np.zeros(self._costs.shape)
        bought[:, buyers, cells] = shares * parts[buyers, cells] / shares.sum(axis=0)
        return bought


def edges_in(problem: Problem, centre: Workload, horizon: float, cells: int) -> Floats:
    """Of cells with equal machine time, from the first head of a job with a due date. None without one."""
    heads = centre.heads[problem.weights[problem.last_of_job[centre.operations]] > 0]
    if not len(heads):
        return heads
    supply, head = Supply(centre.edges, centre.rates[: len(centre.machines)].sum(axis=0)), heads.min()
    first, last = supply.until(np.array([head, horizon])).tolist()
    amounts = np.linspace(first, last, cells + 1)
    return np.unique(np.append(head, supply.time_for(amounts[1:]).clip(head)))


def _prices(drops: Floats) -> Floats:
    return drops[..., ::-1].cumsum(axis=-1)[..., ::-1].copy()
