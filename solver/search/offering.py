"""Hands what a compiled search has found to the incumbent, but not so often that this takes its time."""

from math import inf

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.search.simplifying import Simplified
from solver.timing.operation_list import OperationList

Aims = tuple[float, float]

_WORK = 1500, 3  # of one offer: fixed, and for each operation
_APART = 40  # times as much work lies between two


class Offers:
    def __init__(self, best: Incumbent, simplified: Simplified) -> None:
        self._best, self._simplified = best, simplified
        self.work = _WORK[0] + _WORK[1] * best.problem.size
        self._offered, self._next = (0.0, 0.0), 0.0

    def begin(self, aims: Aims) -> None:
        self._offered = aims

    def is_due(self, aims: Aims, budget: Budget) -> bool:
        if budget.work < self._next or aims >= self._offered:
            return False
        self._offered, self._next = aims, budget.work + _APART * self.work
        budget.work += self.work
        return True

    def offer(self, listed: OperationList) -> Aims:
        """Returns the aims of its plan."""
        if listed.stuck is not None:
            return inf, inf
        self._best.offer(plan := self._simplified.widen(listed).plan())
        return plan.aims if plan.fits else (inf, inf)
