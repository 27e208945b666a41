"""Starts a search from what is left of the plan in force."""

from contextlib import suppress

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.errors import SolverError
from solver.model.instance import Instance
from solver.model.previous import Remains
from solver.problem.publish import publish
from solver.problem.replan import plan_in_force
from solver.timing.operation_list import Listing


def start_from_previous(best: Incumbent, instance: Instance, remains: Remains) -> None:
    """Offers it as it is, if that is still valid, and mended: new jobs take their place in the first plan."""
    problem = best.problem
    old = plan_in_force(problem, instance, remains)
    planned = np.zeros(problem.size, dtype=bool)
    planned[[piece.job for piece in old.stage1]] = True
    new = [piece for piece in best.plan.stage1 if not planned[piece.job]]
    with suppress(SolverError):
        publish(instance, old)
        best.in_force = old
        best.offer(old)
    mended = Listing.of_draft(problem, [*old.stage1, *new])
    best.offer(mended.plan())
    best.offer(mended.tested_as(old.stage2).plan())
