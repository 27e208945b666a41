"""Starts a search from what is left of the plan in force."""

from contextlib import suppress

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.errors import SolverError
from solver.model.instance import Instance
from solver.model.previous import Remains
from solver.model.schedule import Schedule
from solver.problem.plan import Plan, by_start
from solver.problem.publish import pieces_of, publish
from solver.problem.replan import plan_in_force
from solver.timing.operation_list import OperationList


def start_from_previous(best: Incumbent, instance: Instance, remains: Remains) -> None:
    """Offers it as it is, if that is still valid, and mended: new work takes its place in the first plan."""
    old = plan_in_force(best.problem, instance, remains)
    new = best.plan.work[~np.isin(best.plan.work["operation"], old.work["operation"])]
    with suppress(SolverError):
        publish(instance, old)
        best.in_force = old
        best.offer(old)
    best.offer(OperationList.of_draft(best.problem, by_start(np.concatenate([old.work, new]))).plan())


def start_from_draft(best: Incumbent, instance: Instance, draft: Schedule) -> None:
    """`draft` is valid for this instance."""
    pieces = (pieces_of(instance, best.problem, own) for own in (draft.segments, draft.setups))
    best.offer(Plan(best.problem, *pieces))
