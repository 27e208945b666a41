"""The oracle finds the optimum that can be worked out by hand, and nothing below it."""

from datetime import UTC, datetime

import pytest

from solver import Calendar, Instance, Job, Machine, Resource, SetupRule, Shift, Window
from tests.solver.instances import M1, M2, one_machine, ring
from tests.solver.oracle import UndecidedError, find_plan

TESTERS = [Machine("T1"), Machine("T2")]
WITH_BREAK = [Machine("M1", [Window(2, 3)])]
WHOLE, PAUSING = {"preemptive": False}, {"preemptive": False, "may_pause": True}


def three_on_two(time, **line):
    return Instance([M1, M2], [Job(name, {"M1": time, "M2": time}, 0) for name in "ABC"], **line)


OPTIMA = {
    "a job is split": (three_on_two(3), 4.5),
    "tools overlap": (ring(5), 2.5),
    "time_step": (three_on_two(3, time_step=1), 5),
    "min_piece": (three_on_two(3, min_piece=2), 6),
    "a split pays for its set-up": (three_on_two(4, setup_rules=[SetupRule(["M1", "M2"], 1)]), 7),
    "release and wait": (one_machine((2, 1, {"release": 1, "wait": 3})), 7),
    "done in part": (one_machine((4, 1, {"stage1_done": 0.5}), (9, 4, {"stage2_done": 0.25})), 4),
    "unbroken": (one_machine((3, 0, WHOLE), machines=WITH_BREAK), 6),
    "may_pause": (one_machine((3, 0, PAUSING), machines=WITH_BREAK), 4),
    "running": (one_machine((3, 1, {**WHOLE, "running_on": "M1"}), (1, 5)), 9),
    "running on a tester": (
        one_machine((1, 2, {**WHOLE, "running_on": "T"}), stage2_machines=[Machine("T", [Window(0, 2)])]),
        4,
    ),
    "stage2_times": (
        one_machine(*[(1, None, {"stage2_times": {"T1": 2, "T2": 4}})] * 2, stage2_machines=TESTERS),
        5,
    ),
    "demands": (
        Instance(
            [M1, M2],
            [Job(name, {"M1": 2, "M2": 3}, 0, demands={"R": {"M1": 2, "M2": 1}}, **WHOLE) for name in "AB"],
            [Resource("R", 2)],
        ),
        4,
    ),
    "a pause lends a unit to another job": (
        Instance(
            [M1, M2],
            [Job("A", {"M1": 2}, 0, ["R"], running_on="M1", **PAUSING), Job("B", {"M2": 1}, 3, ["R"], 1)],
            [Resource("R", 2, [Window(1, 2, 1)])],
        ),
        5,
    ),
    "one setter": (
        Instance(
            [Machine(name, family="red") for name in ("M1", "M2")],
            [Job("A", {"M1": 1}, 0), Job("B", {"M2": 1}, 0)],
            [Resource("setter", 1)],
            setup_rules=[SetupRule(["M1", "M2"], 2, from_to={"red": {"B": 3}}, resources=["setter"])],
        ),
        6,
    ),
    "the clocks go forward": (
        one_machine(
            (3, 0),
            machines=[Machine("M1", calendar="nights")],
            calendars=[Calendar("nights", [Shift("23:00", "01:00"), Shift("05:00", "09:00")])],
            start=datetime(2027, 3, 27, 22, tzinfo=UTC),
            zone="Europe/Berlin",
            time_unit="hour",
        ),
        6,
    ),
}


@pytest.mark.parametrize(("line", "optimum"), OPTIMA.values(), ids=OPTIMA)
def test_the_least_makespan(line, optimum):
    assert find_plan(line, optimum + 0.01).makespan >= optimum - 1e-6
    assert find_plan(line, optimum) is None


def test_the_least_tardiness():
    """B goes first for its weight, and is 1 late. A is then 3 late, and C has been for 2."""
    line = one_machine((2, 0, {"due": 2}), (3, 1, {"due": 3, "weight": 4}), (0, 0, {"due": -2}))
    assert find_plan(line, 10, 9.01).tardiness == pytest.approx(9)
    assert find_plan(line, 10, 9) is None


def test_it_says_so_when_the_times_are_too_fine():
    with pytest.raises(UndecidedError):
        find_plan(one_machine((1000, 1, WHOLE)), 1002)
