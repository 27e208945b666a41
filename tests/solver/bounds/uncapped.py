"""Each bound by itself. In a solve the best plan caps them all, which would hide one that is too high."""

from math import inf
from unittest.mock import patch

import numpy as np

from solver.bounds import lagrangian
from solver.bounds.incumbent import Incumbent
from solver.bounds.jackson import jackson_bound
from solver.bounds.lower_bounds import LowerBounds
from solver.bounds.setup_bound import SetupBound, centres_with_setups
from solver.exact.disjunctive import DisjunctiveBound
from solver.exact.proof import Proof
from solver.model.budget import Budget
from solver.search.first_plan import first_plan
from solver.two_stage.bounds.head import head_bound
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.bounds.surrogate import Surrogate
from solver.two_stage.bounds.tail_search import TailSearch
from solver.two_stage.recognising import two_stage_view
from solver.two_stage.search.branching import Branching
from solver.two_stage.search.queue_branching import QueueBranching
from solver.two_stage.standing import LineStanding

_SEARCH_WORK = 3e5


class _NeverImproves(Incumbent):
    def __init__(self, bounds, plan):
        super().__init__(bounds, plan, lambda _: None)
        self.shortest *= 1.05  # the first plan may be the best

    def offer(self, plan):
        return False


def uncapped_bounds(line, rng):
    """The bounds on the makespan, by name."""
    first, budget = first_plan(line, "makespan"), Budget()
    general, view = LowerBounds(first.problem), two_stage_view(first.problem)
    bounds = {"job": general.makespan.value}
    general.price(budget)
    bounds["workloads"] = general.makespan.value
    if view:
        bounds |= _of_two_stages(Relaxation(view, general.note), _NeverImproves(general, first), rng)
    if view is None or (view.is_exact and view.unbroken.any()):
        best = _NeverImproves(general, first)
        with budget.phase(_SEARCH_WORK):
            Proof(best).run(budget)
        bounds["CP-SAT"] = best.bound.value
    if first.problem.is_work.any():
        best = _NeverImproves(LowerBounds(first.problem), first)
        with budget.phase(_SEARCH_WORK):
            DisjunctiveBound(best).run(budget)
        bounds["disjunctive"] = best.bound.value
    bounds |= _with_tolls(general, first.makespan, rng)
    general.round_up()
    return {**bounds, "rounded": general.makespan.value}


def _with_tolls(general, longest, rng):
    """Tuned, and at any tolls and shares."""
    bounds = {}
    for number, workload in enumerate(centres_with_setups(general)):
        centre = SetupBound(general.problem, workload)
        centre.improve()
        centre.improve()
        bounds[f"set-ups {number}"], trial = centre.bound.value, rng.uniform(0.7, 1.5) * longest
        _scramble(centre.tolls, rng)
        centre.tolls.keep_within(trial)
        value = jackson_bound(general.problem, centre.charged(centre.tolls.charges())).value
        bounds[f"set-ups {number}, any tolls"] = min(value, trial)
    return bounds


def _scramble(tolls, rng):
    draw = np.random.default_rng(rng.getrandbits(32))
    for _ in range(3):
        tolls.charges()
        tolls.adapt(draw.random(tolls.shares.shape) ** 3, draw.uniform(0, 2))


def uncapped_tardiness(line):
    """The Lagrangian bound, after a few steps."""
    first = first_plan(line, "tardiness")
    general, budget = LowerBounds(first.problem), Budget()
    general.price(budget)
    if not first.problem.weights.any():
        return general.tardiness
    with patch.object(lagrangian, "_STEPS", 40):
        bound = lagrangian.LagrangianBound(first.problem, general.ends, general.workloads, first.makespan)
        bound.improve(inf, budget)
    return max(bound.bound, general.tardiness)


def _of_two_stages(relaxation, best, rng):
    view, budget = relaxation.problem, Budget()
    relaxation.solve(budget)
    bounds = {"head": head_bound(view, relaxation.arrivals).value, "relaxation": relaxation.bound.value}
    if view.size:
        prices = [np.array([rng.random() ** 3 for _ in each]) for each in (view.machines, view.resources)]
        for name, surrogate in [("LP", relaxation.surrogate), ("any", Surrogate.of(view, *prices))]:
            bounds[f"surrogate, {name} prices"] = surrogate.bound().value
            if len(view.testers) == 1:
                steps = rng.choice([1, 2, 1000])
                bounds[f"tail, {name} prices"] = TailSearch(surrogate).search(inf, steps, budget).bound
    if view.size and view.is_exact:
        standing = LineStanding(relaxation, best)
        tree = Branching(standing, ()) if view.plain_stage2 else QueueBranching(standing)
        # No plan is kept, so it need build none, and can stop at its first leaf.
        with (
            patch.multiple(tree, _any_unbroken=True, _complete=lambda *_: None, create=True),
            budget.phase(_SEARCH_WORK),
        ):
            tree.run(budget)
        bounds["tree"] = best.bound.value
    relaxation.sharpen(inf, budget)
    return {**bounds, "sharpened": relaxation.bound.value}
