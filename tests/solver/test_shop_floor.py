"""Each shop-floor field on a case small enough to work out by hand."""

from dataclasses import replace

import pytest

from solver import ALGORITHMS, Instance, Job, Machine, Resource, Window, generate, solve
from tests.solver.instances import M1, M2, one_machine, with_all_jobs

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)
LUNCH = Machine("M1", [Window(7, 10), Window(5, 8)])
UNBROKEN = {"preemptive": False}


def spans(line, algorithm):
    return [segment[3:] for segment in solve(line, algorithm).schedule.segments]


@every_algorithm
@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (one_machine((4, 1, {"release": 3})), [(3, 7), (7, 8)]),
        (one_machine((4, 1, {"release": 3, "stage1_done": 1})), [(3, 4)]),
        (one_machine((4, 1, {"stage1_done": 0.75})), [(0, 1), (1, 2)]),
        (one_machine((6, 1), machines=[LUNCH]), [(0, 5), (10, 11), (11, 12)]),
        (one_machine((6, 1, UNBROKEN), machines=[LUNCH]), [(10, 16), (16, 17)]),
        (one_machine((5, 1, UNBROKEN), machines=[LUNCH]), [(0, 5), (5, 6)]),
        (one_machine((1, 4), stage2_machines=[Machine("T", [Window(2, 6)])]), [(0, 1), (1, 2), (6, 9)]),
        (
            one_machine((4, 1, {"resources": ["crane"]}), resources=[Resource("crane", 2, [Window(1, 3)])]),
            [(0, 1), (3, 6), (6, 7)],
        ),
        (
            one_machine((1, 9), (1, 9), stage2_machines=[Machine("T1"), Machine("T2")]),
            [(0, 1), (1, 2), (1, 10), (2, 11)],
        ),
    ],
    ids=[
        *("release", "waits for stage 2", "partly done", "pauses for a break", "unbroken after the break"),
        *("just fits before the break", "test pauses", "resource away", "two testers"),
    ],
)
def test_a_field_shapes_the_schedule_and_the_bound(line, expected, algorithm):
    assert spans(line, algorithm) == expected
    assert solve(line, algorithm).status == "optimal"


@every_algorithm
def test_overlapping_windows_of_a_resource_add_up(algorithm):
    jobs = [Job("A", {"M1": 6}, 0, ["operator"]), Job("B", {"M2": 6}, 0, ["operator"])]
    line = Instance([M1, M2], jobs, [Resource("operator", 2, [Window(0, 4, 1), Window(2, 6, 1)])])
    assert solve(line, algorithm).makespan == 10


@every_algorithm
def test_a_running_job_stays_on_its_slow_machine_and_keeps_its_operator(algorithm):
    running = Job(
        "A", {"M1": 20, "M2": 2}, 1, ["operator"], stage1_done=0.5, preemptive=False, running_on="M1"
    )
    line = Instance([M1, M2], [running, Job("B", {"M2": 3}, 1, ["operator"])], [Resource("operator", 1)])
    assert spans(line, algorithm) == [(0, 10), (10, 13), (10, 11), (13, 14)]


def test_a_fully_pinned_plan_needs_no_search():
    jobs = [Job(name, {"M1": 4, "M2": 6}, 3, preemptive=False, running_on=name) for name in ("M1", "M2")]
    seen = []
    result = solve(Instance([M1, M2], jobs), time_limit=3600, on_improvement=seen.append)
    assert (result.makespan, result.stopped_by, len(seen)) == (10, "optimal", 1)


@every_algorithm
def test_fields_that_change_nothing_give_the_same_schedule(algorithm):
    line = generate(20, 3)
    idle = replace(line, machines=[replace(machine, downtime=[Window(5, 5)]) for machine in line.machines])
    assert solve(idle, algorithm).schedule == solve(line, algorithm).schedule


def test_unbroken_jobs_are_proved_where_interrupting_would_be_shorter():
    line = Instance([M1, M2], [Job(name, {"M1": 2, "M2": 2}, 0, preemptive=False) for name in "ABC"])
    result = solve(line)
    assert (result.makespan, result.status) == (4, "optimal")


def test_two_testers_are_proved_on_a_small_line():
    line = replace(
        generate(5, 2, low=20, high=80), stage2_machines=[Machine("T1"), Machine("T2", [Window(90, 120)])]
    )
    result = solve(line)
    assert result.status == "optimal"
    assert solve(line, "A5").lower_bound < result.makespan


def test_two_unbroken_jobs_make_way_together():
    """C needs both machines until 8, and only moving A and B at once leaves it that."""
    machines = [Machine("M1", [Window(3, 8)]), Machine("M2", [Window(0, 7)])]
    jobs = [
        Job("A", {"M2": 1}, 0, **UNBROKEN),
        Job("B", {"M1": 2}, 1, **UNBROKEN),
        Job("C", {"M1": 4, "M2": 4}, 2),
    ]
    result = solve(Instance(machines, jobs))
    assert (result.makespan, result.status) == (11, "optimal")


def test_a_resource_is_of_no_use_while_every_machine_is_down():
    nights = [Window(day + 960, day + 1440) for day in range(0, 14_400, 1440)]
    line = generate(60, 4, low=60, high=240)
    line = replace(line, machines=[replace(machine, downtime=nights) for machine in line.machines])
    result = solve(replace(line, resources=[Resource("operator", 1)]), "A5")
    assert result.gap_percent < 3
    assert result.bottleneck.id == "operator"


def test_the_search_improves_on_the_rules_for_unbroken_jobs():
    line = with_all_jobs(generate(50, 2, seed=1), preemptive=False)
    result = solve(line)
    assert result.makespan < solve(line, "A5").makespan
    assert result.gap_percent < 0.5
