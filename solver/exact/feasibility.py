"""Asks CP-SAT for any plan at all, where no order of the work gave one."""

from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.bounds import sat
from solver.bounds.lower_bounds import LowerBounds
from solver.exact.model import Model
from solver.exact.ticks import Ticks
from solver.model.budget import Budget
from solver.problem.arrays import Problem
from solver.problem.plan import Plan

_MOST_OPERATIONS = 150
_STAYS = (1, 3)
_WORK = 3e6  # for each question


class Answer(NamedTuple):
    plan: Plan | None = None
    is_impossible: bool = False


def any_plan(problem: Problem, horizon: float, budget: Budget) -> Answer:
    """A plan that ends by `horizon`, or the proof that there is none however long, or neither."""
    if problem.size > _MOST_OPERATIONS:
        return Answer()
    bounds = LowerBounds(problem)
    horizon = max(horizon, bounds.makespan.value)
    if horizon > problem.horizon or not (ticks := Ticks.unless_too_many(problem, horizon)):
        return Answer()
    for stays in _STAYS[: 1 if problem.one_stay.all() else None] if ticks.is_exact else ():
        with budget.phase(_WORK):
            model = Model(bounds, ticks, budget, stays=stays, relaxed=False)
            model.sat.add(model.makespan <= ticks.horizon)
            model.sat.minimize(model.makespan)
            solver, status = sat.run(model.sat, budget, stop_after_first_solution=True)
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                return Answer(model.plan(solver))
    ticks = Ticks(problem, horizon, overtime=problem.size)
    if ticks.is_exact:
        with budget.phase(_WORK):
            model = Model(bounds, ticks, budget, stays=1, relaxed=True)
            status = sat.run(model.sat, budget, stop_after_first_solution=True)[1]
            return Answer(is_impossible=status == cp_model.INFEASIBLE)
    return Answer()
