"""Small lines on which a bound once lay above a valid plan, and bounds that can be worked out by hand."""

from math import inf

import numpy as np
import pytest

from solver import ALGORITHMS, Instance, Job, Machine, Operation, Resource, SetupRule, Window, solve, validate
from solver.bounds import lagrangian, market
from solver.bounds.lower_bounds import LowerBounds
from solver.model.budget import Budget
from solver.problem.availability import Availability
from solver.problem.indexing import problem_of
from solver.two_stage.lp.intervals import Intervals
from solver.two_stage.recognising import two_stage_view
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
    tester = Availability.of(1, [Window(999_999_999.3, 2e9)])
    for start in (0.1, 0.2, 0.7):
        assert len(tester.run(start, np.nextafter(999_999_999.3 - start, np.inf))) == 1


def test_a_length_that_rounds_to_below_zero_proves_nothing():
    line = Instance([M1, Machine("M2", [Window(0.2, 0.7)])], [Job(name, {"M1": 0.1}, 0.1) for name in "AB"])
    intervals = Intervals.of(
        two_stage_view(problem_of(line)), np.array([0.1, 0.4]), np.zeros(1), guess=0.528, floor=0.5
    )
    shrinking = (intervals.growth < 0).astype(float)
    assert shrinking @ intervals.lengths_at(intervals.high) < 0
    assert intervals.bound(0.0, shrinking) == 0


def test_prices_of_zero_prove_nothing():
    """Costs that were only nearly 0 once passed for work that did not fit."""
    line = Instance([Machine("M1", [Window(50, 60)])], [Job("A", {"M1": 5}, 1)])
    intervals = Intervals.of(two_stage_view(problem_of(line)), np.zeros(1), np.zeros(1), guess=10, floor=5)
    assert intervals.bound(5e-200, np.zeros(1)) == 0


def test_the_tail_counts_every_machine_that_runs_dry():
    """While the last job is tested both machines stand still, and one of them during the test before."""
    line = Instance([M1, M2], [Job(f"J{number}", {"M1": 30, "M2": 30}, 10) for number in range(20)])
    result = solve(line, "A5")
    assert (result.bounds.lb1, result.lower_bound) == (310, 315)


@pytest.mark.parametrize(("jobs", "downtime"), [(4, []), (1, [Window(2, 50)])])
def test_what_the_tolerance_leaves_undone_costs_no_step_and_no_night(jobs, downtime):
    """2.0000007 is left of each job."""
    rows = [(3, 0, {"stage1_done": 0.3333331})] * jobs
    result = solve(one_machine(*rows, machines=[Machine("M1", downtime)], time_step=1))
    assert (result.makespan, result.lower_bound) == (2 * jobs, 2 * jobs)


@pytest.mark.parametrize("algorithm", ["auto", "A1"])
def test_a_job_that_is_running_at_stage_1_still_needs_its_set_up_at_stage_2(algorithm):
    line = one_machine(
        (1, 1, {"preemptive": False, "may_pause": True, "running_on": "M1"}),
        machines=[Machine("M1", [Window(9, 10)])],
        stage2_machines=[Machine("T", family="other")],
        setup_rules=[SetupRule(["T"], 2)],
    )
    result = solve(line, algorithm)
    assert (result.makespan, result.lower_bound) == (3, 3)


def late_bound_behind_a_break(away, unit):
    """A ends 20 after the break and B 90 after it. C has the other machine, so the optimum is known."""
    jobs = [
        Job("A", {"M1": 20 * unit}, 0, due=0, weight=3),
        Job("B", {"M1": 70 * unit}, 0, due=0),
        Job("C", {"M1": 40 * unit, "M2": 40 * unit}, 0, due=0),
    ]
    problem = problem_of(Instance([Machine("M1", [Window(0, away * unit)]), M2], jobs))
    bounds = LowerBounds(problem)
    bounds.price(Budget())
    prices = lagrangian.LagrangianBound(problem, bounds.ends, bounds.workloads, (away + 90) * unit)
    prices.improve(inf, Budget())
    return prices.bound / unit, 3 * (away + 20) + (away + 90) + 40


BREAKS = [(240, 1), (480, 1), (960, 1 / 60), (480, 60)]


@pytest.mark.parametrize(("away", "unit"), BREAKS)
def test_a_machine_that_is_away_at_first_neither_lifts_the_tardiness_bound_nor_loses_it(away, unit):
    """Without the prices, the bound is 20 below the optimum."""
    bound, optimum = late_bound_behind_a_break(away, unit)
    assert optimum - 0.001 <= bound <= optimum


@pytest.mark.parametrize(("away", "unit"), BREAKS)
def test_the_tardiness_bound_holds_even_where_rounding_drives_a_price_up(away, unit, monkeypatch):
    monkeypatch.setattr(market, "slack", lambda _: 1e-100)
    bound, optimum = late_bound_behind_a_break(away, unit)
    assert bound <= optimum


def test_the_cause_of_a_bound_far_below_the_plan_is_no_advice():
    """The rush job goes first, which keeps the long one waiting."""
    whole = {"preemptive": False}
    line = one_machine((10, 0, whole), (1, 0, {"release": 5, "due": 6, **whole}))
    late, short = solve(line), solve(line, objective="makespan")
    assert (late.makespan, short.makespan, late.bottleneck.kind) == (16, 11, "job")
    assert short.bottleneck.kind == "machines"


@pytest.mark.parametrize("algorithm", ["auto", "A1"])
def test_a_job_that_takes_all_of_a_crew_reaches_its_test(algorithm):
    line = one_machine((2, 3, {"demands": {"crew": 2}}), resources=[Resource("crew", 2, [Window(1, 4, 1)])])
    result = solve(line, algorithm)
    assert (result.makespan, result.lower_bound) == (8, 8)


def workload_bound(line):
    bounds = LowerBounds(problem_of(line, "makespan"))
    bounds.price(Budget())
    return bounds.makespan.value


def through(machines, release, time, tail):
    """The job's last operation has a machine of its own."""
    own = f"after {release} {time} {tail}"
    return Job(
        own, operations=[Operation(dict.fromkeys(machines, time)), Operation({own: tail})], release=release
    )


def line_of(machines, jobs):
    return Instance([*machines, *(Machine(job.id) for job in jobs)], jobs)


def test_the_jobs_with_late_heads_and_long_tails_count_without_those_that_have_only_one_of_them():
    jobs = [through(["M"], *each) for each in [(10, 5, 10), (10, 6, 10), (0, 1, 20), (20, 1, 1)]]
    assert workload_bound(line_of([Machine("M")], jobs)) == pytest.approx(10 + 11 + 10)


def test_the_second_machine_waits_for_the_second_job_and_stops_for_the_second_tail():
    jobs = [through(["M1", "M2"], *each) for each in [(0, 10, 5), (4, 10, 1), (4, 10, 5), (4, 10, 7)]]
    assert workload_bound(line_of([M1, M2], jobs)) == pytest.approx((0 + 4 + 40 + 1 + 5) / 2)


@pytest.mark.parametrize(("away", "optimum"), [(Window(0, 4), 25), (Window(14, 100), 31)])
def test_a_machine_loses_nothing_by_waiting_or_stopping_while_it_is_away(away, optimum):
    jobs = [through(["M1", "M2"], *each) for each in [(0, 10, 5), (4, 10, 1), (4, 10, 5), (4, 10, 7)]]
    line = line_of([M1, Machine("M2", [away])], jobs)
    assert optimum - 0.01 < workload_bound(line) <= optimum == solve(line).makespan
