"""Compiles every kernel, or loads it from the disk, by using it on a line of one job."""

from functools import cache

from solver.bounds.incumbent import Incumbent
from solver.bounds.lower_bounds import LowerBounds
from solver.model.budget import Budget
from solver.model.instance import Instance
from solver.model.line import Job, Machine, Window
from solver.search.annealing import Annealing
from solver.search.first_plan import first_plan
from solver.search.landscape import Landscape
from solver.search.simplifying import Simplified
from solver.timing.compiling import one_compiler

_AMPLE_SECONDS = 3600  # the compiler's time counts


@cache
def warm_up() -> None:
    """Makes the compiled search ready, so that the first solve need not. A solve calls it when it must."""
    with one_compiler():
        plan = first_plan(Instance([Machine("M", [Window(1, 2)])], [Job("J", {"M": 1}, 0)]), "makespan")
        bounds, budget = LowerBounds(plan.problem), Budget(_AMPLE_SECONDS)
        landscape = Landscape(Simplified.as_it_is(plan.problem), bounds, None)
        with budget.phase(20_000):
            Annealing(Incumbent(bounds, plan, lambda _: None), landscape, 0).break_ties(budget)
