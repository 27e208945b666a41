"""No bound may exceed the optimum that brute force finds. Most must also reach it now and then."""

import random
from collections import Counter
from math import inf

import numpy as np
import pytest

from solver import Instance, Job, Machine, Window, solve
from solver.bounds.head import head_bound, job_bound
from solver.bounds.relaxation import Relaxation
from solver.bounds.surrogate import Surrogate
from solver.bounds.tail_search import TailSearch
from solver.model.budget import Budget
from solver.problem.indexing import problem_of
from solver.search.branching import Branching
from solver.search.incumbent import Incumbent
from solver.search.queue_branching import QueueBranching
from solver.search.refit import unbroken_alone
from solver.sequence.dispatch import dispatch
from solver.stage1.intervals import Intervals
from tests.solver.brute_force import has_schedule, optimum
from tests.solver.instances import M1, M2, plain, shop


class NeverImproves(Incumbent):
    """With the optimum in hand, a search would cap its bound there and hide an unsound one."""

    def offer(self, plan):
        return False


def all_bounds(line, rng):
    problem, budget = problem_of(line), Budget()
    relaxation = Relaxation(problem)
    relaxation.solve(budget)
    bounds = {
        "job": job_bound(problem, relaxation.arrivals, budget).value,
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
    relaxation.sharpen(inf, budget)
    return {**bounds, "sharpened": relaxation.bound.value}


def start_of_search(line):
    problem = problem_of(line)
    relaxation = Relaxation(problem)
    relaxation.solve(Budget())
    return NeverImproves(relaxation, dispatch(problem, problem.times, problem.fastest).plan(), lambda _: None)


def branching_bound(line):
    best = start_of_search(line)
    if best.problem.size:
        (Branching(best, ()) if best.problem.plain_stage2 else QueueBranching(best)).run(Budget())
    return best.bound.value


def test_the_bounds_of_the_papers_problem():
    reached = Counter()
    for seed in range(2000):
        rng = random.Random(seed)
        line = plain(rng, 4)
        shortest = optimum(line)
        for name, bound in all_bounds(line, rng).items():
            assert bound <= shortest + 1e-6, (seed, name)
            reached[name] += bound >= shortest - 1e-6
    assert min(reached.values()) >= 200, reached


def test_the_bounds_on_a_shop_floor():
    reached = 0
    for seed in range(1000):
        rng = random.Random(seed)
        line = shop(rng, 3)
        bounds = all_bounds(line, rng)
        highest = max(bounds.values())
        assert highest == 0 or not has_schedule(line, highest - 1e-4), (seed, bounds)
        reached += seed < 100 and has_schedule(line, highest + 1e-4)
    assert reached >= 50


def test_branching_ends_at_the_optimum_and_not_above():
    for seed in range(200):
        line = plain(random.Random(seed), 4)
        assert branching_bound(line) == pytest.approx(optimum(line), abs=1e-5), seed


def test_branching_on_a_shop_floor():
    """Where every job may be interrupted, it ends at the optimum too, unless downtime holds it up."""
    missed = 0
    for seed in range(300):
        line = shop(random.Random(seed), 3, unbroken=0.35 * (seed % 2))
        bound = branching_bound(line)
        assert bound == 0 or not has_schedule(line, bound - 1e-4), seed
        missed += seed % 2 == 0 and not has_schedule(line, bound + 1e-4)
    assert missed <= 3


def test_cp_sat_on_the_unbroken_jobs_alone():
    raised = 0
    for seed in range(200):
        line = shop(random.Random(seed), 3, unbroken=0.6)
        best = start_of_search(line)
        before = best.bound.value
        unbroken_alone(best, Budget())
        if best.bound.value > before:
            raised += 1
            assert not has_schedule(line, best.bound.value - 1e-4), seed
    assert raised >= 10


def test_prices_of_zero_prove_nothing():
    """Costs that were only nearly 0 once passed for work that did not fit."""
    line = Instance([Machine("M1", [Window(50, 60)])], [Job("A", {"M1": 5}, 1)])
    intervals = Intervals.of(problem_of(line), np.zeros(1), np.zeros(1), guess=10, floor=5)
    assert intervals.bound(5e-200, np.zeros(1)) == 0


def test_the_tail_counts_every_machine_that_runs_dry():
    """While the last job is tested both machines stand still, and one of them during the test before."""
    line = Instance([M1, M2], [Job(f"J{number}", {"M1": 30, "M2": 30}, 10) for number in range(20)])
    result = solve(line, "A5")
    assert (result.bounds.lb1, result.lower_bound) == (310, 315)
