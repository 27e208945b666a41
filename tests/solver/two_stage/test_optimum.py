import random
from dataclasses import replace

import pytest

from solver import Instance, Job, Machine, compare, generate, solve, validate
from tests.solver.brute_force import stage1_optimum
from tests.solver.instances import M1, M2, after_polls, ring, with_all_jobs, with_tools


def stage1_figures(line):
    results = compare(line).results
    return [result.schedule.stage1_makespan for result in results] + [results[0].bounds.stage1_optimum]


@pytest.mark.parametrize(("size", "optimum"), [(3, 3), (4, 2), (5, 2.5), (7, 7 / 3)])
def test_odd_rings_take_longer_than_the_papers_lp_says(size, optimum):
    assert stage1_figures(ring(size)) == pytest.approx([optimum] * 7)


def test_a_job_is_on_one_machine_at_a_time():
    line = Instance([M1, M2], [Job("A", {"M1": 10, "M2": 10}, 0), Job("B", {"M1": 1, "M2": 1}, 0)])
    assert stage1_figures(line) == [10] * 7


@pytest.mark.parametrize("seed", range(8))
def test_bundled_jobs_reach_the_optimum_where_resources_overlap(seed):
    line = with_tools(generate(18, 3, seed=seed), seed)
    assert stage1_figures(line) == pytest.approx([stage1_optimum(line)] * 7)


def test_priced_in_pairs_reach_the_optimum():
    line = generate(90, 2)
    assert stage1_figures(line) == pytest.approx([stage1_optimum(line)] * 7)


def test_machines_that_are_alike_share_the_work_evenly():
    machines = [Machine(f"M{number}") for number in range(5)]
    jobs = [Job(f"J{number}", {each.id: number for each in machines}, 1) for number in range(1, 201)]
    assert stage1_figures(Instance(machines, jobs)) == pytest.approx([200 * 201 / 2 / 5] * 7)


def test_auto_stopped_inside_stage_1_claims_no_optimum_for_it():
    line = ring(21)
    result = solve(line, should_stop=after_polls(60))
    assert result.bounds.stage1_optimum is None
    assert result.lower_bound <= 21 / 10
    assert validate(line, result.schedule.segments).valid


def released_one_by_one(line, until):
    rng = random.Random(0)
    return replace(line, jobs=[replace(job, release=rng.randrange(until)) for job in line.jobs])


@pytest.mark.parametrize("until", [500, 1200, 2000])
def test_rounded_releases_are_refined_to_the_optimum(until):
    line = with_all_jobs(released_one_by_one(generate(30, 2), until), stage2_time=0)
    result = solve(line, "A5")
    assert result.makespan == pytest.approx(result.bounds.stage1_optimum)
    assert result.makespan == pytest.approx(stage1_optimum(line))


def test_hundreds_of_releases_give_a_good_stage_1_and_claim_no_optimum():
    """Making them all exact would take a minute."""
    result = solve(released_one_by_one(generate(700, 10, low=400, high=1600), 38_000), "A5")
    assert result.bounds.stage1_optimum is None
    assert result.schedule.stage1_makespan < 1.05 * result.lower_bound
