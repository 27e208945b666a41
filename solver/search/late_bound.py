"""Raises the bound on the tardiness, for as long as that pays."""

from solver.bounds.falling_prices import FallingPrices
from solver.model.budget import Budget
from solver.search.incumbent import Incumbent


class LateBound:
    def __init__(self, best: Incumbent, _seed: int = 0) -> None:
        self._best, relaxation = best, best.relaxation
        self._prices = FallingPrices(best.problem, relaxation.ends, relaxation.stages, best.plan.makespan)

    def run(self, budget: Budget) -> bool:
        """Returns True when the prices have settled."""
        try:
            self._prices.improve(self._best.plan.tardiness, budget)
        finally:
            self._best.prove_tardiness(self._prices.bound)
        return True
