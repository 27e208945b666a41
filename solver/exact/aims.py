"""The two aims in whole numbers."""

from fractions import Fraction
from math import ceil, floor, lcm
from typing import NamedTuple

import numpy as np

from solver.exact.clocks import Expr
from solver.exact.model import Model
from solver.exact.ticks import MOST_TICKS
from solver.model.limits import slack
from solver.model.numeric import Floats

_FINEST_WEIGHT = 10**6
_BEYOND_ANY_AMOUNT = 2.0**60  # a job adds about MOST_TICKS × _FINEST_WEIGHT at most; CP-SAT counts to 2**63


class Aim(NamedTuple):
    """No plan of the model has less than `offset + unit × amount`; where the data allow, it has just that."""

    amount: Expr
    unit: float
    offset: float = 0.0

    def most_below(self, value: float) -> int:
        return ceil(self._in_units(value - slack(value))) - 1

    def most_within(self, value: float) -> int:
        return floor(self._in_units(value + slack(value)))

    def _in_units(self, value: float) -> float:
        """Cut off where that changes nothing, as no amount is negative or huge. The unit may round to 0."""
        above = float(value - self.offset)
        if above <= -self.unit:
            return -1.0
        return above / self.unit if above < _BEYOND_ANY_AMOUNT * self.unit else _BEYOND_ANY_AMOUNT


def tardiness_in(model: Model) -> Aim:
    """Due dates round up and weights down. What a job is late by at time 0 is the offset."""
    problem, ticks = model.problem, model.ticks
    lasts = np.flatnonzero(problem.weights > 0)
    if not len(lasts):
        return Aim(0, 1.0, problem.past_tardiness)
    dues, weights = problem.dues[lasts], problem.weights[lasts]
    offset = problem.past_tardiness + float((-dues).clip(0) @ weights)
    dues, heaviest = dues.clip(0) / ticks.size, weights.max()
    per_tick = _denominator(dues[dues < ticks.end], max(1, MOST_TICKS // ticks.end))
    per_weight = _denominator(weights / heaviest, _FINEST_WEIGHT)
    amount: Expr = 0
    for last, due, weight in zip(
        lasts.tolist(), dues * per_tick, weights / heaviest * per_weight, strict=True
    ):
        end, due_at = model.ends[last], ceil(due * (1 - 1e-14))
        if due_at < ticks.end * per_tick:
            late = model.sat.new_int_var(0, ticks.end * per_tick - due_at, "")
            model.sat.add(late >= per_tick * end - due_at)
            amount += floor(weight * (1 + 1e-14)) * late
    return Aim(amount, ticks.size / per_tick * heaviest / per_weight, offset)


def _denominator(values: Floats, most: int) -> int:
    """The least that makes all the values whole, or else `most`."""
    fractions = [Fraction(value).limit_denominator(most) for value in values.tolist()]
    common = lcm(*(each.denominator for each in fractions))
    exact = np.allclose(values, np.array(fractions, dtype=float), rtol=1e-14, atol=0)
    return common if exact and common <= most else most
