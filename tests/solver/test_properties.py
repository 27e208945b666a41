"""Any valid instance gives valid schedules and true bounds. A schedule that fails the checker raises."""

import random
from itertools import pairwise

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from solver import compare, solve, validate
from tests.solver.brute_force import optimum, stage1_optimum
from tests.solver.instances import after_polls, plain, shop, whole_times, wild_times


def for_any(build, examples):
    seeded = settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: seeded(given(st.randoms(use_true_random=False).map(build))(test))


@pytest.fixture
def _less_work(monkeypatch):
    """For tests that ask for no proof."""
    monkeypatch.setattr("solver.search.auto._SECOND", 2e5)


def all_results(line, polls=None):
    results = [*compare(line).results, solve(line, should_stop=polls and after_polls(polls))]
    shortest = min(result.makespan for result in results)
    for result in results:
        segments = result.schedule.segments
        assert result.lower_bound <= shortest + max(1e-6, 1e-9 * shortest)
        assert all(segment.end - segment.start >= 1e-6 for segment in segments)
        assert all(earlier.start <= later.start for earlier, later in pairwise(segments))
        ends = {(segment.job, segment.machine, segment.end) for segment in segments}
        assert not any((segment.job, segment.machine, segment.start) in ends for segment in segments)
    return results


@for_any(lambda rng: plain(rng, 8), 120)
def test_every_rule_has_the_shortest_stage_1(line):
    shortest = pytest.approx(stage1_optimum(line), abs=1e-5)
    for result in compare(line).results:
        assert result.schedule.stage1_makespan == shortest
        assert result.bounds.stage1_optimum == shortest


@for_any(lambda rng: plain(rng, 4), 80)
def test_auto_finds_and_proves_the_optimum(line):
    result = all_results(line)[-1]
    assert (result.makespan, result.status) == (pytest.approx(optimum(line), abs=1e-5), "optimal")


@pytest.mark.usefixtures("_less_work")
@for_any(lambda rng: shop(rng, 3), 100)
def test_on_a_tiny_shop_floor_auto_is_as_short_as_the_rules(line):
    *rules, result = all_results(line)
    assert result.makespan <= min(rule.makespan for rule in rules) + 1e-6


@for_any(lambda rng: shop(rng, 4, unbroken=1, shares=(1,)), 40)
def test_a_few_unbroken_jobs_are_proved(line):
    result = all_results(line)[-1]
    assert result.status == "optimal"
    assert result.schedule.interruptions == 0


@pytest.mark.usefixtures("_less_work")
@for_any(lambda rng: shop(rng, 25, 4, whole_times(60)), 30)
def test_all_fields_together_at_a_larger_size(line):
    assert all_results(line, polls=3000)[-1].gap_percent >= 0


@for_any(lambda rng: rng.choice([plain, shop])(rng, 5, 3, wild_times), 100)
def test_times_from_a_thousandth_to_a_billion(line):
    assert all_results(line, polls=1500)[-1].gap_percent >= 0


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(90, id="steps of no length"),
        pytest.param(1044, id="a bound rounded up past the optimum"),
        pytest.param(1602, id="a range too narrow to halve"),
        pytest.param(2000, id="a frozen job within the slack"),
        pytest.param(5721, id="a job joined up across a tiny piece of another"),
        pytest.param(9292, id="a job joined up across a tiny piece of its own"),
        pytest.param(7971, id="a tiny piece folded into a slow machine"),
    ],
)
def test_where_rounding_once_broke_a_solve(seed):
    rng = random.Random(seed)
    assert all_results(rng.choice([plain, shop])(rng, 6, 3, wild_times))[-1].gap_percent < 1e-3


def test_rounding_never_joins_a_job_across_its_own_piece_elsewhere():
    rng = random.Random(2771)
    line = rng.choice([plain, shop])(rng, 9, 4, wild_times)
    assert all(validate(line, result.schedule.segments).valid for result in compare(line).results)
