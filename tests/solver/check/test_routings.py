"""The checker on jobs with operations. Each case breaks a valid plan in one way."""

from dataclasses import replace

import pytest

from solver import Job, Machine, Operation, Resource, Segment, SetupRule, Window
from solver.check.violations import find_violations
from tests.solver.routed import MILLS, on, routed, routed_line

LINE = routed_line(
    routed("C", on("M2", 1), after=["N"]),
    routed("N", on("Saw", 0), after=["A"]),
    routed(
        "A",
        on("Saw", 2, wait=1),
        on("Saw", 0, wait=50),
        Operation({"M2": 4, "Mill": 2}, resources=["crew"]),
        on("Saw", 2, wait=50),
        release=1,
    ),
    routed("B", on("Saw", 9), on("M2", 4, done=0.5, running_on="M2", resources=["crew"]), on("T", 2)),
    Job("S", {"Mill": 0}, 1),
    machines=[Machine("Saw", [Window(8, 9)]), *MILLS],
    stage2_machines=[Machine("T", family="B")],
    resources=[Resource("crew", 1)],
    setup_rules=[SetupRule(["Saw"], same_family=1), SetupRule(["T"], 1, resources=["crew"])],
)
PLAN = {
    "a1": ("A", 1, "Saw", 1, 3),
    "a3": ("A", 3, "M1", 4, 6),
    "set_a4": ("A", 4, "Saw", 3, 4),
    "a4": ("A", 4, "Saw", 7, 8),
    "a4_rest": ("A", 4, "Saw", 9, 10),
    "b2": ("B", 2, "M2", 0, 2),
    "b3": ("B", 3, "T", 3, 5),
    "c": ("C", 1, "M2", 10, 11),
    "set_s": ("S", 2, "T", 8, 9),
    "s": ("S", 2, "T", 9, 10),
}


def kinds(line=LINE, **changes):
    pieces = {name: Segment(*row) for name, row in (PLAN | changes).items() if row}
    lists = ([piece for name, piece in pieces.items() if name.startswith("set") == s] for s in (False, True))
    return [(each.kind, *each.jobs) for each in find_violations(line, *lists)]


def test_the_plan_is_valid():
    assert kinds() == []


@pytest.mark.parametrize(
    ("expected", "changes"),
    [
        (("before_release", "A"), {"a1": ("A", 1, "Saw", 0, 2)}),
        (("short_wait", "A"), {"a3": ("A", 3, "M1", 3, 5)}),
        (("stage_order", "A"), {"a3": ("A", 3, "M1", 2, 4)}),
        (("stage_order", "A"), {"a3": ("A", 3, "M2", 4, 8)}),
        (("before_predecessor", "N", "C"), {"c": ("C", 1, "M2", 9, 10)}),
        (("operation_work", "A"), {"a3": ("A", 3, "M2", 4, 6)}),
        (("operation_work", "A"), {"a3": None}),
        (("stage2_work", "B"), {"b2": ("B", 2, "M2", 0, 3)}),
        (("wrong_machine", "C"), {"c": ("C", 1, "M1", 10, 11)}),
        (("unknown_machine", "A"), {"x": ("A", 5, "Saw", 20, 21)}),
        (("unknown_machine", "A"), {"x": ("A", 0, "Saw", 20, 21)}),
        (("unknown_machine", "A"), {"x": ("A", 3, "Mill", 20, 21)}),
        (("unknown_machine", "S"), {"x": ("S", 2, "M1", 20, 21)}),
        (("not_running", "B"), {"b2": ("B", 2, "M2", 1, 3)}),
        (("interrupted", "A"), {"a4": ("A", 4, "Saw", 6, 7)}),
        (("stage2_interrupted", "B"), {"b3": ("B", 3, "T", 3, 4), "x": ("B", 3, "T", 5, 6)}),
        (("setup_work", "A"), {"set_a4": None}),
        (("resource_capacity", "A", "S"), {"set_s": ("S", 2, "T", 5, 6)}),
    ],
)
def test_each_violation_has_its_kind_and_job(expected, changes):
    assert kinds(**changes) == [expected]


def test_a_set_up_names_the_operation_that_it_is_for():
    assert kinds(set_a4=("A", 1, "Saw", 3, 4)) == [("stray_setup", "A"), ("setup_work", "A")]


@pytest.mark.parametrize(
    ("fields", "start", "expected"),
    [
        ({"may_pause": False}, 7, [("interrupted", "A")]),
        ({"preemptive": True}, 6, []),
        ({"family": "red"}, 7, [("setup_work", "A")]),
    ],
)
def test_a_later_operation_has_its_own_terms(fields, start, expected):
    jobs = [
        replace(job, operations=[*job.operations[:3], on("Saw", 2, **fields)]) if job.id == "A" else job
        for job in LINE.jobs
    ]
    assert kinds(replace(LINE, jobs=jobs), a4=("A", 4, "Saw", start, start + 1)) == expected


def test_a_job_waits_for_the_release_of_one_with_no_work():
    jobs = [replace(job, release=11) if job.id == "N" else job for job in LINE.jobs]
    assert kinds(replace(LINE, jobs=jobs)) == [("before_predecessor", "N", "C")]


@pytest.mark.parametrize(
    ("operation", "pieces", "expected"),
    [
        (on("M1", 2, done=1), [(0, 2)], ["stage1_work"]),
        (on("M1", 0), [(0, 2)], ["wrong_machine"]),
        (on("M1", 2.5), [(0, 3)], []),
        (on("M1", 2), [(0, 3)], ["stage1_work"]),
        (on("M1", 3, preemptive=True), [(0, 2), (3, 4)], ["short_piece"]),
    ],
)
def test_an_operation_gets_what_is_left_of_it_in_whole_steps(operation, pieces, expected):
    line = routed_line(routed("A", operation), time_step=1, min_piece=2)
    assert [
        each.kind for each in find_violations(line, [Segment("A", 1, "M1", *at) for at in pieces])
    ] == expected
