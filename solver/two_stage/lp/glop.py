"""A growing LP on GLOP that starts each solve from the last basis."""

from collections.abc import Iterable
from math import inf
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from solver.model.budget import Budget
from solver.model.numeric import Floats

# Presolve would discard the basis. The models come scaled, with typical values near 1.
_WARM = (
    "use_preprocessing:false use_scaling:false initial_basis:NONE "
    "primal_feasibility_tolerance:1e-10 dual_feasibility_tolerance:1e-10"
)
# For times that span many orders of magnitude.
_CAREFUL = "use_preprocessing:true use_scaling:true"


class Glop:
    """Minimises over rows of the form `sum <= limit`."""

    def __init__(self) -> None:
        self._solver = pywraplp.Solver("", pywraplp.Solver.GLOP_LINEAR_PROGRAMMING)
        self._settings = _WARM
        self._objective = self._solver.Objective()
        self._rows: list[Any] = []
        self._columns: list[Any] = []
        self._counted = 0

    def add_row(self, limit: float, entries: Iterable[tuple[int, float]] = ()) -> int:
        row = self._solver.RowConstraint(-inf, limit, "")
        for column, coefficient in entries:
            row.SetCoefficient(self._columns[column], coefficient)
        self._rows.append(row)
        return len(self._rows) - 1

    def add_column(self, entries: Iterable[tuple[int, float]] = (), cost: float = 0.0) -> int:
        column = self._solver.NumVar(0.0, inf, "")
        for row, coefficient in entries:
            self._rows[row].SetCoefficient(column, coefficient)
        if cost:
            self._objective.SetCoefficient(column, cost)
        self._columns.append(column)
        return len(self._columns) - 1

    def set_cost(self, column: int, cost: float) -> None:
        self._objective.SetCoefficient(self._columns[column], cost)

    def set_range(self, column: int, low: float, high: float) -> None:
        self._columns[column].SetBounds(low, high)

    def solve(self, budget: Budget) -> tuple[Floats, Floats] | None:
        """The columns' values and the rows' prices, or None if GLOP fails on the numbers."""
        if not self._optimal(budget):
            self._settings = _CAREFUL
            if not self._optimal(budget):
                return None
        response = linear_solver_pb2.MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        return np.array(response.variable_value), np.maximum(0.0, -np.array(response.dual_value))

    def _optimal(self, budget: Budget) -> bool:
        budget.check()
        size = len(self._rows) + len(self._columns)
        # An imprecise answer does no harm: plans are timed anew and bounds worked out from the prices.
        self._solver.SetSolverSpecificParametersAsString(
            f"{self._settings} change_status_to_imprecise:false max_number_of_iterations:{1000 + 20 * size}"
        )
        self._solver.SetTimeLimit(1 + int(1000 * budget.left))
        optimal = self._solver.Solve() == pywraplp.Solver.OPTIMAL
        budget.check(300 + 6 * (size - self._counted) + size * (1.5 + self._solver.iterations() / 60))
        self._counted = size
        return bool(optimal)
