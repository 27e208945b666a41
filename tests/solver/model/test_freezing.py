"""Which operations of the plan in force are held, and which have moved."""

import pytest

from solver import Changes, Job, Machine, Previous, Schedule, Segment, Window
from solver.check.freeze import find_freeze_violations
from tests.solver.instances import M1, M2
from tests.solver.routed import on, routed, routed_line

A = routed("A", on("M1", 2), on("M2", 2), on("M1", 2))
B = routed("B", on("M1", 2))
OLD = [("A", 1, "M1", 0, 2), ("B", 1, "M1", 2, 4), ("A", 2, "M2", 2, 4), ("A", 3, "M1", 4, 6)]


def plan(rows):
    return tuple(Segment(*row) for row in rows)


def replan(*jobs, old=OLD, freeze=5, elapsed=0, **line):
    return routed_line(*jobs, previous=Previous(plan(old), elapsed=elapsed, freeze=freeze), **line)


def reasons(line):
    return {f"{job}{stage}": freed.reason for (job, stage), freed in line.remains.freed.items()}


def test_the_operations_that_start_before_the_freeze_are_held_in_their_order():
    remains = replan(A, B, freeze=4).remains
    assert [*remains.frozen.items()] == [(("A", 1), "M1"), (("B", 1), "M1"), (("A", 2), "M2")]
    assert remains.freed == {}


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        ([A, routed("B", on("M1", 2), release=4.5)], {}),
        ([A, routed("B", on("M1", 2), release=5)], {"B1": "released_later"}),
        ([routed("A", on("M2", 2), *A.operations[1:]), B], {"A1": "unable", "A2": "waits", "A3": "waits"}),
        ([routed("A", on("M1", 2, running_on="M1"), *A.operations[1:]), B], {}),
        ([routed("A", on("M1", 2))], {}),
        ([A, routed("B", on("M1", 2), after=["C"]), routed("C", on("M2", 1))], {"B1": "waits"}),
        ([A, routed("B", on("M1", 2), after=["C"]), routed("C", on("M2", 1, running_on="M2"))], {}),
        ([routed("A", on("M1", 2)), routed("B", on("M1", 2), after=["A"])], {}),
        (
            [
                routed("B", on("M1", 2), after=["N"]),
                routed("N", on("M1", 0), after=["C"]),
                routed("C", on("M2", 1)),
            ],
            {"B1": "waits"},
        ),
    ],
)
def test_a_freeze_gives_way_to_what_cannot_start(jobs, expected):
    assert reasons(replan(*jobs)) == expected


@pytest.mark.parametrize(
    ("window", "expected"),
    [
        (Window(3, 9), {"A2": "machine_down", "A3": "waits"}),
        (Window(3, 4.5), {}),
        (Window(4, 9), {}),
        (Window(3, 5), {}),
    ],
)
def test_a_freeze_gives_way_to_downtime_that_hits_the_work_and_outlasts_it(window, expected):
    assert reasons(replan(A, B, machines=[M1, Machine("M2", [window])])) == expected


def test_work_on_a_tester_is_neither_held_nor_counted():
    line = replan(A, B, machines=[M1], stage2_machines=[M2])
    assert ([*line.remains.frozen], reasons(line)) == ([("A", 1), ("B", 1)], {"A3": "waits"})
    assert [*line.remains.firsts] == [("A", 1), ("B", 1), ("A", 3)]


@pytest.mark.parametrize(("freeze", "moved"), [(2, []), (3, [("B",)])])
def test_a_return_visit_may_not_overtake_frozen_work(freeze, moved):
    new = plan([OLD[0], *OLD[2:], ("B", 1, "M1", 6, 8)])
    assert [each.jobs for each in find_freeze_violations(replan(A, B, freeze=freeze), new)] == moved


def test_changes_count_operations_and_name_each_job_once():
    line = replan(routed("A", on("M2", 2), on("M1", 2), on("M1", 2)), B, freeze=None)
    new = plan([("A", 1, "M2", 0, 2), ("B", 1, "M1", 0, 2), ("A", 2, "M1", 2, 4), OLD[3]])
    assert Schedule(line, new).changes == Changes(2, ("A",))


def test_a_test_on_a_tester_that_is_gone_was_never_frozen():
    line = replan(Job("A", {"M1": 2}, 2), old=[OLD[0], ("A", 2, "Gone", 2, 4)])
    assert ([*line.remains.frozen], reasons(line)) == ([("A", 1)], {})


@pytest.mark.parametrize(
    ("window", "elapsed"), [(Window(0.3, 9), 0.1), (Window(0.3, 0.3), 0)], ids=["touching", "empty"]
)
def test_downtime_that_takes_no_time_from_the_work_frees_nothing(window, elapsed):
    old, machines = [("B", 1, "M1", 0.1, 0.4)], [Machine("M1", [window])]
    assert reasons(replan(B, old=old, freeze=0.2, elapsed=elapsed, machines=machines)) == {}
