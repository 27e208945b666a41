"""An integer program without an objective. A sum is a list of (variable, coefficient)."""

from collections import defaultdict
from math import inf

from ortools.linear_solver import pywraplp
from ortools.linear_solver.linear_solver_pb2 import (
    MPSOLVER_FEASIBLE,
    MPSOLVER_INFEASIBLE,
    MPSOLVER_OPTIMAL,
    MPModelRequest,
    MPSolutionResponse,
)


class UndecidedError(Exception):
    """The question is too large for the oracle."""


def times(factor, terms):
    return [(variable, factor * coefficient) for variable, coefficient in terms]


def count(variables):
    return [(variable, 1) for variable in variables]


class Program:
    def __init__(self):
        self._request = MPModelRequest()
        self._model = self._request.model
        self._has_amounts = self._impossible = False
        self._values = []

    def flag(self):
        self._model.variable.add(lower_bound=0, upper_bound=1, is_integer=True)
        return len(self._model.variable) - 1

    def amount(self, most):
        self._has_amounts = True
        self._model.variable.add(lower_bound=0, upper_bound=most)
        return len(self._model.variable) - 1

    def require(self, terms, least=-inf, most=inf):
        merged = defaultdict(float)
        for variable, coefficient in terms:
            merged[variable] += coefficient
        if not merged:
            self._impossible |= not least <= 0 <= most
            return
        self._model.constraint.add(
            var_index=merged, coefficient=merged.values(), lower_bound=least, upper_bound=most
        )

    def solve(self, effort):
        """Whether there is a solution. Both solvers stop on work done, so the answer repeats."""
        if self._impossible or not self._model.variable:
            return not self._impossible
        request, response = self._request, MPSolutionResponse()
        # Neither counts the work before its search, which can take many seconds on a large program.
        if len(self._model.variable) > effort**0.5 * (4000 if self._has_amounts else 25_000):
            raise UndecidedError("The program is too large for the effort.")
        if self._has_amounts:
            request.solver_type = request.SCIP_MIXED_INTEGER_PROGRAMMING
            request.solver_specific_parameters = _SCIP + f"limits/totalnodes = {int(2000 * effort)}"
        else:
            request.solver_type = request.SAT_INTEGER_PROGRAMMING
            request.solver_specific_parameters = _SAT + f"max_deterministic_time:{effort}"
        pywraplp.Solver.SolveWithProto(request, response)
        if response.status not in (MPSOLVER_OPTIMAL, MPSOLVER_FEASIBLE, MPSOLVER_INFEASIBLE):
            raise UndecidedError(f"No answer within the effort. {response.status_str}")
        self._values = list(response.variable_value)
        return response.status != MPSOLVER_INFEASIBLE

    def value(self, terms):
        return sum(self._values[variable] * coefficient for variable, coefficient in terms)

    def holds(self, terms):
        return self.value(terms) > 0.5


# On a line of ten operations, presolve and the LP would use up the effort before the search has begun.
_SAT = """num_workers:1 catch_sigint_signal:false
cp_model_presolve:false cp_model_probing_level:0 symmetry_level:0 linearization_level:0
"""
# Cuts, probing and strong branching cost these small programs more than they save.
_SCIP = """separating/maxroundsroot = 0
separating/maxrounds = 0
propagating/probing/maxprerounds = 0
presolving/maxrestarts = 0
misc/usesymmetry = 0
branching/inference/priority = 100000
"""
