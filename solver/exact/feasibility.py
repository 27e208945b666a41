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
    if problem.size > _MOST_OPERATIONS or not (ticks := Ticks.unless_too_many(problem, horizon)):
        return Answer()
    bounds = LowerBounds(problem)
    for stays in _STAYS[: 1 if problem.one_stay.all() else None] if ticks.is_exact else ():
        model = Model(bounds, ticks, stays=stays, relaxed=False)
        model.sat.add(model.makespan <= ticks.horizon)
        model.sat.minimize(model.makespan)
        solver, status = _run(model, budget)
        if solver and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(model.plan(solver))
    ticks = Ticks(problem, horizon, overtime=problem.size)
    is_impossible = ticks.is_exact and _run(Model(bounds, ticks, stays=1, relaxed=True), budget)[1] == cp_model.INFEASIBLE
    return Answer(is_impossible=is_impossible)


def _run(model: Model, budget: Budget) -> tuple[cp_model.CpSolver | None, object]:
    with budget.phase(_WORK):
        return sat.run(model.sat, budget)
    return None, cp_model.UNKNOWN
