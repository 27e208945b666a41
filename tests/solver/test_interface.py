import math
import pickle

import pytest

import solver
from solver import Instance, InvalidInputError, OutOfTimeError, Schedule, compare, generate, solve, validate
from tests.solver.instances import paper


def test_the_public_names_are_these():
    assert sorted(solver.__all__) == [
        *("ALGORITHMS", "Bottleneck", "Calendar", "Changes", "Comparison", "Fault", "Instance"),
        *("InvalidInputError", "Job", "JobSummary", "Lost", "Machine", "NoPlanFoundError", "Operation"),
        *("OutOfTimeError", "PaperBounds", "Pin", "PlanWarning", "Previous", "Progress"),
        *("Resource", "Result", "SAFETY_CAP", "Scenario", "Schedule", "Segment", "SetupLeft"),
        *("SetupRule", "Shift", "SolverError", "Tardiness", "Utilization", "Verdict", "Violation", "WhatIf"),
        *("Window", "advance", "compare", "generate", "load_zone", "solve", "validate", "warm_up", "what_if"),
    ]


def test_an_algorithm_is_named_in_any_case():
    assert [solve(paper(), name).algorithm for name in ("a3", "AUTO")] == ["A3", "auto"]


def test_an_unknown_algorithm_is_refused():
    with pytest.raises(InvalidInputError, match="no algorithm 'A7'"):
        solve(paper(), "A7")


@pytest.mark.parametrize("limit", [0, -1, math.nan, math.inf])
def test_a_senseless_time_limit_is_refused(limit):
    with pytest.raises(InvalidInputError, match="time limit"):
        solve(paper(), time_limit=limit)


def test_a_rule_without_time_says_what_to_do():
    with pytest.raises(OutOfTimeError, match="raise time_limit"):
        solve(paper(), "A5", time_limit=1e-9)


@pytest.mark.parametrize("machines", [(), paper().machines])
def test_no_jobs_give_an_empty_schedule(machines):
    empty = Instance(machines, [])
    for result in (solve(empty), *compare(empty).results):
        assert (result.schedule.segments, result.makespan, result.status) == ((), 0, "optimal")
    assert validate(empty, []).valid


def test_results_hold_plain_floats():
    result = solve(paper())
    figures = [result.makespan, result.lower_bound, result.gap_percent, *vars(result.bounds).values()]
    figures += [time for segment in result.schedule.segments for time in segment[3:]]
    assert {type(figure) for figure in figures} == {float}


def test_results_and_errors_cross_processes():
    result = solve(paper())
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(InvalidInputError) as caught:
        generate(-1, 0)
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults


def test_a_schedule_derives_its_figures():
    job = solver.Job("A", {"M1": 4, "M2": 8}, 2, ["operator"])
    line = Instance(paper().machines, [job], [solver.Resource("operator", 2)])
    rows = [("A", 1, "M1", 0, 2), ("A", 1, "M2", 3, 7), ("A", 2, "stage2", 8, 10)]
    schedule = Schedule(line, tuple(solver.Segment(*row) for row in rows))
    assert (schedule.makespan, schedule.stage1_makespan, schedule.interruptions) == (10, 7, 1)
    assert schedule.jobs == (("A", 7, 10, 1),)
    assert schedule.utilization == (
        ("M1", "machine", 2, 0.2),
        ("M2", "machine", 4, 0.4),
        ("stage2", "stage2_machine", 2, 0.2),
        ("operator", "resource", 6, 0.3),
    )


def test_the_generator_follows_the_papers_recipe():
    line = generate(200, 6, low=150, high=600, seed=3)
    times = [time for job in line.jobs for time in job.stage1_times.values()]
    assert (len(times), min(times), max(times)) == (
        1200,
        pytest.approx(152, abs=2),
        pytest.approx(598, abs=2),
    )
    assert all(1 <= job.stage2_time <= 100 for job in line.jobs)
    assert (line.resources[0].capacity, sum(bool(job.resources) for job in line.jobs)) == (3, 110)
    assert line == generate(200, 6, low=150, high=600, seed=3) != generate(200, 6, low=150, high=600, seed=4)
