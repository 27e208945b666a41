"""What a job's fields come to as operations, and the figures of a plan of them."""

from solver import Instance, Job, Machine, Operation, Resource, Schedule, Segment, SetupRule, Window
from tests.solver.instances import M1, M2
from tests.solver.routed import MILLS, on, routed, routed_line


def schedule(line, *rows):
    return Schedule(line, tuple(Segment(*row) for row in rows))


def test_a_group_stands_for_its_machines_and_their_own_entries_win():
    operation = Operation({"M2": 5, "Mill": 2}, demands={"R": {"M1": 0, "Mill": 2}})
    own, shared = SetupRule(["M1"], 1), SetupRule(["Mill"], 2)
    line = routed_line(
        routed("A", operation), machines=MILLS, resources=[Resource("R", 2)], setup_rules=[own, shared]
    )
    spelt_out = line.operation("A", 1)
    assert spelt_out.times == {"M1": 2, "M2": 5}
    assert [spelt_out.units_on(name) for name in ("M1", "M2")] == [{}, {"R": 2}]
    assert line.rule_by_machine == {"M1": own, "M2": shared}


def test_what_is_skipped_or_lies_before_progress_is_done():
    skipped = Operation({"M1": 0, "M2": 4})
    line = routed_line(routed("A", on("M1", 1), on("M2", 2, running_on="M2"), skipped, on("M1", 1)))
    assert [each.done for each in line.routings["A"]] == [1, 0, 1, 0]


def test_an_operation_has_its_own_family_or_the_jobs():
    line = routed_line(routed("A", on("M1", 1), on("M1", 1, family="blue"), family="red"))
    assert [each.family for each in line.routings["A"]] == ["red", "blue"]


def test_the_default_tester_is_there_unless_all_jobs_have_operations():
    long, short = routed("A", on("M1", 1)), Job("B", {"M1": 1}, 1)
    assert Instance([M1], [long]).stage2_machines == ()
    assert Instance([M1], [long, short]).stage2_machines == (Machine("stage2"),)
    assert Instance([Machine("stage2")], []).stage2_machines == ()


def test_a_job_with_no_work_ends_when_it_could_have_started():
    line = routed_line(
        routed("B", on("M1", 0), on("M2", 1), after=["N"]),
        routed("N", on("M1", 0), after=["A"], due=1, weight=2),
        routed("A", on("M1", 1), on("M2", 2, wait=9)),
        routed("L", on("M1", 0), after=["A"], release=7),
    )
    plan = schedule(line, ("A", 1, "M1", 0, 1), ("A", 2, "M2", 1, 3), ("B", 2, "M2", 5, 6))
    assert [job[:3] for job in plan.jobs] == [("B", 3, 6), ("N", 3, 3), ("A", 1, 3), ("L", 7, 7)]
    assert (plan.makespan, plan.stage1_makespan, plan.total_tardiness) == (6, 1, 4)


def test_interruptions_are_of_operations_and_leave_out_the_testers():
    job = routed("A", on("M1", 1), on("M1", 2), on("M2", 2, preemptive=True, resources=["R"]), on("T", 2))
    line = routed_line(
        job,
        machines=[Machine("M1", [Window(2, 3)]), M2],
        stage2_machines=[Machine("T", [Window(8, 9)])],
        resources=[Resource("R", 1)],
    )
    pieces = [(1, "M1", 0), (2, "M1", 1), (2, "M1", 3), (3, "M2", 4), (3, "M2", 6), (4, "T", 7), (4, "T", 9)]
    plan = schedule(line, *(("A", stage, machine, at, at + 1) for stage, machine, at in pieces))
    assert (plan.interruptions, plan.pauses, plan.jobs[0].interruptions) == (2, 1, 2)
    assert {each.id: each.busy for each in plan.utilization} == {"M1": 3, "M2": 2, "T": 2, "R": 2}


def test_a_groups_demand_is_spelt_out_only_where_the_operation_can_run():
    """The limit on pairs counts `times`, so it would not keep a large group's demands few."""
    job = routed("A", on("M1", 1, demands={"R": {"Mill": 2}}))
    line = routed_line(job, machines=MILLS, resources=[Resource("R", 2)])
    assert line.operation("A", 1).demands == {"R": {"M1": 2}}


def test_a_visit_to_a_tester_is_no_pause():
    job = routed("A", Operation({"M1": 3, "T": 3}, preemptive=True))
    line = routed_line(job, machines=[Machine("M1", [Window(1, 2)])], stage2_machines=[Machine("T")])
    plan = schedule(line, ("A", 1, "M1", 0, 1), ("A", 1, "T", 1, 2), ("A", 1, "M1", 2, 3))
    assert (plan.interruptions, plan.pauses) == (1, 0)
