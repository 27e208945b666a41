"""Each method of `auto` has a line on which fixed work reaches a value with it, and not without it."""

import random
from dataclasses import replace
from statistics import mean

from benchmarks import shops
from solver import Machine, SetupRule, Window, generate
from solver.search import auto
from tests.solver.instances import plain, with_all_jobs
from tests.solver.search import switches
from tests.solver.search.switches import gain, with_and_without, without

TWO_TESTERS = [Machine("T1"), Machine("T2")]


def busy(jobs, machines, seed):
    """Stage 1 is the bottleneck."""
    return generate(jobs, machines, low=40 * machines, high=160 * machines, seed=seed)


def one_stage(jobs, machines, seed):
    line = generate(jobs, machines, low=10, high=99, seed=seed)
    return with_all_jobs(line, preemptive=False, stage2_time=0, resources=())


def with_due_dates(line, latest, seed):
    rng = random.Random(seed)
    return replace(line, jobs=[replace(job, due=rng.randrange(latest)) for job in line.jobs])


def with_families(line):
    jobs = [replace(job, family=f"F{number % 5}") for number, job in enumerate(line.jobs)]
    return replace(line, jobs=jobs, setup_rules=[SetupRule([each.id for each in line.machines], 60)])


def test_every_method_of_the_table_has_a_test():
    tests = [name for name in globals() if name.startswith("test_")]
    assert all(any(test.startswith(f"test_{each.name}_") for test in tests) for each in auto.METHODS)


def test_tree_over_the_test_order_finds_the_optimum():
    ours, other = with_and_without(without("tree"), generate(9, 3, low=80, high=220, seed=7), 3e4)
    assert ours.status == "optimal"
    assert ours.makespan < 570 < other.makespan


def test_tree_over_the_testers_queues_finds_the_optimum_and_proves_it():
    line = replace(generate(5, 2, low=30, high=120, seed=4), stage2_machines=TWO_TESTERS)
    ours, other = with_and_without(without("tree"), line, 1e5)
    assert ours.makespan < 214.801 < other.makespan
    assert ours.lower_bound > 214.799 > other.lower_bound


def test_fix_and_optimise_flows_the_other_jobs_around_the_unbroken_ones():
    line = busy(20, 4, seed=4)
    line = replace(line, jobs=[replace(job, preemptive=n % 6 > 0) for n, job in enumerate(line.jobs)])
    ours, other = with_and_without(without("fix_and_optimise"), line, 1.5e5)
    assert ours.makespan < 1581 < other.makespan


def test_relocate_finds_the_places_of_the_unbroken_jobs():
    line = plain(random.Random(0), most_jobs=5)
    line = replace(line, jobs=[replace(job, preemptive=n % 2 > 0) for n, job in enumerate(line.jobs)])
    ours, other = with_and_without(without("relocate"), line, 5e4)
    assert ours.makespan < 35.8 < other.makespan


def test_cp_sat_proves_the_least_tardiness():
    line = with_due_dates(
        with_all_jobs(generate(6, 2, low=10, high=99, seed=3), preemptive=False), 100, seed=3
    )
    ours, other = with_and_without(without("cp_sat"), line, 2e5)
    assert (ours.tardiness.status, other.tardiness.status) == ("optimal", "feasible")


def test_lagrangian_bound_comes_near_the_plan():
    line = with_due_dates(one_stage(20, 2, seed=0), 300, seed=0)
    ours, other = with_and_without(without("lagrangian"), line, 1e5)
    assert ours.tardiness.lower_bound > 0.9 * ours.tardiness.total > other.tardiness.lower_bound


def test_lagrangian_bound_gains_from_tolls():
    line = shops.tardy(20, 2, seed=0, longest_setup=100)
    ours, other = with_and_without(switches.without_tolls(), line, 2e5)
    assert ours.tardiness.lower_bound > 1.1 * other.tardiness.lower_bound


def test_setup_bound_comes_near_the_plan():
    ours, other = with_and_without(without("setup_bound"), shops.unrelated(40, 8, 0, longest_setup=99), 3e5)
    assert ours.lower_bound > 0.75 * ours.makespan > 1.2 * other.lower_bound


def test_disjunctive_bound_proves_a_job_shop():
    with without("cp_sat"):
        ours, other = with_and_without(without("disjunctive_bound"), shops.job_shop(8, 8, seed=0), 2e5)
    assert (ours.status, other.status) == ("optimal", "feasible")


def test_operation_list_saves_set_ups():
    ours, other = with_and_without(without("operation_list"), with_families(one_stage(60, 6, seed=1)), 5e4)
    assert ours.makespan < 390 < other.makespan


def test_whole_stays_are_found_sooner_than_split_ones():
    line = with_families(with_all_jobs(one_stage(60, 6, seed=0), preemptive=True))
    assert gain(without("whole_stays"), [line], 5e4) > 0.02


def test_job_order_shortens_a_flow_line():
    assert gain(without("job_order"), [shops.flow_shop(30, 8, seed=0)], 5e4) > 0.03


def test_tabu_search_shortens_a_job_shop():
    assert gain(without("tabu_search"), [shops.job_shop(12, 10, seed=0)], 5e4) > 0.03


def test_optimistic_search_shortens_a_flow_line_with_operators():
    line = shops.with_operators(shops.flow_shop(30, 8, seed=0), 0.9)
    assert gain(without("optimistic"), [line], 1e5) > 0.02


def test_real_time_knows_that_a_night_makes_a_late_job_later():
    line = shops.machine_shop(60, seed=1, load=4)
    line = replace(line, jobs=[replace(job, due=round(0.7 * job.due)) for job in line.jobs])
    assert gain(without("real_time"), [line], 5e4) > 0.01


def test_dispatching_is_tuned_to_the_line():
    assert gain(switches.without_dispatching(), [shops.machine_shop(150, seed=0, load=1.2)], 1e4) > 0.1


def test_simplifying_cuts_out_the_breaks_that_all_machines_share():
    line, breaks = shops.job_shop(12, 8, seed=1), [Window(at + 50, at + 120) for at in range(0, 2000, 300)]
    line = replace(line, machines=[replace(each, downtime=breaks) for each in line.machines])
    assert gain(switches.without_simplifying(), [line], 5e4) > 0.01


def test_smoothing_takes_out_interruptions():
    ours, other = with_and_without(switches.without_smoothing(), busy(100, 6, seed=1), 2e5)
    assert ours.schedule.interruptions <= 6 < other.schedule.interruptions


def test_ties_end_the_jobs_sooner_where_the_tests_follow_by_themselves():
    line = generate(50, 2, low=30, high=130, seed=1)
    ours, other = (
        mean(job.end for job in result.schedule.jobs)
        for result in with_and_without(switches.without_job_order(), line, 2e5)
    )
    assert ours < 0.9 * other


def test_the_guard_on_the_makespan_lets_the_tardiness_fall():
    """Unguarded, the search for less tardiness drifts off among longer plans, none of which is kept."""
    line = shops.with_due_dates(shops.job_shop(14, 5, seed=0), 0, 900, random.Random(0))
    ours, other = with_and_without(switches.without_guard(), line, 1e5, objective="makespan")
    assert ours.makespan == other.makespan
    assert ours.tardiness.total < 0.9 * other.tardiness.total


def test_spare_cores_find_a_better_plan_in_the_same_steps():
    line = shops.tardy(60, 3, seed=0, longest_setup=60)
    ours, other = (
        mean(
            switches.solved_on_spare_cores(line, cores, steps=30, seed=seed).tardiness.total
            for seed in range(2)
        )
        for cores in (3, 0)
    )
    assert ours < other
