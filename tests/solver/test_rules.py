"""What holds for every algorithm, and what sets the six rules apart."""

from itertools import pairwise

import numpy as np
import pytest

from benchmarks.plants import with_every_field
from solver import ALGORITHMS, Instance, Job, Machine, Resource, compare, generate, solve, validate
from solver.two_stage.rules import RULES, rule_weights
from tests.solver.instances import M1, M2, one_machine, paper
from tests.solver.routed import on, routed, routed_line
from tests.solver.variants import scaled

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


@pytest.mark.parametrize(
    ("rule", "weights"),
    [
        ("A1", [1, 1, 1]),
        ("A3", [1, 0.5, 0.25]),
        ("A4", [0.1, 1, 0.5]),
        ("A5", [0.1, 0.5, 0.125]),
        ("A6", [0.1, 1.5, 0.5]),
    ],
)
def test_the_weights_are_the_papers(rule, weights):
    assert rule_weights(rule, np.array([2.0, 4, 8]), np.array([1.0, 10, 5]), 0) == pytest.approx(weights)


@pytest.mark.parametrize(("rule", "order"), [("A3", "ABC"), ("A4", "BCA"), ("A5", "BCA"), ("A6", "BCA")])
def test_the_heaviest_job_goes_first(rule, order):
    segments = solve(one_machine((2, 1), (4, 10), (8, 5)), rule).schedule.segments
    assert "".join(segment.job for segment in segments if segment.stage == 1) == order


def test_the_seed_decides_a2():
    first, again, other = (solve(generate(20, 3), "A2", seed=seed).schedule for seed in (1, 1, 2))
    assert first == again != other


@every_algorithm
def test_the_papers_example(algorithm):
    result = solve(paper(), algorithm)
    assert (result.bounds.stage1_optimum, result.bounds.lb1, result.bounds.lb2) == (52, 53, 57)
    assert result.lower_bound == 57
    assert result.makespan == 57 if algorithm == "auto" else result.schedule.stage1_makespan == 52


def test_compare_gives_what_each_rule_gives_alone():
    line = generate(30, 4)
    comparison = compare(line, seed=5)
    assert [each.schedule for each in comparison.results] == [solve(line, r, seed=5).schedule for r in RULES]
    assert comparison.best.makespan == min(result.makespan for result in comparison.results)


def test_no_job_is_parked_on_a_slow_machine():
    """The operator fixes stage 1 at 100, which leaves C room to dawdle."""
    jobs = [Job("A", {"M1": 100}, 1, ["operator"]), Job("C", {"M2": 90, "M3": 2}, 1)]
    line = Instance([M1, M2, Machine("M3")], jobs, [Resource("operator", 1)])
    assert ("C", 1, "M3", 0, 2) in solve(line, "A1").schedule.segments


@every_algorithm
def test_a_zero_skips_its_stage(algorithm):
    result = solve(one_machine((0, 5), (4, 0), (0, 0)), algorithm)
    assert result.schedule.segments == (("B", 1, "M1", 0, 4), ("A", 2, "stage2", 0, 5))
    assert result.status == "optimal"


@every_algorithm
def test_decimals_print_cleanly(algorithm):
    result = solve(one_machine((0.1, 0.7), (0.1, 0.7), (0.1, 0.7)), algorithm)
    assert [segment.end for segment in result.schedule.segments] == [0.1, 0.2, 0.8, 0.3, 1.5, 2.2]


@every_algorithm
@pytest.mark.parametrize("factor", [60, 1 / 480])
def test_the_unit_of_time_does_not_matter(algorithm, factor):
    line = generate(40, 4, seed=1)
    expected = solve(line, algorithm).makespan * factor
    assert solve(scaled(line, factor), algorithm).makespan == pytest.approx(expected, rel=1e-7)


def test_stage_2_never_idles_while_a_job_waits():
    schedule = solve(generate(60, 4), "A1").schedule
    tests = [segment for segment in schedule.segments if segment.stage == 2]
    ready = {job.id: job.stage1_end for job in schedule.jobs}
    for index, (earlier, later) in enumerate(pairwise(tests), 1):
        assert later.start == pytest.approx(max(earlier.end, min(ready[each.job] for each in tests[index:])))


def three_operations():
    """The first operations and the rests of the jobs are the two stages of the weights above."""
    rows = {"A": (2, 1), "B": (4, 10), "C": (8, 5)}
    jobs = [routed(name, on("M1", p), on("M2", s / 2), on("M3", s / 2)) for name, (p, s) in rows.items()]
    return routed_line(*jobs, machines=[M1, M2, Machine("M3")])


@pytest.mark.parametrize(
    ("rule", "order"), [("A1", "ABC"), ("A3", "ABC"), ("A4", "BCA"), ("A5", "BCA"), ("A6", "BCA")]
)
def test_on_routings_too_the_heaviest_job_goes_first(rule, order):
    segments = solve(three_operations(), rule).schedule.segments
    assert "".join(segment.job for segment in segments if segment.stage == 1) == order


def test_on_routings_compare_gives_what_each_rule_gives_alone_and_auto_is_no_worse():
    line = three_operations()
    comparison, best = compare(line, seed=5), solve(line)
    assert [each.schedule for each in comparison.results] == [solve(line, r, seed=5).schedule for r in RULES]
    for result in comparison.results:
        assert validate(line, result.schedule.segments).valid
        assert 0 < result.lower_bound <= best.makespan <= result.makespan
        assert result.bounds.stage1_optimum is None


def test_a_test_follows_its_job_even_where_sorting_the_list_has_changed_the_times():
    line = with_every_field(60, 3, seed=8)
    for result in compare(line).results:
        assert validate(line, result.schedule.segments, setups=result.schedule.setups).valid
