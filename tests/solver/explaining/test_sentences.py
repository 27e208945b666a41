from datetime import datetime

import pytest

from solver import Instance, Machine, Pin, Resource, SetupRule, Window, explain, load_zone, solve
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
            "start it without B, or move its due date to Mon 08:30 at the earliest.",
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
            "A cannot be on time: it was due Sun 28 Feb 06:00, before the plan begins; "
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
