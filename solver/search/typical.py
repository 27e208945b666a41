"""The sizes in which the search's parameters count, so that they suit a line in any unit."""

from typing import NamedTuple

import numpy as np

from solver.problem.arrays import Problem

_SAMPLE = 200  # operations on each machine, for the typical set-up
_MOST_MACHINES = 20
_NEGLIGIBLE = 0.05  # of the mean time: shorter operations do not make a line's rhythm


class Typical(NamedTuple):
    time: float  # of an operation, with half a set-up
    setup: float  # between operations that are neighbours in the request
    weight: float
    machines: int  # that an operation can choose from

    @classmethod
    def of(cls, problem: Problem) -> "Typical":
        times, weights = problem.fastest, problem.weights[problem.weights > 0]
        if not times.any():
            return cls(1.0, 0.0, 1.0, 1)
        long_enough = times >= _NEGLIGIBLE * times.mean()
        setup = _mean_setup(problem)
        machines = round(float(np.average(problem.pairs.counts, weights=times)))
        return cls(
            float(times[long_enough].mean()) + setup / 2,
            setup,
            float(weights.mean()) if len(weights) else 1.0,
            machines,
        )


def _mean_setup(problem: Problem) -> float:
    means, ruled = [], np.flatnonzero(problem.setups.rule_of >= 0)
    for machine in ruled[:: 1 + len(ruled) // _MOST_MACHINES].tolist():
        families = problem.families[problem.pairs.operation[problem.pairs.machine == machine][:_SAMPLE]]
        if len(families) > 1:
            times = problem.setups.times(machine, families[:-1], families[1:])
            means.append(np.where(times < np.inf, times, 0).mean())
    return float(np.mean(means)) if means else 0.0
