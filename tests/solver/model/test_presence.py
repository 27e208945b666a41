"""Calendars, downtime and the time step, through `Instance.absences`."""

import random
from datetime import UTC, date, datetime, timedelta

import pytest

from solver import Calendar, Instance, InvalidInputError, Machine, Resource, Shift, Window, load_zone
from solver.model.line import WEEK
from solver.model.shifts import shift_spans
from solver.problem.indexing import problem_of

SECONDS = {"second": 1, "minute": 60, "hour": 3600}
# By an hour in the night, by an hour at midnight, and by half an hour.
CLOCK_CHANGES = [
    *(("Europe/Berlin", day) for day in ("2024-03-31", "2024-10-27")),
    *(("America/Santiago", day) for day in ("2024-04-07", "2024-09-08")),
    *(("Australia/Lord_Howe", day) for day in ("2024-04-07", "2024-10-06")),
]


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
    rng, zone, start = random.Random(name), load_zone(name), datetime(2027, 1, 1, tzinfo=UTC)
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


@pytest.mark.parametrize("seed", range(12))
def test_shifts_are_those_that_a_walk_through_every_minute_finds(seed):
    """Any clock time, also those that are skipped or repeated, and any days, holidays, unit and start."""
    rng = random.Random(seed)
    name, change = CLOCK_CHANGES[seed % len(CLOCK_CHANGES)]
    zone, unit = load_zone(name), rng.choice(list(SECONDS))
    start = datetime.fromisoformat(f"{change}T00:00Z") - timedelta(minutes=rng.randrange(1440, 6 * 1440))
    clocks = [0, 30, 105, 120, 135, 150, 180, 1410, *rng.sample(range(1440), 4)]
    hours = [(rng.choice(clocks), rng.choice([*clocks, 1440])) for _ in range(10)]
    shifts = [
        Shift(
            *("{:02}:{:02}".format(*divmod(edge, 60)) for edge in edges), rng.sample(WEEK, rng.randint(0, 6))
        )
        for edges in hours
    ]
    calendar = Calendar("c", shifts, [start.date() + timedelta(days=rng.randint(-1, 8)) for _ in range(2)])
    line = Instance([], [], calendars=[calendar], start=start, zone=name, time_unit=unit)
    length, minute = 8 * 1440, 60 / SECONDS[unit]

    # When the clock first shows each time. For one that it skips, when it would have if left alone.
    reached, shown, tick = {}, None, timedelta(minutes=1)
    for elapsed in range(-4 * 1440, length + 4 * 1440):
        before, shown = shown, (start + elapsed * tick).astimezone(zone).replace(tzinfo=None)
        for skipped in range(1, (shown - (before or shown)) // tick):
            reached[before + skipped * tick] = elapsed - 1 + skipped
        reached.setdefault(shown, elapsed)
    expected = []
    for midnight in [each for each in reached if each.hour == each.minute == 0][:-2]:
        for place, (shift, (begins, ends)) in enumerate(zip(shifts, hours, strict=True)):
            if f"{midnight:%a}".lower() in (shift.days or WEEK) and midnight.date() not in calendar.holidays:
                ends += 0 if ends > begins else 1440
                expected.append((reached[midnight + begins * tick], reached[midnight + ends * tick], place))

    def in_sight(spans):
        return sorted(span for span in spans if max(span[0], 0) < min(span[1], length))

    starts, ends, places = shift_spans(line, calendar, length * minute)
    found = zip((starts / minute).round(6), (ends / minute).round(6), places, strict=True)
    assert in_sight(found) == in_sight(expected) != []
