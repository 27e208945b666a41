"""Schedules written out in full, so that the tests do not depend on the solver's choices."""

from datetime import datetime

from solver import Calendar, Instance, Job, Machine, Resource, Schedule, Segment, SetupRule, Shift, Window

SHOP = Schedule(
    Instance(
        machines=[Machine("M1", [Window(40, 50), Window(45, 60), Window(500, 600)]), Machine("M2")],
        resources=[Resource("operator", 2, [Window(60, 80, 1)])],
        jobs=[Job("A", {"M1": 60}, 20, ["operator"]), Job("B", {"M2": 20.5}, 10, ["operator"])],
    ),
    (
        Segment("A", 1, "M1", 0, 40),
        Segment("B", 1, "M2", 10, 30.5),
        Segment("B", 2, "stage2", 30.5, 40.5),
        Segment("A", 1, "M1", 60, 80),
        Segment("A", 2, "stage2", 80, 100),
    ),
)

# In hours, from a Friday morning to the Monday after the clocks go forward, which begins at hour 71.
FRIDAY = datetime.fromisoformat("2027-03-26T06:00:00+01:00")
BY_THE_CLOCK = {"start": FRIDAY, "time_unit": "hour"}
WEEKEND = Schedule(
    Instance(
        machines=[Machine("M1", family="red", calendar="days")],
        stage2_machines=[Machine("T1")],
        resources=[Resource("operator", 2, calendar="days"), Resource("setter", 1), Resource("crane", 0)],
        jobs=[
            Job("A", {"M1": 6}, 3, demands={"operator": 2}, family="red", due=80),
            Job("B", {"M1": 4}, 1, ["operator"], family="=blue", due=7.5),
            Job("C", {"M1": 1}, 0, family="=blue"),
        ],
        setup_rules=[SetupRule(["M1"], default=1, resources=["setter"])],
        calendars=[Calendar("days", [Shift("06:00", "14:00", ["mon", "tue", "wed", "thu", "fri"])])],
        zone="Europe/Berlin",
        **BY_THE_CLOCK,
    ),
    (
        Segment("A", 1, "M1", 0, 6),
        Segment("A", 2, "T1", 6, 9),
        Segment("B", 1, "M1", 7, 8),
        Segment("B", 1, "M1", 71, 74),
        Segment("B", 2, "T1", 74, 75),
        Segment("C", 1, "M1", 74, 75),
    ),
    (Segment("B", 1, "M1", 6, 7),),
)


def one_job(name="J", length=10):
    """The job, its machine and its resource all have this name."""
    instance = Instance([Machine(name)], [Job(name, {name: length}, 0, [name])], [Resource(name, 1)])
    return Schedule(instance, (Segment(name, 1, name, 0, length),))
