"""Each method of `auto` has a line on which fixed work reaches a value with it, and not without it."""

import random
from dataclasses import replace
from statistics import mean

from benchmarks import shops
from solver import Instance, Job, Machine, Resource, SetupRule, generate
from solver.search import auto
from tests.solver.instances import with_all_jobs
from tests.solver.search import switches
from tests.solver.search.switches import with_and_without, without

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
    ours, other = with_and_without(without("tree"), busy(7, 3, seed=14), 1e5)
    assert ours.makespan < 636.001 < other.makespan


def test_tree_over_the_testers_queues_finds_the_optimum_and_proves_it():
    line = replace(generate(5, 2, low=30, high=120, seed=4), stage2_machines=TWO_TESTERS)
    ours, other = with_and_without(without("tree"), line, 1e5)
    assert ours.makespan < 214.801 < other.makespan
    assert ours.lower_bound > 214.799 > other.lower_bound


def test_fix_and_optimise_flows_the_other_jobs_around_the_unbroken_ones():
    line = busy(20, 4, seed=1)
    line = replace(line, jobs=[replace(job, preemptive=n % 6 > 0) for n, job in enumerate(line.jobs)])
    ours, other = with_and_without(without("fix_and_optimise"), line, 1.5e5)
    assert ours.makespan < 1489 < other.makespan


def test_relocate_finds_the_places_of_the_unbroken_jobs():
    jobs = [
        Job("A", {"M1": 4, "M2": 3}, 4, ["operator"], preemptive=False),
        Job("B", {"M1": 3, "M2": 20}, 2, ["operator"]),
        Job("C", {"M1": 20, "M2": 9}, 2, ["operator"], preemptive=False),
        Job("D", {"M1": 17, "M2": 6}, 2),
    ]
    line = Instance([Machine("M1"), Machine("M2")], jobs, [Resource("operator", 1)])
    ours, other = with_and_without(without("relocate"), line, 3e5)
    assert ours.makespan < 17.001 < other.makespan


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


def test_queue_annealing_saves_set_ups():
    ours, other = with_and_without(without("queue_annealing"), with_families(one_stage(60, 6, seed=0)), 5e4)
    assert ours.makespan < 390 < other.makespan


def test_quench_finds_a_narrow_valley():
    """A warm annealing ends at 1,354 on this line, also if it gets the work of the quench as well."""
    rng = random.Random(2)
    times = [rng.randint(1, 100) for _ in range(50)]
    terms = [{"due": round(sum(times) * rng.uniform(0.2, 1)), "weight": rng.randint(1, 10)} for _ in times]
    line = one_machine(*((time, 0, own) for time, own in zip(times, terms, strict=True)))
    ours, other = with_and_without(without("quench"), with_all_jobs(line, preemptive=False), 1e5)
    assert ours.tardiness.total < 1345 < other.tardiness.total


def test_list_annealing_cuts_the_tardiness():
    line = with_due_dates(with_all_jobs(busy(30, 3, seed=0), preemptive=False), 3000, seed=0)
    ours, other = with_and_without(without("list_annealing"), line, 5e4)
    assert ours.tardiness.total < 1900 < other.tardiness.total


def test_the_starting_lists_batch_the_families_of_a_long_line():
    ours, other = with_and_without(switches.without_dispatching(), with_families(one_stage(300, 2, seed=0)), 1e4)
    assert ours.makespan < 6600 < other.makespan


def test_smoothing_takes_out_interruptions():
    ours, other = with_and_without(switches.without_smoothing(), busy(100, 6, seed=0), 2e5)
    assert ours.schedule.interruptions <= 17 < other.schedule.interruptions


def test_the_guard_on_the_makespan_lets_the_tardiness_fall():
    """Unguarded, the search for less tardiness drifts off among longer plans, none of which is kept."""
    line = with_due_dates(with_all_jobs(busy(40, 2, seed=2), preemptive=False), 2800, seed=2)
    line = replace(line, jobs=[replace(job, stage2_time=job.stage2_time // 5) for job in line.jobs])
    ours, other = with_and_without(switches.without_guard(), line, 1e5, objective="makespan")
    assert ours.makespan == other.makespan
    assert ours.tardiness.total < 20_000 < other.tardiness.total


def test_spare_cores_find_a_better_plan_in_the_same_steps():
    line = with_due_dates(with_all_jobs(busy(30, 3, seed=3), preemptive=False), 2500, seed=3)
    ours, other = (
        mean(switches.solved_on_spare_cores(line, cores, steps=30, seed=seed).tardiness.total for seed in range(2))
        for cores in (3, 0)
    )
    assert ours < 7350 < other
