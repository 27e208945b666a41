"""Relieving what `bottleneck` names must help more than relieving anything else."""

from dataclasses import replace

import pytest

from solver import Bottleneck, Instance, Job, Machine, Resource, Window, generate, solve
from tests.solver.routed import MILLS, ON_DAYS, on, routed, routed_line


def with_operators(line, count):
    return replace(line, resources=[Resource("operator", count)])


def with_job(line, job):
    return replace(line, jobs=[*line.jobs, job])


def on_shifts(line):
    nights = [Window(day + 960, day + 1440) for day in range(0, 28_800, 1440)]
    machines = [replace(machine, downtime=nights) for machine in line.machines]
    return replace(line, machines=machines, stage2_machines=[Machine("T", nights)])


def reliefs(line):
    """The line with a little more of each thing. More machines help no job and no operator work faster."""
    twins = {machine.id: machine.id + " twin" for machine in line.machines}
    jobs = [
        replace(job, stage1_times={**job.stage1_times, **{twins[m]: t for m, t in job.stage1_times.items()}})
        for job in line.jobs
    ]
    tester = line.stage2_machines[0]
    return {
        ("stage2", None): replace(line, stage2_machines=[tester, replace(tester, id="second")]),
        ("machines", None): replace(
            line, jobs=jobs, machines=[*line.machines, *(replace(m, id=twins[m.id]) for m in line.machines)]
        ),
        ("resource", "operator"): with_operators(line, line.resources[0].capacity + 1),
        ("job", "odd"): replace(line, jobs=[job for job in line.jobs if job.id != "odd"]),
    }


SLOW = generate(40, 4, low=300, high=900)


@pytest.mark.parametrize("calendar", [lambda line: line, on_shifts], ids=["always", "shifts"])
@pytest.mark.parametrize(
    ("line", "named"),
    [
        (generate(40, 4, low=20, high=80), ("stage2", None)),
        (with_operators(SLOW, 8), ("machines", None)),
        (with_operators(SLOW, 1), ("resource", "operator")),
        (with_job(SLOW, Job("odd", {"M1": 9000, "M2": 9500}, 5)), ("job", "odd")),
        (with_job(SLOW, Job("odd", {"M1": 10}, 5, release=15_000)), ("job", "odd")),
    ],
    ids=["stage 2", "machines", "operator", "long job", "late job"],
)
def test_relieving_the_bottleneck_helps_most(line, named, calendar):
    line = calendar(line)
    result = solve(line, "A5")
    assert (result.bottleneck.kind, result.bottleneck.id) == named
    assert named[1] is None or f"'{named[1]}'" in result.bottleneck.message
    relieved = {name: solve(changed, "A5").makespan for name, changed in reliefs(line).items()}
    assert min(relieved, key=relieved.get) == named
    assert relieved[named] < 0.9 * result.makespan


@pytest.mark.parametrize(("sawing", "milling", "named"), [(9, 4, "Saw"), (1, 20, "Mill")])
@pytest.mark.parametrize("algorithm", ["auto", "A5"])
def test_the_machines_of_a_routing_are_named_by_their_group_or_their_id(sawing, milling, named, algorithm):
    jobs = [routed(f"J{n}", on("Saw", sawing), on("Mill", milling), on("Saw", 1)) for n in range(6)]
    bottleneck = solve(routed_line(*jobs, machines=[Machine("Saw"), *MILLS]), algorithm).bottleneck
    assert (bottleneck.kind, bottleneck.id) == ("machines", named)
    assert f"'{named}'" in bottleneck.message


def test_a_tester_that_is_mostly_idle_is_not_blamed_when_the_operators_go_home():
    jobs = [Job(name, {name: 700}, 10, ["op"], preemptive=False, may_pause=True) for name in "AB"]
    line = Instance([Machine("A"), Machine("B")], jobs, [Resource("op", 2, calendar="day")], **ON_DAYS)
    assert solve(line).bottleneck == Bottleneck(
        "resource",
        "op",
        "Resource 'op' limits the makespan: work waits for the next shift, so longer hours would help most.",
    )


def test_a_breakdown_is_named_as_such():
    jobs = [routed(name, on("M", 60)) for name in "AB"]
    bottleneck = solve(routed_line(*jobs, machines=[Machine("M", [Window(0, 900)])])).bottleneck
    assert (bottleneck.id, "downtime" in bottleneck.message) == ("M", True)


def test_a_machine_that_stands_idle_until_the_material_comes_is_not_blamed():
    jobs = [routed(name, on("M1", 60), release=900) for name in "AB"]
    assert solve(routed_line(*jobs)).bottleneck.kind == "job"


def late_at_the_saw(**first):
    """The mill ends last, but only the jobs on the saw are due."""
    sawn = [routed(f"S{n}", on("Saw", 20), due=20) for n in range(4)]
    return [replace(sawn[0], **first), *sawn[1:], *(routed(f"M{n}", on("Mill", 60)) for n in range(4))]


SHOP = {"machines": [Machine("Saw"), *MILLS]}


@pytest.mark.parametrize(
    ("objective", "named", "start"),
    [
        ("tardiness", "Saw", "Machine 'Saw' holds up the late jobs: more machine time or shorter operations"),
        (
            "makespan",
            "Mill",
            "Work centre 'Mill' limits the makespan: more machine time or shorter operations",
        ),
    ],
)
def test_where_due_dates_come_first_it_is_what_the_late_jobs_wait_for(objective, named, start):
    result = solve(routed_line(*late_at_the_saw(), **SHOP), objective=objective)
    assert result.bottleneck == Bottleneck("machines", named, f"{start} would help most.")


def test_lateness_that_costs_nothing_leaves_the_makespan():
    jobs = [replace(job, weight=0) for job in late_at_the_saw()]
    assert solve(routed_line(*jobs, **SHOP)).bottleneck.id == "Mill"


@pytest.mark.parametrize(("weight", "named"), [(0.1, "Saw"), (10, "Mill")])
def test_the_costly_late_jobs_count_most(weight, named):
    jobs = [job if job.due else replace(job, due=60, weight=weight) for job in late_at_the_saw()]
    assert solve(routed_line(*jobs, **SHOP)).bottleneck.id == named


def test_a_late_assembly_waits_for_what_its_parts_wait_for():
    parts = [routed(f"P{n}", on("Saw", 20)) for n in range(4)]
    whole = routed("A", on("Mill", 5), due=30, after=[part.id for part in parts])
    result = solve(routed_line(*parts, whole, **SHOP))
    assert result.bottleneck.message.startswith("Machine 'Saw' holds up the late jobs")


def test_a_job_whose_material_comes_too_late_is_named_itself():
    bottleneck = solve(routed_line(*late_at_the_saw(release=100, weight=50), **SHOP)).bottleneck
    assert (bottleneck.kind, bottleneck.id, "never queued" in bottleneck.message) == ("job", "S0", True)


def test_late_jobs_never_bring_advice_for_more_of_an_idle_machine():
    result = solve(routed_line(*late_at_the_saw(), routed("long", on("Mill", 900)), **SHOP))
    assert (result.bottleneck.kind, "would help" in result.bottleneck.message) == ("job", False)
    assert result.schedule.late_by[result.bottleneck.id] == 60


def test_an_overdue_job_is_not_blamed_for_the_work_that_it_has_left():
    overdue = routed("old", on("Mill", 20, running_on="M1"), due=-500, weight=20)
    assert solve(routed_line(*late_at_the_saw(), overdue, **SHOP)).bottleneck.id == "Saw"
