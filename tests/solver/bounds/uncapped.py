"""Each bound by itself. In a solve the best plan caps them all, which would hide one that is too high."""

from math import inf
from unittest.mock import patch

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.exact.proof import Proof
from solver.model.budget import Budget
from solver.problem.fields import AIMS, FLOW
from solver.search.first_plan import first_plan
from solver.two_stage.bounds.head import head_bound, job_bound
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.bounds.surrogate import Surrogate
from solver.two_stage.bounds.tail_search import TailSearch
from solver.two_stage.search.branching import Branching
from solver.two_stage.search.queue_branching import QueueBranching

_TREE_WORK = 3e5


class _NeverImproves(Incumbent):
    def __init__(self, relaxation, plan):
        super().__init__(relaxation, plan, lambda _: None)
        self.shortest *= 1.05  # the first plan may be the best

    def offer(self, plan):
        return False


def uncapped_bounds(line, rng):
    """The bounds on the makespan, by name."""
    first = first_plan(line, "makespan")
    problem, budget = first.problem, Budget()
    relaxation = Relaxation(problem)
    relaxation.solve(budget)
    bounds = {
        "job": job_bound(problem, relaxation.ends).value,
        "head": head_bound(problem, relaxation.arrivals).value,
        "relaxation": relaxation.bound.value,
    }
    if problem.size:
        prices = [
            np.array([rng.random() ** 3 for _ in each]) for each in (problem.machines, problem.resources)
        ]
        for name, surrogate in [("LP", relaxation.surrogate), ("any", Surrogate.of(problem, *prices))]:
            bounds[f"surrogate, {name} prices"] = surrogate.bound().value
            if len(problem.testers) == 1:
                steps = rng.choice([1, 2, 1000])
                bounds[f"tail, {name} prices"] = TailSearch(surrogate).search(inf, steps, budget).bound
    if problem.size and problem.fields <= FLOW | AIMS:
        best = _NeverImproves(relaxation, first)
        tree = Branching(best, ()) if problem.plain_stage2 else QueueBranching(best)
        # No plan is kept, so it need build none, and can stop at its first leaf.
        with (
            patch.multiple(tree, _any_unbroken=True, _complete=lambda *_: None, create=True),
            budget.phase(_TREE_WORK),
        ):
            tree.run(budget)
        bounds["tree"] = best.bound.value
        if problem.unbroken.any():
            best = _NeverImproves(relaxation, first)
            with budget.phase(_TREE_WORK):
                Proof(best).run(budget)
            bounds["unbroken alone"] = best.bound.value
    relaxation.sharpen(inf, budget)
    return {**bounds, "sharpened": relaxation.bound.value}
