import pytest

from solver import Instance, Job, Machine, Resource, Schedule, Segment, Window
from solver.check.warnings import find_warnings

NIGHTS = [(16, 24), (40, 48)]
WORKING_WEEK = [*NIGHTS, (64, 72), (88, 96), (112, 168)]


def daily(start, end, days):
    return [(start + 24 * day, end + 24 * day) for day in days]


def warnings(windows, until, on_crew=False):
    downtime = [Window(*window) for window in windows]
    line = Instance(
        [Machine("M", () if on_crew else downtime), Machine("Idle", downtime)],
        [Job("A", {"M": 1}, 0, ["crew"])],
        [Resource("crew", 1, downtime if on_crew else ())],
        time_unit="hour",
    )
    return find_warnings(Schedule(line, (Segment("A", 1, "M", until - 1, until),)))


@pytest.mark.parametrize(
    ("windows", "missing"),
    [
        (NIGHTS, 64),
        ([(0, 3), (19, 27)], 43),
        ([(16, 24), (40, 47)], 64),
        (WORKING_WEEK, 184),
        ([(120, 168), (288, 336)], 456),
        ([*NIGHTS, (500, 503)], 64),
        ([(5, 6), (15, 16), (25, 26)], 35),
        ([*NIGHTS, *daily(4, 4.5, range(2))], 52),
        ([*daily(16, 24, range(20)), *daily(4, 4.5, range(3))], 76),
        ([*daily(4, 4.25, range(3)), *daily(5, 5.25, range(3))], 76),
        ([*daily(16, 24, range(6)), *daily(4, 4.5, range(3)), *daily(3, 3.5, range(3, 6))], 147),
        ([*WORKING_WEEK, *daily(4, 4.5, range(5))], 172),
        ([*daily(16, 24, range(14)), *daily(9, 9.5, [0, 1, 2, 3, 7, 8, 9, 10])], 345),
    ],
    ids=[
        *("nights", "begun at night", "clocks change", "week", "weekends", "a later repair", "even gaps"),
        *("lunch and nights", "lunch ends first", "breaks an hour apart", "lunch as the clocks change"),
        *("lunch in a week", "a break from Monday to Thursday"),
    ],
)
def test_work_is_warned_of_from_the_first_turn_that_is_not_listed(windows, missing):
    assert warnings(windows, missing) == ()
    (warning,) = warnings(windows, missing + 1)
    assert (warning.kind, warning.machines) == ("past_listed_downtime", ("M",))
    assert f"time {missing}," in warning.message


@pytest.mark.parametrize("windows", [[(16, 24)], [(3, 5), (40, 49)], [(1, 2), (8, 9), (30, 31)]])
def test_downtime_that_does_not_repeat_is_no_cause(windows):
    assert warnings(windows, 1000) == ()


def test_a_resource_is_named_too():
    assert [(each.machines, each.resources) for each in warnings(NIGHTS, 70, on_crew=True)] == [
        ((), ("crew",))
    ]
