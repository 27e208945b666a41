"""What the time of each machine is worth, which tells the search where an operation is cheap."""

from typing import NamedTuple

import numpy as np

from solver.bounds.lower_bounds import LowerBounds
from solver.model.numeric import Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.centres import regrets_of
from solver.two_stage.bounds.relaxation import Relaxation

_EVEN_SHARE = 0.2  # a machine with time to spare has the price 0, but whole operations can overload it
_LEAST_CENTRE, _CENTRE_POWER = 0.1, 4  # a centre's prices add up to a power of its share of the greatest load
_LP_ACCOUNTS_FOR = 0.97  # of its makespan by the load; where a release sets that, its prices are arbitrary


class Prices(NamedTuple):
    machines: Floats  # they add up to 1
    charges: Floats  # [kind], for a unit of time
    regrets: Floats  # [pair]
    by_regret: Ints

    @classmethod
    def even(cls, problem: Problem) -> "Prices":
        """For a search that is too short to repay better ones."""
        count, regrets = len(problem.machines), regrets_of(problem, problem.pairs.whole)
        by_regret = np.lexsort((regrets, problem.pairs.operation))
        return cls(np.full(count, 1 / count), np.zeros(len(problem.kinds)), regrets, by_regret)

    @classmethod
    def of(cls, bounds: LowerBounds, relaxation: Relaxation | None) -> "Prices":
        """From the priced workloads, or for the paper's stage 1 from its LP."""
        problem, pairs = bounds.problem, bounds.problem.pairs
        machines, costs, charges = (
            np.zeros(len(problem.machines)),
            pairs.whole.copy(),
            np.zeros(len(problem.kinds)),
        )
        loads = [each.paid_by(each.costs.sum(keepdims=True), np.zeros(1)).item() for each in bounds.workloads]
        for workload, load in zip(bounds.workloads, loads, strict=True):
            count, numbers = len(workload.machines), pairs.numbers_of(workload.operations)
            own = (1 - _EVEN_SHARE) * workload.prices[:count] + _EVEN_SHARE / count
            share = (load / max(loads)) ** _CENTRE_POWER if max(loads) else 1.0
            machines[workload.machines] = (
                own / own.sum() * (share if load < _LEAST_CENTRE * max(loads) else max(_LEAST_CENTRE, share))
            )
            costs[numbers] = (1 - _EVEN_SHARE) * workload.pair_costs + _EVEN_SHARE / count * pairs.whole[
                numbers
            ]
        if relaxation and _accounts_for_the_load(relaxation):
            view, surrogate = relaxation.problem, relaxation.surrogate
            first = view.numbers.machines
            scale = machines[first].sum()
            machines[first] = scale * (
                (1 - _EVEN_SHARE) * surrogate.machine_prices + _EVEN_SHARE / len(first)
            )
            for resource, price in zip(
                view.numbers.resources.tolist(), surrogate.resource_prices, strict=True
            ):
                if (name := view.whole.resource_ids[resource]) in problem.resource_ids:
                    charges += (
                        scale * (1 - _EVEN_SHARE) * price * problem.units_of(problem.resource_ids.index(name))
                    )
            is_first = np.isin(pairs.machine, first)
            costs[is_first] = (pairs.whole * (machines[pairs.machine] + charges[pairs.kind]))[is_first]
        regrets, total = regrets_of(problem, costs), machines.sum() or 1.0
        return cls(machines / total, charges / total, regrets, np.lexsort((regrets, pairs.operation)))


def _accounts_for_the_load(relaxation: Relaxation) -> bool:
    view, allocation = relaxation.problem, relaxation.allocation
    knows_the_costs = view.is_exact or not (len(view.whole.setups.same) or view.whole.resources)
    return bool(
        allocation and knows_the_costs and relaxation.surrogate.duration > _LP_ACCOUNTS_FOR * allocation.bound
    )
