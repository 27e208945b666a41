from datetime import datetime

import pytest

from solver import (
    Calendar,
    Instance,
    Machine,
    Operation,
    Pin,
    Previous,
    Resource,
    Schedule,
    Segment,
    SetupRule,
    Shift,
    Window,
    explain,
    load_zone,
    solve,
)
from solver.explaining.queues import Queues
from solver.model.words import Words, percent
from tests.solver.routed import ON_DAYS, on, routed

MACHINES = [
    Machine("M"),
    Machine("N"),
    Machine("Day", calendar="day"),
    Machine("Broken", [Window(0, 300)]),
    Machine("Paint", family="red"),
]
URGENT = {"due": 120, "weight": 100}


@pytest.mark.parametrize(
    ("jobs", "sentence"),
    [
        (
            [routed("A", on("M", 310), release=3120, due=3000)],
            "A cannot be on time: its material comes Wed 10:00 and it needs 5 h 10 min; "
            "get the material sooner, or move its due date to Wed 15:10 at the earliest.",
        ),
        (
            [routed("A", on("M", 100, wait=20), on("N", 30), due=60)],
            "A cannot be on time: it needs 2 h 30 min and is due in 1 h; "
            "split the order, or move its due date to Mon 08:30 at the earliest.",
        ),
        (
            [routed("A", on("Day", 540), due=600)],
            "A cannot be on time: it needs 9 h and Day is off shift for too long; "
            "work overtime, or move its due date to Tue 07:00 at the earliest.",
        ),
        (
            [routed("A", on("Broken", 60), due=120)],
            "A cannot be on time: it needs 1 h and Broken is down for too long; "
            "shorten the downtime, or move its due date to Mon 12:00 at the earliest.",
        ),
        (
            [routed("A", on("M", 60), due=120, after=["B"]), routed("B", on("N", 90))],
            "A cannot be on time: it follows B, which cannot end before Mon 07:30, and it needs 1 h; "
            "let it start before B ends, or move its due date to Mon 08:30 at the earliest.",
        ),
        (
            [routed("A", on("M", 60), due=120), routed("B", on("M", 90, running_on="M"))],
            "A cannot be on time: it needs 1 h and M runs B until Mon 07:30; "
            "interrupt B, or move its due date to Mon 08:30 at the earliest.",
        ),
        (
            [routed("A", on("M", 60, pin=Pin("M", 240)), due=120)],
            "A cannot be on time: it is pinned to start on M Mon 10:00; "
            "lift the pin, or move its due date to Mon 11:00 at the earliest.",
        ),
        (
            [routed("A", on("M", 60), due=-1440)],
            "A cannot be on time: it has been overdue since Sun 28 Feb 06:00; "
            "move its due date to Mon 07:00 at the earliest.",
        ),
        (
            [routed("A", on("M", 60), due=50), routed("B", on("M", 120), **URGENT)],
            "A cannot be on time, as it needs 1 h and is due in 50 min; on top of that it waits 2 h "
            "behind other jobs on M, so another machine like M or a higher weight would make it less late.",
        ),
        (
            [routed("A", on("Day", 420), due=480), routed("B", on("Day", 120), **URGENT)],
            "A is 17 h late: it waits 2 h behind other jobs on Day and 16 h while Day is off shift; "
            "overtime, another machine like Day or a higher weight would help.",
        ),
        (
            [
                routed("A", on("M", 60, resources=["op"]), due=150),
                routed("B", on("N", 120, resources=["op"]), **URGENT),
            ],
            "A is 30 min late: it waits 2 h while other jobs have op; "
            "one more op or a higher weight would help.",
        ),
        (
            [routed("A", on("Paint", 60), due=70)],
            "A is 15 min late: it waits 25 min for its set-up on Paint; "
            "a quicker changeover or a place next to its family would help.",
        ),
    ],
)
def test_the_sentence_has_the_cause_and_what_would_mend_it(jobs, sentence):
    line = Instance(MACHINES, jobs, [Resource("op", 1)], setup_rules=[SetupRule(["Paint"], 25)], **ON_DAYS)
    assert {job: why.why_late for job, why in explain(solve(line)).items()} == {"A": sentence}


def test_times_follow_the_plants_clock_or_else_the_unit():
    start = datetime(2027, 3, 27, 22, tzinfo=load_zone("Europe/Berlin"))
    by_clock, by_unit = Words(Instance([], [], start=start)), Words(Instance([], [], time_unit="hour"))
    assert [by_clock.at(time) for time in (480, 14_400, 1e13)] == [
        "Sun 07:00",
        "Tue 6 Apr 23:00",
        "at minute 10,000,000,000,000",
    ]
    assert (by_unit.at(1.5), by_unit.duration(51), by_unit.hours(51.5)) == (
        "at hour 1.5",
        "2 d 3 h",
        "51 h 30 min",
    )


def test_no_share_has_an_exponent():
    assert list(map(percent, (1e-7, 0.734, 9.97, 4770))) == ["under 0.01%", "0.73%", "10%", "4,770%"]


LUNCH = Calendar("lunch", [Shift("06:00", "10:00"), Shift("10:30", "16:00")])
DOWN = "Mill-1 is down for too long; shorten the downtime"


@pytest.mark.parametrize(
    ("operations", "due", "cause"),
    [
        # On Mill-2, where the plan has it, it would be late even without the break.
        ([Operation({"Mill-1": 150, "Mill-2": 200})], 180, f"2 h 30 min and {DOWN}"),
        (
            [on("Mill-1", 150)],
            160,
            "2 h 30 min, Mill-1 is down for too long and Mill-1 is off shift for too long; "
            "shorten the downtime and work overtime",
        ),
        # The downtime costs it only a minute, and a repair would not save it.
        (
            [Operation({"Mill-1": 10, "Mill-2": 11}), on("Mill-2", 140)],
            160,
            "2 h 31 min and Mill-2 is off shift for too long; work overtime",
        ),
        ([Operation({"Mill-2": 300, "Busy": 60})], 100, "1 h and Busy runs B until Mon 12:10; interrupt B"),
    ],
)
def test_what_rules_out_a_due_date_is_sought_on_every_machine_that_could_meet_it(operations, due, cause):
    line = Instance(
        [
            Machine("Mill-1", [Window(0, 240)], calendar="lunch"),
            Machine("Mill-2", calendar="lunch"),
            Machine("Busy"),
        ],
        [routed("Hub", *operations, due=due), routed("B", on("Busy", 250, running_on="Busy"))],
        calendars=[LUNCH],
        start=ON_DAYS["start"].replace(hour=8),
    )
    assert explain(solve(line))["Hub"].why_late.startswith(f"Hub cannot be on time: it needs {cause}")


@pytest.mark.parametrize(
    ("jobs", "sentence"),
    [
        (
            [routed("A", Operation({"M": 60, "Broken": 60}), due=150), routed("B", on("M", 120), **URGENT)],
            "A is 30 min late: it waits 2 h behind other jobs on M while Broken is down; "
            "a shorter downtime of Broken or a higher weight would help.",
        ),
        (
            [routed("A", on("Frozen", 60), due=150), routed("F", on("Frozen", 120))],
            "A is 30 min late: it waits 2 h behind frozen work on Frozen; "
            "a shorter freeze or another machine like Frozen would help.",
        ),
        (
            [
                routed("A", on("M", 60), due=170),
                routed("B", on("M", 100, running_on="M")),
                routed("C", on("M", 20), **URGENT),
            ],
            "A is 10 min late: it waits 2 h for M, which is running B; "
            "interrupting B or another machine like M would help.",
        ),
        (
            [
                routed("A", on("N", 10), due=100, after=["P"]),
                routed("P", on("M", 30)),
                routed("B", on("M", 120), **URGENT),
            ],
            "A is 1 h late: it waits 2 h 30 min for P, which waits 2 h behind other jobs on M; "
            "another machine like M or a higher weight would help.",
        ),
        (
            [routed("A", on("M", 300), due=100), routed("B", on("M", 120), **URGENT)],
            "A cannot be on time: it needs 5 h and is due in 1 h 40 min; "
            "split the order, or move its due date to Mon 11:00 at the earliest "
            "(this plan ends it Mon 13:00).",
        ),
        (
            [routed("A", Operation({"M": 10, "N": 200}, running_on="N"), due=180)],
            "A cannot be on time: it still needs 3 h 20 min and is due in 3 h; "
            "move its due date to Mon 09:20 at the earliest.",
        ),
    ],
)
def test_the_advice_is_what_would_help_on_a_disturbed_floor(jobs, sentence):
    previous = Previous([Segment("F", 1, "Frozen", 0, 120)], freeze=10)
    line = Instance([*MACHINES, Machine("Frozen")], jobs, previous=previous, **ON_DAYS)
    assert {job: why.why_late for job, why in explain(solve(line)).items()} == {"A": sentence}


def test_nights_that_all_machines_have_as_downtime_are_no_breakdown():
    machines = [Machine(name, [Window(60, 900)], group="G") for name in "MN"]
    jobs = [routed("A", on("G", 10)), routed("B", on("G", 60))]
    plan = Schedule(Instance(machines, jobs), (Segment("B", 1, "M", 0, 60), Segment("A", 1, "M", 900, 910)))
    assert Queues(plan).background(jobs[0], "M", 60) is None
