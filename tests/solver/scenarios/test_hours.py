from dataclasses import replace
from datetime import date

import pytest

from solver import Calendar, Instance, Machine, Resource, Shift, Window, what_if
from solver.check.violations import find_violations
from solver.scenarios.hours import Hours
from tests.solver.routed import ON_DAYS, WEEKDAYS, on, routed
from tests.solver.scenarios.fixed_work import with_fixed_work

DAY = 1440


def march(*days):
    return tuple(date(2027, 3, day) for day in days)


def hours(*shifts, days, holidays=()):
    return Hours(Instance([], [], **ON_DAYS), Calendar("c", shifts, holidays), days * DAY)


def study_of(line):
    with with_fixed_work():
        return what_if(line)


def test_the_last_crew_stays_on_each_working_day_of_the_plan():
    shifts = Shift("06:00", "14:00", WEEKDAYS, 3), Shift("14:00", "22:00", ["mon", "tue"], 2)
    assert hours(*shifts, days=3, holidays=march(2)).overtime() == (
        Shift("22:00", "00:00", units=2, dates=march(1)),
        Shift("14:00", "16:00", units=3, dates=march(3)),
    )


def test_overtime_follows_a_night_shift_and_stops_for_the_next_shift():
    assert hours(
        Shift("22:00", "06:00", ["sun", "mon"]), Shift("07:00", "15:00", ["tue"]), days=1.1
    ).overtime() == (
        Shift("06:00", "08:00", dates=march(1)),
        Shift("06:00", "07:00", dates=march(2)),
    )
    assert hours(Shift("06:00", "06:00"), days=3).overtime() == ()


@pytest.mark.parametrize(
    ("days", "holidays", "worked"), [(4, (), ()), (9, (), [6]), (9, [3], [3]), (9, [1], [1])]
)
def test_the_extra_day_is_the_first_closed_one_within_the_plan(days, holidays, worked):
    added = hours(Shift("06:00", "14:00", WEEKDAYS, 2), days=days, holidays=march(*holidays)).extra_day()
    assert added == tuple(Shift("06:00", "14:00", units=2, dates=march(day)) for day in worked)


def test_overtime_for_a_machine_needs_its_operator():
    job = routed("A", on("M", 540, resources=["op"]), due=600)
    calendars = [*ON_DAYS["calendars"], replace(ON_DAYS["calendars"][0], id="crew")]
    machines, resources = [Machine("M", calendar="day")], [Resource("op", 1, calendar="crew")]
    best, *others = study_of(
        Instance(machines, [job], resources, **ON_DAYS | {"calendars": calendars})
    ).scenarios
    assert (best.kind, best.id, best.gain_percent, set(best.shifts)) == (
        "overtime",
        None,
        100,
        {"day", "crew"},
    )
    assert best.message.startswith(
        "Overtime of 2 h a day on all calendars cuts the weighted lateness by 15 h"
    )
    assert {each.id: each.gain_percent for each in others} == {"day": 0, "crew": 0, "op": 0, "M": 0}


def test_a_saturday_saves_the_weekend():
    line = Instance([Machine("M", calendar="day")], [routed("A", on("M", 6 * 480))], **ON_DAYS)
    saturday = next(each for each in study_of(line).scenarios if each.kind == "extra_day")
    assert saturday.message == "Working Sat 6 Mar on calendar 'day' ends the plan 2 d sooner (27%)."


def test_hours_that_were_not_tried_keep_a_valid_plan():
    line = Instance([Machine("M", calendar="day")], [routed("A", on("M", 540))], **ON_DAYS)
    [overtime] = what_if(line, should_stop=lambda: True).scenarios
    assert (overtime.kind, overtime.gain_percent) == ("overtime", 0)
    assert find_violations(overtime.schedule.instance, overtime.schedule.segments) == []


def test_a_copy_stands_in_for_a_machine_that_is_down():
    best = study_of(Instance([Machine("M", [Window(0, 900)])], [routed("A", on("M", 100))])).scenarios[0]
    assert (best.kind, best.makespan, best.shifts) == ("machine", 100, None)
