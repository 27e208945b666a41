"""The checker, through `validate`. Each case breaks a valid plan in one way."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Instance, Job, Machine, Resource, Segment, SolverError, Window, solve, validate
from solver.problem.indexing import problem_of
from solver.problem.plan import PIECE, Plan
from solver.problem.publish import publish
from tests.solver.instances import one_machine, paper

LINE = Instance(
    machines=[Machine("M1", [Window(20, 25)]), Machine("M2")],
    stage2_machines=[Machine("T1", [Window(12, 13), Window(13, 14)]), Machine("T2")],
    resources=[Resource("crane", 2, [Window(30, 40, 1)])],
    jobs=[
        Job("A", {"M1": 4, "M2": 8}, 2, ["crane"]),
        Job("B", {"M2": 6}, 4, ["crane"], release=4, preemptive=False),
    ],
)
PLAN = {
    "a": ("A", 1, "M1", 0, 4),
    "a2": ("A", 2, "T1", 4, 6),
    "b": ("B", 1, "M2", 4, 10),
    "b2": ("B", 2, "T1", 10, 12),
    "b3": ("B", 2, "T1", 14, 16),
}
LATE_TEST = {"a2": ("A", 2, "T2", 50, 52)}


def judged(line=LINE, **changes):
    return validate(line, [Segment(*row) for row in {**PLAN, **changes}.values() if row])


def test_a_valid_plan_is_measured_against_the_bound():
    verdict = judged()
    assert (verdict.valid, verdict.makespan, verdict.lower_bound) == (True, 16, 14)
    assert verdict.gap_percent == pytest.approx(100 * 2 / 14)


@pytest.mark.parametrize(
    ("kind", "changes", "jobs", "time"),
    [
        ("unknown_job", {"x": ("X", 1, "M1", 5, 6)}, ("X",), 5),
        ("unknown_machine", {"x": ("A", 1, "T1", 5, 6)}, ("A",), 5),
        ("bad_times", {"x": ("A", 1, "M1", 6, 5)}, ("A",), 6),
        ("bad_times", {"x": ("A", 1, "M1", float("nan"), 5)}, ("A",), None),
        ("machine_overlap", {"a": ("A", 1, "M2", 0, 8), **LATE_TEST}, ("A", "B"), 4),
        ("machine_overlap", {"a2": ("A", 2, "T1", 9, 11)}, ("A", "B"), 10),
        ("machine_downtime", {"a": ("A", 1, "M1", 17, 21), **LATE_TEST}, ("A",), 20),
        ("machine_downtime", {"b2": ("B", 2, "T1", 10, 14), "b3": None}, ("B",), 12),
        ("job_overlap", {"a": ("A", 1, "M1", 0, 3), "x": ("A", 1, "M2", 1, 3)}, ("A",), 1),
        ("stage_order", {"a2": ("A", 2, "T1", 3, 5)}, ("A",), 3),
        ("before_release", {"b": ("B", 1, "M2", 3, 9)}, ("B",), 3),
        ("wrong_machine", {"b": ("B", 1, "M1", 4, 10)}, ("B",), 4),
        ("stage1_work", {"a": ("A", 1, "M1", 0, 3.999)}, ("A",), None),
        ("stage1_work", {"a": ("A", 1, "M1", 0, 5), **LATE_TEST}, ("A",), None),
        ("stage1_work", {"a": None}, ("A",), None),
        ("stage2_work", {"a2": None}, ("A",), None),
        ("stage2_interrupted", {"b3": ("B", 2, "T1", 15, 17)}, ("B",), 12),
        ("stage2_interrupted", {"b3": ("B", 2, "T2", 12, 14)}, ("B",), 12),
        (
            "interrupted",
            {"b": ("B", 1, "M2", 4, 7), "x": ("B", 1, "M2", 8, 11), "b2": ("B", 2, "T2", 11, 15), "b3": None},
            ("B",),
            8,
        ),
        (
            "resource_capacity",
            {
                "a": ("A", 1, "M1", 28, 32),
                "b": ("B", 1, "M2", 27, 33),
                "b2": ("B", 2, "T1", 33, 37),
                "b3": None,
                **LATE_TEST,
            },
            ("B", "A"),
            30,
        ),
    ],
)
def test_each_violation_has_its_kind_jobs_and_time(kind, changes, jobs, time):
    verdict = judged(**changes)
    assert [(each.kind, each.jobs, each.time) for each in verdict.violations] == [(kind, jobs, time)]
    assert verdict.gap_percent is None


def test_a_running_job_must_stay_where_it_is():
    line = replace(LINE, jobs=[replace(LINE.jobs[0], preemptive=False, running_on="M1"), LINE.jobs[1]])
    assert judged(line).valid
    (violation,) = judged(line, a=("A", 1, "M1", 1, 5), **LATE_TEST).violations
    assert violation.kind == "not_running"


def test_rounding_within_the_tolerance_passes():
    assert judged(a=("A", 1, "M1", 0, 4 + 5e-7)).valid
    assert not judged(a=("A", 1, "M1", 0, 4 + 5e-6)).valid


def test_the_solvers_own_optimum_is_judged_optimal():
    verdict = validate(paper(), solve(paper()).schedule.segments)
    assert (verdict.valid, verdict.lower_bound, verdict.gap_percent) == (True, 57, 0)


def test_an_invalid_plan_never_leaves_the_solver():
    line = one_machine((4, 2))
    with pytest.raises(SolverError, match="stage_order"):
        publish(
            line, Plan(problem_of(line), np.array([(0, 4, 0, 0), (3, 5, 1, 1)], PIECE), np.zeros(0, PIECE))
        )


def test_a_pause_that_rounding_closes_leaves_one_segment():
    tester = Machine("T", [Window(2e9 + 5, 2e9 + 5.001)])
    segments = solve(one_machine((1e9, 10, {"release": 1e9}), stage2_machines=[tester])).schedule.segments
    assert [segment[3:] for segment in segments] == [(1e9, 2e9), (2e9, 2e9 + 10)]
