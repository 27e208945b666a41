"""No bound may lie above a valid plan. `benchmarks/soundness.py` does the same at length."""

import random
from collections import Counter

import pytest

from solver import compare, validate
from tests.solver.bounds.uncapped import uncapped_bounds
from tests.solver.brute_force import optimum
from tests.solver.corners import corner_line
from tests.solver.instances import plain
from tests.solver.trial import Trial


@pytest.mark.parametrize(
    ("kind", "lines"),
    [("floor", 50), ("plant", 50), ("seven", 3), ("large", 3), ("routings", 30), ("long", 3), ("shop", 2)],
)
def test_no_plan_beats_a_bound(kind, lines):
    counts = Counter()
    for seed in range(lines):
        trial = Trial(kind, seed)
        assert not trial.faults, seed
        counts += trial.counts
    if lines > 3:
        assert counts["not found"] <= 1, counts
        assert min(counts["decided"], counts["makespan proved"]) >= lines / 2, counts


def test_on_the_papers_problem_each_bound_reaches_the_optimum_now_and_then_and_the_tree_always():
    reached = Counter()
    for seed in range(120):
        rng = random.Random(seed)
        line = plain(rng, 4)
        shortest, bounds = optimum(line), uncapped_bounds(line, rng)
        assert bounds.get("tree", shortest) == pytest.approx(shortest, abs=1e-5), seed
        for name, bound in bounds.items():
            assert bound <= shortest + 1e-6, (seed, name)
            reached[name] += bound >= shortest - 1e-6
    assert min(reached.values()) >= 10, reached


def test_with_several_testers_no_rule_beats_the_bound():
    for seed in range(150):
        rng = random.Random(seed)
        line = corner_line(
            rng, 9, (), required=["stage2_machines"], fewest_jobs=5, most_machines=1, longest=9
        )
        assert validate(line, []).lower_bound <= compare(line).best.makespan + 1e-6, seed
