"""The oracle finds the optimum that can be worked out by hand, and nothing below it."""

from datetime import UTC, datetime

import pytest

from solver import Calendar, Instance, Job, Machine, Operation, Resource, SetupRule, Shift, Window
from tests.solver.instances import M1, M2, one_machine, ring
from tests.solver.oracle import UndecidedError, find_plan
from tests.solver.routed import MILLS, on, routed, routed_line
from tests.solver.variants import long_form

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


ROUTINGS = {
    "a return visit leaves room": (
        routed_line(routed("A", on("M1", 1), on("M2", 2), on("M1", 1)), routed("B", on("M1", 3))),
        5,
    ),
    "a skipped operation has no wait": (
        routed_line(
            routed("A", on("M1", 1, wait=2), Operation({"M1": 5, "M2": 0}, wait=9), on("M1", 1, wait=9))
        ),
        4,
    ),
    "a machine's own time wins": (
        routed_line(*(routed(name, Operation({"M2": 5, "Mill": 2})) for name in "ABC"), machines=MILLS),
        5,
    ),
    "a machine's own demand wins": (
        routed_line(
            routed("A", on("Mill", 2, demands={"R": {"M2": 1, "Mill": 2}})),
            routed("B", on("M2", 1), Operation({"M1": 2, "M2": 4}, resources=["R"])),
            machines=MILLS,
            resources=[Resource("R", 2)],
        ),
        3,
    ),
    "a machine's own rule wins": (
        routed_line(
            *(routed(name, on("Mill", 1)) for name in "ABC"),
            machines=MILLS,
            setup_rules=[SetupRule(["M2"], 2), SetupRule(["Mill"], 9)],
        ),
        4,
    ),
    "a later operation holds a resource": (
        routed_line(
            routed("A", on("M1", 1), on("M1", 2, resources=["R"])),
            routed("B", on("M2", 1), on("M2", 2, resources=["R"])),
            resources=[Resource("R", 1)],
        ),
        5,
    ),
    "an assembly": (
        routed_line(
            routed("C", on("M1", 1), after=["A", "B"]),
            routed("A", on("M1", 2)),
            routed("B", on("M2", 3, wait=9)),
        ),
        4,
    ),
    "after, through a job with no work": (
        routed_line(
            routed("A", on("M1", 3)),
            routed("N", on("M1", 0), after=["A"]),
            routed("B", on("M2", 1), after=["N"]),
        ),
        4,
    ),
    "after a job with no work that comes late": (
        routed_line(routed("N", on("M1", 0), release=5), routed("B", on("M2", 1), after=["N"])),
        6,
    ),
    "what lies before progress is done": (
        routed_line(routed("A", on("M1", 9, wait=9), on("M2", 4, done=0.5), on("M1", 1))),
        3,
    ),
    "a later operation is running": (
        routed_line(
            routed("A", on("M2", 9), on("M1", 3, running_on="M1")), routed("B", on("M1", 1), on("M2", 3))
        ),
        7,
    ),
    "an operation pauses by default": (
        routed_line(routed("A", on("M1", 1), on("M1", 2)), machines=WITH_BREAK),
        4,
    ),
    "an operation may not pause": (
        routed_line(routed("A", on("M1", 1), on("M1", 2, may_pause=False)), machines=WITH_BREAK),
        5,
    ),
    "two operations of a job need a set-up": (
        routed_line(
            routed("A", on("M1", 1), on("M1", 1), on("M1", 1, family="red")),
            setup_rules=[SetupRule(["M1"], 4, same_family=1)],
        ),
        8,
    ),
    "a tester's set-up waits for the setter": (
        one_machine(
            (2, 1, {"resources": ["setter"], **WHOLE}),
            resources=[Resource("setter", 1)],
            stage2_machines=[Machine("T", family="red")],
            setup_rules=[SetupRule(["T"], 2, resources=["setter"])],
        ),
        5,
    ),
    "a later operation gives way": (
        routed_line(
            routed("A", on("M2", 1), on("M1", 2, preemptive=True)),
            routed("B", on("M1", 1), on("M2", 1), release=2),
        ),
        4,
    ),
    "fluid operations keep their order": (
        routed_line(routed("A", on("M1", 1, preemptive=True), on("M2", 2, preemptive=True), on("M1", 4))),
        7,
    ),
    "both forms": (routed_line(Job("A", {"M1": 1}, 3), routed("B", on("stage2", 2), on("M1", 2))), 5),
    # The second machine has 12 to do, after 1 on the first and before 1 on the third.
    "twelve operations": (
        routed_line(
            *(routed(name, on("M1", 1), on("M2", 3), on("M3", 1 + at)) for at, name in enumerate("ABCD")),
            machines=[M1, M2, Machine("M3")],
        ),
        14,
    ),
}
OPTIMA |= {f"{name}, as operations": (long_form(line), optimum) for name, (line, optimum) in OPTIMA.items()}
OPTIMA |= ROUTINGS


@pytest.mark.parametrize(("line", "optimum"), OPTIMA.values(), ids=OPTIMA)
def test_the_least_makespan(line, optimum):
    assert find_plan(line, optimum + 0.01).makespan >= optimum - 1e-6
    assert find_plan(line, optimum) is None


def test_the_least_tardiness():
    """B goes first for its weight, and is 1 late. A is then 3 late, and C has been for 2."""
    line = one_machine((2, 0, {"due": 2}), (3, 1, {"due": 3, "weight": 4}), (0, 0, {"due": -2}))
    assert find_plan(line, 10, 9.01).tardiness == pytest.approx(9)
    assert find_plan(line, 10, 9) is None


@pytest.mark.parametrize(("release", "least"), [(0, 7), (4, 11)])
def test_a_job_with_no_work_is_as_late_as_the_last_that_it_waits_for(release, least):
    """N ends at 3 or at its release, and so C is 3 late. With C first, N would end at 5."""
    line = routed_line(
        routed("A", on("M1", 1)),
        routed("B", on("M2", 3)),
        routed("C", on("M2", 2), due=2),
        routed("N", on("M1", 0), after=["A", "B"], due=2, weight=4, release=release),
    )
    assert find_plan(line, 10, least + 0.01).tardiness == pytest.approx(least)
    assert find_plan(line, 10, least) is None


def test_it_says_so_when_the_times_are_too_fine():
    with pytest.raises(UndecidedError):
        find_plan(one_machine((1000, 1, WHOLE)), 1002)
