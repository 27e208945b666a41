"""Compiles every kernel, or loads it from the disk, by using it on a line of one job."""

from functools import cache

from solver.bounds.incumbent import Incumbent
from solver.bounds.lower_bounds import LowerBounds
from solver.model.budget import Budget
from solver.model.instance import Instance
from solver.model.line import Job, Machine, Operation, Window
from solver.search.first_plan import first_plan
from solver.search.landscape import Landscape
from solver.search.simplifying import Simplified
from solver.search.tabu_search import TabuSearch
from solver.search.ties import Ties
from solver.timing.compiling import one_compiler
from solver.timing.earliest import earliest_ends
from solver.timing.operation_list import OperationList
from solver.timing.yielding import yielding

_WORK = 10_000  # enough for each method to reach its kernel
_AMPLE_SECONDS = 3600  # the compiler's time counts


@cache
def warm_up() -> None:
    """Makes the compiled search ready, so that the first solve need not. A solve calls it when it must."""
    with one_compiler():
        job = Job("J", operations=[Operation({"M": 1})])
        earliest_ends(first_plan(Instance([Machine("M", [Window(1, 2)])], [job]), "makespan").problem)
        plan = first_plan(Instance([Machine("M")], [job]), "makespan")
        yielding(listed := OperationList.of_plan(plan), listed)
        best, budget = Incumbent(LowerBounds(plan.problem), plan, lambda _: None), Budget(_AMPLE_SECONDS)
        landscape = Landscape(Simplified.as_it_is(plan.problem), best.bounds, None)
        for method in (Ties(best, landscape, 0).break_them, TabuSearch(best, landscape, 0).run):
            with budget.phase(_WORK):
                method(budget)
