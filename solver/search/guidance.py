"""Puts a tuning, which knows no line, into one line's own times and prices."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.bounds.workload import Workload
from solver.model.numeric import Floats
from solver.problem.arrays import Problem
from solver.search.tuning import Tuning
from solver.timing.kernel_data import Shop, shop_of
from solver.timing.operation_list import locked_entries
from solver.timing.steering import Guide
from solver.two_stage.bounds.relaxation import Relaxation

_EVEN_PRICE_SHARE = 0.2  # the LP prices a machine with time to spare at 0, but whole jobs can overload it
_TESTER_PRICE = 0.2  # all stage 1 has 1


class Typical(NamedTuple):
    time: float  # of a job, with half a set-up
    setup: float  # at stage 1, between jobs that are neighbours in the request
    weight: float

    @classmethod
    def of(cls, problem: Problem) -> "Typical":
        families, setup = problem.families[: min(problem.size, 200)], 0.0
        if len(problem.setups.same) and len(families) > 1:
            pairs = families[:-1], families[1:]
            times = np.array([problem.setups.times(each, *pairs) for each in range(len(problem.machines))])
            setup = float(np.where(times < np.inf, times, 0).mean())
        time = problem.unit if problem.size else float(problem.stage2_times.max(initial=0)) or 1.0
        weights = problem.weights[(problem.dues < np.inf) & (problem.weights > 0)]
        return cls(time + setup / 2, setup, float(weights.mean()) if len(weights) else 1.0)


def steering(
    relaxation: Relaxation, tuning: Tuning, time: float, energy: float, *, queues: bool
) -> tuple[Shop, Guide]:
    """The shop with the LP's prices, and where to look in it. `time` and `energy` are the typical ones."""
    problem, shop = relaxation.problem, shop_of(relaxation.problem)
    shop = shop._replace(machines=shop.machines.copy(), resources=shop.resources.copy())
    machines, testers, tested = len(problem.machines), len(problem.testers), problem.stage2_times.any()
    prices, unit_prices, costs = _prices(relaxation, shop)
    shop.machines["price"] = np.append(prices, np.full(testers, tested * _TESTER_PRICE / testers))
    shop.machines["price"] *= machines if queues else 1
    shop.resources["price"] = unit_prices
    regrets = (costs / costs.min(axis=1, keepdims=True, initial=np.inf) - 1) * problem.fastest[:, None]
    # Taking the tests as they come is the shortest way through one tester that needs no set-ups.
    own_order = problem.has_dues or testers > 1 or problem.setups.rule_of[-1] >= 0
    return shop, Guide(
        regrets=regrets,
        by_regret=regrets.argsort(axis=1, kind="stable"),
        able=np.count_nonzero(costs < np.inf, axis=1),
        locked=len(locked_entries(problem)),
        waste=tuning.waste * time,
        near_critical=tuning.near_critical,
        far_moves=tuning.far_moves,
        doubt=tuning.doubt * energy,
        test_moves=(tuning.test_moves if problem.size else 1.0) * bool(tested and own_order),
        split_moves=tuning.split_moves * (not problem.one_stay.all()),
        grain=problem.grain or 0.0,
    )


def _prices(relaxation: Relaxation, shop: Shop) -> tuple[Floats, Floats, Floats]:
    """Of each machine, of a unit of each resource, and of each job on each machine.

    The LP's serve where they account for its makespan. Where a release sets that, they are arbitrary.
    """
    problem, machines = relaxation.problem, len(relaxation.problem.machines)
    even, unit_prices = (
        np.full(machines, _EVEN_PRICE_SHARE / max(1, machines)),
        np.zeros(len(problem.resources)),
    )
    if not problem.size:
        return even, unit_prices, shop.whole
    surrogate, allocation, kept = relaxation.surrogate, relaxation.allocation, 1 - _EVEN_PRICE_SHARE
    if not relaxation.stages and allocation and surrogate.duration > 0.97 * allocation.bound:
        prices, unit_prices = kept * surrogate.machine_prices + even, kept * surrogate.resource_prices
        return (
            prices,
            unit_prices,
            shop.whole * (prices + (problem.kind_uses @ unit_prices)[problem.kinds, None]),
        )
    load = _workload(relaxation)
    prices = kept * load.prices[:machines] + even
    return prices / prices.sum(), unit_prices, kept * load.pair_costs + even * shop.whole


@lru_cache(maxsize=1)
def _workload(relaxation: Relaxation) -> Workload:
    if relaxation.stages:
        return relaxation.stages[0]
    return Workload.of(relaxation.problem, 1, relaxation.arrivals, relaxation.bound.value)
