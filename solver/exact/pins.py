"""Asks CP-SAT for the plan that keeps the pins best, and among those for the best by the aims.

Bounds are over all valid plans, so nothing here proves one.
"""

import numpy as np
from ortools.sat.python import cp_model

from solver.bounds import sat
from solver.bounds.incumbent import Incumbent
from solver.exact.aims import tardiness_in
from solver.exact.model import Model
from solver.exact.ticks import Ticks
from solver.model.budget import Budget
from solver.timing.operation_list import OperationList

_REACH = 1.5  # times the best plan's makespan


def keep_pins(best: Incumbent, budget: Budget) -> None:
    problem = best.problem
    ticks = Ticks.unless_too_many(problem, min(_REACH * best.plan.makespan, problem.horizon))
    if ticks is None:
        return
    model = Model(best.bounds, ticks, budget, stays=1, relaxed=False)
    model.sat.add(model.makespan <= ticks.horizon)
    starts = sum(model.starts[each] for each in np.flatnonzero(problem.pinned).tolist())
    aims = [model.makespan, tardiness_in(model).amount][: 1 + problem.has_dues]
    for aim in (starts, *(aims if problem.objective == "makespan" else aims[::-1])):
        model.sat.minimize(aim)
        solver, status = sat.run(model.sat, budget)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return
        plan = model.plan(solver)
        best.offer(OperationList.of_plan(plan).plan())
        if ticks.is_exact:
            best.offer(plan)
        model.sat.add(aim <= solver.value(aim))
        budget.check(sat.work_of(solver))
