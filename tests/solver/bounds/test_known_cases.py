"""Small lines on which a bound once lay above a valid plan, and bounds that can be worked out by hand."""

import numpy as np
import pytest

from solver import ALGORITHMS, Instance, Job, Machine, Window, solve, validate
from solver.problem.indexing import problem_of
from solver.problem.uptime import Uptime
from solver.stage1.intervals import Intervals
from tests.solver.instances import M1, M2, one_machine

TESTERS = [Machine("T1"), Machine("T2")]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_johnsons_order_is_that_of_the_tests_shared_among_the_testers(algorithm):
    """A must go first, or its test ends after 24. By the undivided tests it would go last."""
    line = one_machine((12, 12), (4, 5), (3, 4), stage2_machines=TESTERS)
    best = solve(line)
    assert (best.makespan, best.status) == (24, "optimal")
    assert 0 < solve(line, algorithm).lower_bound <= 24
    assert 0 < validate(line, best.schedule.segments).lower_bound <= 24


def test_a_test_that_ends_just_as_its_tester_stops_is_done():
    tester = Uptime.of(1, [Window(999_999_999.3, 2e9)])
    for start in (0.1, 0.2, 0.7):
        assert len(tester.run(start, np.nextafter(999_999_999.3 - start, np.inf))) == 1


def test_a_length_that_rounds_to_below_zero_proves_nothing():
    line = Instance([M1, Machine("M2", [Window(0.2, 0.7)])], [Job(name, {"M1": 0.1}, 0.1) for name in "AB"])
    intervals = Intervals.of(problem_of(line), np.array([0.1, 0.4]), np.zeros(1), guess=0.528, floor=0.5)
    shrinking = (intervals.growth < 0).astype(float)
    assert shrinking @ intervals.lengths_at(intervals.high) < 0
    assert intervals.bound(0.0, shrinking) == 0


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
