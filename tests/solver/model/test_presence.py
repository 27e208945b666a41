"""Calendars, downtime and the time step, through `Instance.absences`."""

import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from solver import Calendar, Instance, InvalidInputError, Machine, Resource, Shift, Window
from solver.model.line import WEEK
from solver.problem.indexing import problem_of


def away(shifts, start="2027-03-22T00:00+01:00", until=24, owner=None, holidays=(), **fields):
    """In hours. The start is a Monday."""
    owner = owner or Machine("M", calendar="c")
    line = Instance(
        [owner] if isinstance(owner, Machine) else [],
        [],
        [owner] if isinstance(owner, Resource) else [],
        calendars=[Calendar("c", shifts, holidays)],
        start=datetime.fromisoformat(start),
        **{"zone": "Europe/Berlin", "time_unit": "hour", **fields},
    )
    return [(w.start, w.end, w.units) if w.units else (w.start, w.end) for w in line.absences(owner, until)]


def test_shifts_that_touch_leave_no_gap():
    assert away([Shift("06:00", "14:00"), Shift("14:00", "24:00")]) == [(0, 6)]
    assert away([Shift("06:00", "06:00")], until=24 * 400) == []


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    assert away([Shift("22:00", "06:00", ["sun"])]) == [(6, 24)]
    assert away([Shift("22:00", "06:00")], until=48, holidays=[date(2027, 3, 22)]) == [(6, 46)]


@pytest.mark.parametrize(("start", "hours"), [("2027-03-27T22:00+01:00", 7), ("2027-10-30T22:00+02:00", 9)])
def test_the_night_in_which_the_clocks_change_is_shorter_or_longer(start, hours):
    assert away([Shift("22:00", "06:00")], start, 26) == [(hours, hours + 16)]
    assert away([Shift("22:00", "06:00")], start, 26, zone=None) == [(8, 24)]


@pytest.mark.parametrize("start", ["2027-03-28T00:00+01:00", "2027-10-31T00:00+02:00"])
def test_a_skipped_or_repeated_time_is_read_in_the_offset_before(start):
    assert away([Shift("02:30", "12:00")], start, 5) == [(0, 2.5)]


def test_shifts_add_up_to_the_capacity_and_downtime_comes_on_top():
    shifts = [Shift("06:00", "14:00", units=2), Shift("12:00", "20:00", units=2)]
    crew = Resource("crew", 3, [Window(13, 15, 1)], "c")
    assert away(shifts, owner=crew) == [(0, 6), (6, 12, 1), (13, 14, 1), (14, 15, 2), (15, 20, 1), (20, 24)]
    assert away([Shift("06:00", "14:00", units=0)]) == [(0, 6), (14, 24)]


def test_a_capacity_beyond_any_float_is_counted_exactly():
    assert away([Shift("00:00", "24:00")], owner=Resource("air", 10**400, [Window(1, 2, 1)])) == [(1, 2, 1)]


@pytest.mark.parametrize(
    ("step", "windows", "rounded"),
    [
        (0.1, [(0.3, 0.7), (1.1 + 2.2, 3.41)], [(0.3, 0.7), (3.3, 3.5)]),
        (2, [(1, 2.5), (3.5, 5), (9, 9)], [(0, 6)]),
    ],
)
def test_time_away_rounds_outward_to_the_step(step, windows, rounded):
    machine = Machine("M", [Window(*window) for window in windows])
    assert away([Shift("00:00", "24:00")], owner=machine, time_step=step) == rounded


@pytest.mark.parametrize("name", ["America/Santiago", "Australia/Lord_Howe", "Europe/Berlin", "Asia/Kolkata"])
def test_a_year_of_shifts_is_what_the_wall_clock_shows(name):
    """Read from each moment to the clock. No edge lies in an hour that is skipped or repeated."""
    rng, zone, start = random.Random(name), ZoneInfo(name), datetime(2027, 1, 1, tzinfo=UTC)
    first, last, days = rng.randint(13, 21), rng.randint(4, 12), rng.sample(WEEK, 5)
    gaps = away([Shift(f"{first}:00", f"{last}:00", days)], start.isoformat(), 24 * 365, zone=name)
    for hour in (rng.uniform(0, 24 * 365) for _ in range(1000)):
        shown = (start + timedelta(hours=hour)).astimezone(zone)
        today, yesterday = WEEK[shown.weekday()], WEEK[shown.weekday() - 1]
        works = (shown.hour >= first and today in days) or (shown.hour < last and yesterday in days)
        assert works != any(begin <= hour < end for begin, end in gaps)


def test_too_many_shifts_are_refused_before_they_fill_the_memory(monkeypatch):
    monkeypatch.setattr("solver.model.shifts.MAX_SHIFT_EDGES", 100)
    with pytest.raises(InvalidInputError, match="use fewer shifts"):
        away([Shift("06:00", "14:00")], until=24 * 100)


def test_the_search_counts_the_shifts_of_all_owners_that_differ(monkeypatch):
    monkeypatch.setattr("solver.model.shifts.MAX_SHIFT_EDGES", 100)

    def for_forty_days(downtime):
        machines = [Machine("A", calendar="c"), Machine("B", downtime, calendar="c")]
        calendar, start = Calendar("c", [Shift("06:00", "14:00")]), datetime(2027, 3, 1, tzinfo=UTC)
        return problem_of(Instance(machines, [], calendars=[calendar], start=start), horizon=40 * 1440)

    for_forty_days([])
    with pytest.raises(InvalidInputError, match="use fewer shifts"):
        for_forty_days([Window(0, 1)])
