"""A form of the problem, with what the annealing needs to know of it."""

from functools import cached_property
from math import inf

import numpy as np

from solver.bounds.lower_bounds import LowerBounds
from solver.model.budget import Budget
from solver.model.numeric import Bools, Ints
from solver.problem.plan import Plan
from solver.search.job_order import levels_of
from solver.search.prices import Prices
from solver.search.simplifying import Simplified
from solver.search.typical import Typical
from solver.timing.kernel_data import KernelData, kernel_data_of
from solver.timing.operation_list import OperationList
from solver.two_stage.bounds.relaxation import Relaxation

_PRICING_SHARE = 0.2  # of the time that is left


class Landscape:
    def __init__(self, simplified: Simplified, bounds: LowerBounds, relaxation: Relaxation | None) -> None:
        """`bounds` and `relaxation` are those of the real problem."""
        self.simplified, self.problem = simplified, simplified.problem
        self._bounds, self._relaxation = bounds, relaxation
        self._prices: Prices | None = None

    @cached_property
    def typical(self) -> Typical:
        return Typical.of(self.problem)

    @cached_property
    def levels(self) -> Ints | None:
        return levels_of(self.problem, ~self.simplified.left_out)

    @cached_property
    def has_independent_queues(self) -> bool:
        """As long as no operation is split."""
        problem = self.problem
        is_coupled = problem.resources or problem.replan or problem.pinned.any()
        return bool(not is_coupled and self.simplified.left_out[problem.linked_to].all())

    @property
    def data(self) -> KernelData:
        return kernel_data_of(self.problem)

    def list_of(self, plan: Plan, is_whole: Bools) -> OperationList:
        """With the operations of `is_whole` in one stay, where their first is."""
        entries, problem = self.simplified.narrow(OperationList.of_plan(plan)).entries, self.problem
        whole = is_whole[entries["operation"]] & ~np.isin(entries["operation"], problem.fixed["operation"])
        is_first = np.isin(np.arange(len(entries)), np.unique(entries["operation"], return_index=True)[1])
        entries["duration"][whole] = problem.pairs.whole[entries["pair"][whole]]
        return OperationList(problem, entries[is_first | ~whole])

    def prices(self, budget: Budget) -> Prices:
        if self._prices is None:
            bounds = self._bounds if self.problem is self._bounds.problem else LowerBounds(self.problem)
            with budget.phase(inf, _PRICING_SHARE):
                bounds.price(budget)
            self._prices = Prices.of(bounds, self._relaxation)
        return self._prices
