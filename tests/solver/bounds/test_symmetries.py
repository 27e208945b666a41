"""What the trees take for granted: that twins can swap, and that their LP does not depend on the unit."""

import random

import numpy as np
import pytest

from solver import solve
from solver.check.violations import find_violations
from solver.model.budget import Budget
from solver.problem.indexing import problem_of
from solver.two_stage.lp.shortest import Shortest
from solver.two_stage.recognising import two_stage_view
from solver.two_stage.search.twins import first_twins
from tests.solver.corners import FLOOR, JOB_FIELDS, corner_line
from tests.solver.variants import any_factor, scaled


@pytest.mark.parametrize(
    "field", [name for name in JOB_FIELDS if name in {*FLOOR, "stage1_times", "stage2_time"}]
)
def test_jobs_that_pass_for_twins_can_swap_places_in_a_plan(field):
    swaps = 0
    for seed in range(30):
        line = corner_line(random.Random(seed), 5, (), required=["downtime"], twins_in=field)
        problem = two_stage_view(problem_of(line))
        ids = [line.jobs[job].id for job in problem.numbers.jobs]
        pairs = [(ids[job], ids[twin]) for job, twin in enumerate(first_twins(problem)) if job != twin]
        segments = solve(line, "A5").schedule.segments if pairs else ()
        for one, other in pairs:
            names = {one: other, other: one}
            # What runs at time 0 has its place already, so only the tests of such twins swap.
            pinned = {ids[piece.job] for piece in problem.pinned} & names.keys()
            swapped = [
                each if pinned and each.stage == 1 else each._replace(job=names.get(each.job, each.job))
                for each in segments
            ]
            assert not find_violations(line, swapped, ()), seed
            swaps += 1
    assert swaps


def least_makespan(line, tails):
    problem = two_stage_view(problem_of(line))
    return Shortest(problem, tails[: problem.size], Budget()).prove(np.inf) if problem.size else 0


@pytest.mark.parametrize("seeds", [range(0, 100), range(100, 200)])
def test_deadlines_give_the_same_bound_in_any_unit(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        line = corner_line(rng, 4, (), required=["downtime"], fewest_jobs=3, most_machines=3, longest=7)
        tails = np.array([rng.randint(0, 12) for _ in line.jobs], dtype=float)
        expected = least_makespan(line, tails)
        for factor in {any_factor(line, rng) for _ in range(4)}:
            assert least_makespan(scaled(line, factor), tails * factor) / factor == pytest.approx(expected), (
                seed
            )
