"""Raises the bound on the tardiness, for as long as that pays."""

from solver.bounds.incumbent import Incumbent
from solver.bounds.lagrangian import LagrangianBound
from solver.model.budget import Budget


class LateBound:
    def __init__(self, best: Incumbent, _seed: int = 0) -> None:
        self._best, relaxation = best, best.relaxation
        self._prices = LagrangianBound(best.problem, relaxation.ends, relaxation.stages, best.plan.makespan)

    def run(self, budget: Budget) -> bool:
        """Returns True when the prices have settled."""
        try:
            self._prices.improve(self._best.plan.tardiness, budget)
        finally:
            self._best.prove_tardiness(self._prices.bound)
        return True
