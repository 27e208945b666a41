"""The checker on set-ups, demands, shifts and pieces. Each case breaks a valid plan in one way."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from solver import Calendar, Instance, Job, Machine, Resource, Schedule, Segment, SetupRule, Shift, Window
from solver.check.violations import find_violations

LINE = Instance(
    machines=[Machine("M1", family="red", calendar="day"), Machine("M2")],
    stage2_machines=[Machine("T1", [Window(0, 1)]), Machine("T2")],
    resources=[Resource("crew", 2, [Window(9, 10, 1)]), Resource("setter", 1, [Window(1, 2)])],
    setup_rules=[SetupRule(["M1"], default=1.5, resources=["setter"])],
    calendars=[Calendar("day", [Shift("00:00", "05:00"), Shift("06:00", "22:00")])],
    start=datetime(2027, 3, 1, tzinfo=UTC),
    time_unit="hour",
    time_step=1,
    min_piece=2,
    jobs=[
        Job(
            "A", {"M1": 6}, 1, demands={"crew": 2}, preemptive=False, may_pause=True, wait=2, due=12, weight=3
        ),
        Job("B", {"M2": 3.5}, stage2_times={"T2": 2}, resources=["crew"], due=30),
        Job("C", {}, 4, stage2_done=0.5, running_on="T1"),
    ],
)
PLAN = {
    "set": ("A", 1, "M1", 0, 1),
    "set2": ("A", 1, "M1", 2, 3),
    "a": ("A", 1, "M1", 3, 5),
    "a2": ("A", 1, "M1", 6, 9),
    "a3": ("A", 1, "M1", 10, 11),
    "test_a": ("A", 2, "T1", 13, 14),
    "b": ("B", 1, "M2", 0, 2),
    "b2": ("B", 1, "M2", 12, 14),
    "test_b": ("B", 2, "T2", 20, 22),
    "test_c": ("C", 2, "T1", 1, 3),
}


def schedule(line=LINE, **changes):
    pieces = {name: Segment(*row) for name, row in (PLAN | changes).items() if row}
    return Schedule(
        line, *(tuple(p for n, p in pieces.items() if n.startswith("set") == s) for s in (False, True))
    )


def kinds(line=LINE, **changes):
    plan = schedule(line, **changes)
    return [(each.kind, *each.jobs) for each in find_violations(line, plan.segments, plan.setups)]


def test_a_valid_plan_has_its_figures():
    plan = schedule()
    assert kinds() == []
    assert (plan.interruptions, plan.pauses, plan.setup_time) == (3, 2, 2)
    assert (plan.late_by, plan.total_tardiness, plan.late_jobs) == ({"A": 2, "B": 0}, 6, 1)
    assert [entry.busy for entry in plan.utilization] == [8, 4, 3, 2, 16, 2]


@pytest.mark.parametrize(
    ("expected", "changes"),
    [
        (("setup_work", "A"), {"set": None}),
        (("setup_work", "A"), {"set": None, "set2": None}),
        (("setup_work", "B"), {"set3": ("B", 1, "M2", 11, 12)}),
        (("stray_setup", "B"), {"set3": ("B", 1, "M1", 15, 16)}),
        (("resource_capacity", "A"), {"set": ("A", 1, "M1", 1, 2)}),
        (("resource_capacity", "A", "B"), {"b2": ("B", 1, "M2", 7, 9)}),
        (("resource_capacity", "A"), {"a3": ("A", 1, "M1", 9, 10)}),
        (("machine_downtime", "A"), {"a": ("A", 1, "M1", 4, 6)}),
        (("interrupted", "A"), {"a3": ("A", 1, "M1", 11, 12), "test_a": ("A", 2, "T1", 14, 15)}),
        (("short_wait", "A"), {"test_a": ("A", 2, "T1", 12, 13)}),
        (("short_piece", "B"), {"b": ("B", 1, "M2", 0, 3), "b2": ("B", 1, "M2", 12, 13)}),
        (("stage1_work", "B"), {"b": ("B", 1, "M2", 0, 3)}),
        (("off_step", "B"), {"test_b": ("B", 2, "T2", 20.5, 22.5)}),
        (("wrong_machine", "B"), {"test_b": ("B", 2, "T1", 20, 22)}),
        (("stage2_work", "C"), {"test_c": ("C", 2, "T1", 1, 5)}),
        (("not_running", "C"), {"test_c": ("C", 2, "T1", 2, 4)}),
        (("not_running", "C"), {"test_c": ("C", 2, "T2", 0, 2)}),
        (("bad_times", "B"), {"x": ("B", 1, "M2", 1e12, 2e12)}),
    ],
)
def test_each_violation_has_its_kind_and_job(expected, changes):
    assert kinds(**changes) == [expected]


def test_a_set_up_pauses_only_for_what_it_needs():
    line = replace(LINE, resources=[LINE.resources[0], Resource("setter", 1)])
    assert kinds(line) == [("setup_interrupted", "A")]


@pytest.mark.parametrize(
    ("family", "rule", "needed"),
    [
        ("red", {"from_to": {"red": {"A": 0}}, "to": {"A": 7}}, 0),
        ("A", {"from_to": {"A": {"A": 3}}, "same_family": 4}, 3),
        ("A", {"same_family": 4, "to": {"A": 7}}, 4),
        ("red", {"from_to": {"red": {"B": 1}}, "to": {"A": 7}}, 7),
        ("red", {}, 9),
        (None, {}, 0),
    ],
)
def test_the_first_set_up_time_that_applies_is_needed(family, rule, needed):
    line = Instance(
        [Machine("M", family=family)], [Job("A", {"M": 2}, 0)], setup_rules=[SetupRule(["M"], 9, **rule)]
    )
    work = [Segment("A", 1, "M", 10, 11), Segment("A", 1, "M", 20, 21)]
    assert find_violations(line, work, [Segment("A", 1, "M", 0, needed)] if needed else []) == []
    assert find_violations(line, work, [Segment("A", 1, "M", 0, needed + 1)]) != []


def test_a_gap_with_another_job_in_it_is_no_pause():
    crew = Resource("crew", 1, [Window(1, 2)])
    line = Instance([Machine("M")], [Job("A", {"M": 2}, 0, ["crew"]), Job("B", {"M": 1}, 0)], [crew])
    work = (Segment("A", 1, "M", 0, 1), Segment("A", 1, "M", 2, 3))
    assert [Schedule(line, (*work, Segment("B", 1, "M", t, t + 1))).pauses for t in (1, 3)] == [0, 1]


def test_tenths_are_on_the_step():
    line = Instance([Machine("M", [Window(0.3, 0.6)])], [Job("A", {"M": 0.25}, 0.1 + 0.2)], time_step=0.1)
    assert find_violations(line, [Segment("A", 1, "M", 0, 0.3), Segment("A", 2, "stage2", 0.3, 0.6)]) == []


def test_a_long_list_is_cut_and_says_so():
    found = find_violations(LINE, [Segment("x" * 10_000, 1, "M1", 0, 1)] * 5000)
    assert (len(found), found[-1].kind) == (1001, "more_violations")
    assert len(found[0].message) < 300
