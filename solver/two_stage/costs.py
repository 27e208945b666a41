"""Costs of machines for jobs, for where there are no prices from an LP yet."""

import numpy as np

from solver.model.numeric import Floats, sums
from solver.two_stage.view import TwoStage


def balancing_costs(problem: TwoStage) -> Floats:
    """[job, machine] costs whose row minima pick fast machines and load them about evenly."""
    count = len(problem.machines)
    if not problem.size:
        return problem.times
    # Equal machines tie for every job, and no price can part those jobs: a little noise does.
    costs = problem.times * (1 + 0.02 * np.random.default_rng(0).random(problem.times.shape))
    sample = costs[:: 1 + problem.size // 2000]
    prices = np.ones(count)
    for step in range(8):
        chosen = (sample * prices).argmin(axis=1)
        loads = sums(chosen, sample[np.arange(len(sample)), chosen], count)
        prices *= (loads / loads.mean()).clip(0.5, 2) ** (0.5 / (step + 2))
    return costs * prices
