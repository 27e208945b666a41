import random
from itertools import pairwise

import pytest

from solver import Instance, Job, SolverError, compare, generate, solve, validate
from solver.search import starting
from solver.two_stage.plan import Plan
from tests.solver.brute_force import optimum
from tests.solver.instances import M1, M2, after_polls, one_machine, paper, with_all_jobs, with_tools


def johnson(rows):
    early = sorted(row for row in rows if row[0] < row[1])
    late = sorted((row for row in rows if row[0] >= row[1]), key=lambda row: -row[1])
    machine = tester = 0
    for first, second in early + late:
        machine += first
        tester = max(tester, machine) + second
    return tester


@pytest.mark.parametrize("seed", range(10))
def test_one_machine_gives_johnsons_optimum(seed):
    rng = random.Random(seed)
    rows = [(rng.randint(1, 99), rng.randint(1, 99)) for _ in range(rng.choice([5, 30, 300]))]
    result = solve(one_machine(*rows))
    assert (result.makespan, result.status, result.schedule.interruptions) == (johnson(rows), "optimal", 0)


@pytest.mark.parametrize("seed", range(4))
def test_five_jobs_with_overlapping_resources_match_brute_force(seed):
    line = with_tools(generate(5, 3, seed=seed), seed)
    result = solve(line)
    assert (result.makespan, result.status) == (pytest.approx(optimum(line)), "optimal")


@pytest.mark.parametrize("seed", range(4))
def test_eight_jobs_are_proved(seed):
    result = solve(with_tools(generate(8, 3, seed=seed), seed))
    assert (result.status, result.stopped_by, result.gap_percent) == ("optimal", "optimal", 0)


def test_on_the_papers_sizes_it_beats_the_rules_with_proof_and_few_interruptions():
    lines = [generate(50, machines, seed=seed) for machines in (2, 4, 6) for seed in range(3)]
    pairs = [(solve(line), compare(line).best) for line in lines]
    assert all(ours.makespan <= rule.makespan + 1e-6 for ours, rule in pairs)
    assert any(ours.makespan < rule.makespan - 1 for ours, rule in pairs)
    assert all(ours.status == "optimal" for ours, _ in pairs)
    assert sum(ours.schedule.interruptions for ours, _ in pairs) <= 12 * len(lines)


def test_it_interrupts_less_even_where_a_rule_meets_the_bound():
    line = generate(100, 4, low=90, high=360)
    rule, result = compare(line).best, solve(line)
    assert rule.status == result.status == "optimal"
    assert 3 * result.schedule.interruptions < rule.schedule.interruptions


def test_it_interrupts_where_that_is_shorter():
    result = solve(Instance([M1, M2], [Job(name, {"M1": 2, "M2": 2}, 0) for name in "ABC"]))
    assert (result.makespan, result.schedule.interruptions) == (3, 1)


@pytest.mark.parametrize("preemptive", [True, False])
def test_without_a_time_limit_the_answer_does_not_depend_on_the_clock(preemptive, monkeypatch):
    line = with_all_jobs(generate(14, 3, seed=2), preemptive=preemptive)
    first = solve(line)
    monkeypatch.setattr("solver.model.budget.time.perf_counter", lambda: 0.0)
    assert solve(line).schedule == first.schedule


def test_each_improvement_is_reported_and_valid():
    line, seen = generate(50, 4, seed=1), []
    result = solve(line, on_improvement=seen.append)
    assert seen[0].makespan > seen[-1].makespan == result.makespan
    assert seen[0].lower_bound < seen[-1].lower_bound == result.lower_bound
    assert all(
        a.makespan >= b.makespan - 1e-6 and a.lower_bound <= b.lower_bound + 1e-6 for a, b in pairwise(seen)
    )
    assert validate(line, seen[0].schedule.segments).valid


@pytest.mark.parametrize("polls", [0, 10, 300, 700])
def test_a_stop_at_any_point_keeps_the_best_so_far(polls):
    line, seen = with_all_jobs(generate(50, 6, low=250, high=1000, seed=3), preemptive=False), []
    result = solve(line, time_limit=3600, on_improvement=seen.append, should_stop=after_polls(polls))
    assert (result.stopped_by, result.schedule) == ("cancelled", seen[-1].schedule)


def test_with_no_time_at_all_there_is_still_a_schedule():
    line = generate(200, 6)
    result = solve(line, time_limit=1e-9)
    assert (result.stopped_by, result.bounds.stage1_optimum) == ("time_limit", None)
    assert validate(line, result.schedule.segments).valid


def test_a_proof_ends_the_search_before_its_limit():
    assert solve(paper(), time_limit=3600).stopped_by == "optimal"


def fails(problem, *_):
    raise SolverError("The assignment failed.")


def drops_all_jobs(problem, *_):
    return Plan(problem, [], [])


@pytest.mark.parametrize("defect", [fails, drops_all_jobs])
def test_a_defect_in_the_search_costs_quality_but_never_truth(defect, monkeypatch):
    monkeypatch.setattr(starting, "apply_rule", defect)
    line = generate(50, 4, seed=1)
    with pytest.warns(RuntimeWarning, match="earlier schedule"):
        result = solve(line)
    assert result.status == "feasible"
    assert validate(line, result.schedule.segments).valid
