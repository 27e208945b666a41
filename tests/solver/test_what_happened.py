import random
from dataclasses import replace

import pytest

from solver import (
    InvalidInputError,
    Lost,
    Machine,
    Pin,
    Progress,
    Segment,
    SetupLeft,
    SetupRule,
    advance,
    solve,
)
from tests.solver.corners import routing_line
from tests.solver.routed import on, routed, routed_line

LINE = routed_line(
    routed("A", on("P", 100, wait=10), on("Q", 20)),
    routed("B", on("P", 100), on("Q", 20, pin=Pin("Q", 220))),
    machines=[Machine("P"), Machine("Q")],
    setup_rules=[SetupRule(["P"], 20)],
)
ROWS = [("A", 1, "P", 0, 100), ("A", 2, "Q", 110, 130), ("B", 1, "P", 120, 220), ("B", 2, "Q", 220, 240)]


def at_170(**reports):
    return advance(
        LINE, [Segment(*row) for row in ROWS], 170, setups=[Segment("B", 1, "P", 100, 120)], **reports
    )


@pytest.mark.parametrize(
    ("reports", "firsts", "left"),
    [
        ({}, {"B": (0.5, "P")}, None),
        ({"lost": [Lost("P", 50, 170)]}, {"A": (0.5, None), "B": (0, None)}, SetupLeft("A", 1, 0)),
        ({"lost": [Lost("P", 50, 75)]}, {"A": (0.75, None), "B": (0.5, "P")}, None),
        ({"lost": [Lost("P", 115, 140)]}, {"B": (0, None)}, SetupLeft("B", 1, 5)),
        ({"progress": [Progress("A", 1, 0.75, "P")]}, {"A": (0.75, "P"), "B": (0.5, None)}, None),
        ({"progress": [Progress("B", 2, 1)]}, {}, None),
    ],
)
def test_what_is_left_follows_the_reports(reports, firsts, left):
    later = at_170(**reports)
    assert {job.id: (job.operations[0].done, job.operations[0].running_on) for job in later.jobs} == firsts
    assert later.machines[0].setup_left == left
    assert all(job.operations[1].done == 0 for job in later.jobs)


def test_a_pin_moves_with_time_and_time_still_being_lost_is_downtime():
    later = at_170(lost=[Lost("Q", 160, 200)])
    assert (later.operation("B", 2).pin, later.machines[1].downtime[0].end) == (Pin("Q", 50), 30)


@pytest.mark.parametrize(
    ("entry", "field"),
    [
        (Lost("X", 0, 1), "machine"),
        (Lost("P", 5, 1), "end"),
        (Lost("P", 200, 300), "start"),
        (Progress("X", 1, 0), "job"),
        (Progress("A", 3, 0), "stage"),
        (Progress("A", 1, 2), "done"),
        (Progress("A", 1, 0.5, "Q"), "running_on"),
    ],
)
def test_a_wrong_report_is_named(entry, field):
    name = type(entry).__name__.lower()
    with pytest.raises(InvalidInputError) as caught:
        at_170(**{name: [entry]})
    assert [fault.path for fault in caught.value.faults] == [(name, 0, field)]


@pytest.mark.parametrize("seed", range(15))
def test_lost_time_never_gets_work_done_and_the_rest_can_be_planned(seed):
    rng = random.Random(seed)
    line = routing_line(rng, 5, {"family", "wait", "after", "preemptive", "time_step"}, most_operations=14)
    plan = solve(replace(line, previous=None), "A1").schedule
    now = rng.uniform(0, plan.makespan)
    lost = [Lost(rng.choice(line.machines).id, start := rng.uniform(0, now), start + 2)]
    planned, real = (advance(line, plan.segments, now, setups=plan.setups, lost=each) for each in ([], lost))
    for name, routing in planned.routings.items():
        assert all(b.done <= a.done + 1e-9 for a, b in zip(routing, real.routings[name], strict=True))
    assert {job.id for job in solve(real, "A1").schedule.jobs} >= planned.routings.keys()
