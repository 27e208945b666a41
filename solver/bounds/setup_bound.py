"""The workload bound with tuned charges for set-ups: the dual of an LP over jobs, machines and predecessors.

It asks only about plans that end by some trial makespan, which rules out slow machines and long set-ups. If
those need longer than the trial, there is none. So the lesser of the two figures holds for all plans.
"""

from dataclasses import replace

import numpy as np

from solver.bounds.ascent import Ascent
from solver.bounds.bound import Bound
from solver.bounds.jackson import jackson_bound
from solver.bounds.lower_bounds import LowerBounds
from solver.bounds.tolls import MOST_WAYS, Charges, Tolls, ways_of
from solver.bounds.workload import Workload
from solver.model.numeric import Floats, sums
from solver.problem.arrays import Problem

_ROUNDS, _STEPS = 16, 25  # the bound is worked out after each round of steps
_FIRST_PACE, _LAST_PACE = 0.2, 0.004
_PRICES_PACE = 0.3  # of the tolls' pace
_SHARPNESS = 1.0  # over the pace: how strictly an operation goes to its cheapest machine
_TRIAL_ABOVE = 1.03  # times the bound so far
_NOISE = 1e-3  # of an owner's time, in a price's gradient
_MOST_CENTRES = 3


def centres_with_setups(bounds: LowerBounds) -> list[Workload]:
    """Those that are worth tuning, the one with the highest plain bound first."""
    problem = bounds.problem
    centres = [each for each in bounds.workloads if 0 < ways_of(problem, each) <= MOST_WAYS]
    return sorted(centres, key=lambda each: -jackson_bound(problem, each).value)[:_MOST_CENTRES]


class SetupBound:
    def __init__(self, problem: Problem, workload: Workload) -> None:
        self._problem, self._workload, self.tolls = problem, workload, Tolls(problem, workload)
        self._prices, self._ascent, self._steps = workload.prices, Ascent(workload.prices.shape), 0
        self.work = _STEPS * self.tolls.work + 1000
        self.bound = jackson_bound(problem, workload)
        self._aim_at(_TRIAL_ABOVE * self.bound.value)

    @property
    def is_spent(self) -> bool:
        return self._steps >= _ROUNDS * _STEPS

    def _aim_at(self, makespan: float) -> None:
        self._trial, self._room = makespan, self._workload.room_until(makespan)
        self.tolls.keep_within(makespan)

    def improve(self) -> None:
        """By one round, which takes `work`."""
        best, most = self._workload, -np.inf
        for _ in range(_STEPS):
            pace = _FIRST_PACE * (_LAST_PACE / _FIRST_PACE) ** (self._steps / (_ROUNDS * _STEPS))
            workload = self.charged(self.tolls.charges())
            paid = workload.costs.sum() - workload.prices @ workload.spared_at_start
            if (worth := paid / (workload.prices @ self._room)) > most:
                best, most = workload, worth
            self._step(workload, worth, pace)
        value, cause = jackson_bound(self._problem, best)
        self.bound = self.bound.or_better(Bound(min(value, self._trial), cause))
        self._aim_at(max(_TRIAL_ABOVE * self.bound.value, (min(value, 2 * self._trial) + self._trial) / 2))

    def charged(self, charges: Charges) -> Workload:
        """The resources keep their plain charges."""
        workload, count = self._workload, len(self._workload.machines)
        return replace(
            workload,
            setups=charges.setups[0],
            spared=np.append(charges.spared[0], workload.spared[count:]),
            spared_at_start=np.append(charges.spared_at_start[0], workload.spared_at_start[count:]),
            prices=self._prices,
        )

    def _step(self, workload: Workload, worth: float, pace: float) -> None:
        pairs, self._steps = workload.pairs, self._steps + 1
        use = pairs.shares(workload.pair_costs, _SHARPNESS / pace)
        self.tolls.adapt(use[None], pace)
        loads = sums(pairs.machine, use * (pairs.time + workload.setups), len(workload.machines))
        loads = np.append(loads, workload.energy @ use) - workload.spared_at_start
        direction = self._ascent.direction(loads / self._room - worth, _NOISE)
        prices: Floats = self._prices * np.exp(_PRICES_PACE * pace * direction)
        self._prices = prices / (prices @ workload.rates[:, -1])
