import dataclasses
import re
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from xml.etree.ElementTree import fromstring
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from app.export import gantt_svg
from tests.app.export.plans import BY_THE_CLOCK, FRIDAY, SHOP, WEEKEND, one_job

START = datetime.fromisoformat("2027-03-27T22:00:00+01:00")


def hours(text):
    days, rest = re.search(r"\((?:(\d+) d ?)?(?:([\d.]+) h)?\)", text).groups(0)
    return 24 * int(days) + float(rest)


def first_x(path):
    return float(re.match(r"M([\d.]+)", path.get("d"))[1])


class Chart:
    """Reads positions back as times and rows."""

    def __init__(self, schedule, lower_bound=None, **options):
        self.root = fromstring(gantt_svg(schedule, lower_bound, **options))
        self.lanes = dict(zip((name.text for name in self.all("name")), self.all("lane"), strict=True))
        self.horizon = max(schedule.makespan, lower_bound or 0)

    def all(self, class_name):
        return self.root.findall(f".//*[@class='{class_name}']")

    def time(self, x):
        """As a reader would: by the even scale, and what each fold says that it stands for."""
        left, width = (float(self.all("lane")[0].get(name)) for name in ("x", "width"))
        folds = [
            (float(fold[1].get("x")), float(fold[1].get("width")), hours(fold[0].text))
            for fold in self.all("fold")
        ]
        scale = (self.horizon - sum(fold[2] for fold in folds)) / (width - sum(fold[1] for fold in folds))
        skipped = sum(length - gap * scale for at, gap, length in folds if float(x) > at + gap / 2)
        return round(((float(x) - left) * scale + skipped) * 2) / 2

    def place(self, rect):
        (lane,) = [
            name
            for name, lane in self.lanes.items()
            if 0 <= float(rect.get("y")) - float(lane.get("y")) < float(lane.get("height"))
        ]
        return lane, self.time(rect.get("x")), self.time(float(rect.get("x")) + float(rect.get("width")))

    def levels(self, class_name, lane, capacity):
        top, height = (float(self.lanes[lane].get(name)) for name in ("y", "height"))
        corners = re.findall(r"[MH]([\d.]+)[ V]([\d.]+)", self.all(class_name)[0].get("d"))
        return [(self.time(x), (top + height - float(y)) / height * capacity) for x, y in corners]

    def ticks(self):
        return [(self.time(text.get("x")), text.text) for text in self.all("axis")[0].iterfind("{*}text")]

    @property
    def text(self):
        return "\n".join(self.root.itertext())


def test_each_segment_is_a_bar_in_its_machines_row():
    chart = Chart(SHOP)
    assert list(chart.lanes) == ["M1", "M2", "stage2", "operator"]
    bars = {
        (job.get("data-job"), *chart.place(bar))
        for job in chart.all("job")
        for bar in job.iterfind("{*}rect")
    }
    assert bars == {(s.job, s.machine, s.start, s.end) for s in SHOP.segments}


def test_a_bar_tells_its_times_and_what_it_holds():
    assert "A on M1 with operator: 60 to 80 (20 min)" in Chart(SHOP).text
    by_the_clock = Chart(SHOP, start=START.replace(hour=23)).text
    assert "B on stage2: Sat 27 Mar 23:30 to 23:40 (10 min)" in by_the_clock
    assert "Sat 27 Mar 23:00 to Sun 28 Mar 00:40" in by_the_clock


def test_downtime_is_shaded_up_to_the_end_of_the_plan():
    chart = Chart(SHOP)
    assert [chart.place(rect) for rect in chart.all("downtime")] == [("M1", 40, 60), ("operator", 60, 80)]


def test_a_resources_use_is_drawn_against_what_is_available():
    chart = Chart(SHOP)
    assert chart.levels("use", "operator", 2) == [
        (0, 1),
        (10, 2),
        (30.5, 1),
        (40, 0),
        (60, 1),
        (80, 0),
        (100, 0),
    ]
    assert chart.levels("capacity", "operator", 2) == [(0, 2), (60, 1), (80, 2)]


def test_the_load_leaves_downtime_out():
    assert re.findall(r"\d+%", Chart(SHOP).text) == ["75%", "20%", "30%", "45%"]
    both_down = dataclasses.replace(
        SHOP.instance, machines=[SHOP.instance.machines[0], solver.Machine("M2", [solver.Window(50, 60)])]
    )
    assert re.findall(r"\d+%", Chart(solver.Schedule(both_down, SHOP.segments)).text)[-1] == "50%"


def test_a_setup_is_a_slim_bar_that_holds_the_setter():
    chart = Chart(WEEKEND, **BY_THE_CLOCK)
    (setup,) = chart.all("setup")
    assert chart.place(setup) == ("M1", 6, 7)
    assert float(setup.get("height")) < float(chart.lanes["M1"].get("height")) / 2
    assert "Set-up for B (=blue) on M1 with setter: Fri 26 Mar 12:00 to 13:00" in chart.text
    assert "setter: at most 1 of 1 in use" in chart.text


def test_demands_and_shifts_show_in_a_resources_row():
    chart = Chart(WEEKEND, **BY_THE_CLOCK)
    assert chart.levels("use", "operator", 2)[:4] == [(0, 2), (6, 0), (7, 1), (8, 0)]
    assert [chart.place(rect) for rect in chart.all("downtime")] == [("M1", 8, 71), ("operator", 8, 71)]
    assert "A on M1 with 2 × operator" in chart.text


def test_a_late_job_is_marked_by_shape_and_in_words():
    chart = Chart(WEEKEND, **BY_THE_CLOCK)
    marks = {job.get("data-job"): len(job.findall("{*}path[@class='late']")) for job in chart.all("job")}
    assert marks == {"A": 0, "B": 3, "C": 0}
    (row,) = chart.all("lateness")
    assert chart.time(first_x(row.find("{*}path[@class='due']")) + 5) == 7.5
    assert row.find("{*}text").text == "B +2 d 19 h"
    assert "Gantt chart. 3 jobs, 1 late. Makespan " in chart.text


def test_of_many_late_jobs_the_latest_are_named_and_the_rest_counted():
    jobs = [solver.Job(f"J{n}", {"M": 1}, 0, due=-1) for n in range(30)]
    segments = tuple(solver.Segment(f"J{n}", 1, "M", n, n + 1) for n in range(30))
    chart = Chart(solver.Schedule(solver.Instance([solver.Machine("M")], jobs), segments))
    named = [row.get("data-job") for row in chart.all("lateness") if row.find("{*}text") is not None]
    assert named == [f"J{n}" for n in range(29, 21, -1)]
    assert len(chart.all("lateness")) == 30
    assert "22 more" in chart.text


def test_the_weekend_is_folded_from_the_end_of_the_last_test_and_says_so():
    chart = Chart(WEEKEND, **BY_THE_CLOCK)
    (fold,) = chart.all("fold")
    assert "Fri 26 Mar 15:00 to Mon 29 Mar 06:00 (2 d 14 h)" in fold[0].text
    assert float(fold[1].get("width")) < 20
    bars = {chart.place(bar) for job in chart.all("job") for bar in job.iterfind("{*}rect")}
    assert bars == {piece[2:] for piece in WEEKEND.segments + WEEKEND.setups}
    assert {(0, "06:00"), (8, "14:00"), (71, "06:00"), (73, "08:00")} <= set(chart.ticks())
    assert [label for _, label in chart.ticks() if "Mar" in label] == ["Fri 26 Mar", "Mon 29 Mar"]


def test_neither_work_in_closed_time_nor_idle_working_time_is_folded():
    on_sunday = dataclasses.replace(WEEKEND, segments=(solver.Segment("C", 1, "M1", 50, 51),), setups=())
    chart = Chart(on_sunday, **BY_THE_CLOCK)
    assert [hours(fold[0].text) for fold in chart.all("fold")] == [42]
    assert chart.place(chart.all("job")[0][0]) == ("M1", 50, 51)


def test_the_bound_is_marked_and_the_gap_told():
    chart = Chart(SHOP, 80)
    assert chart.time(first_x(chart.all("bound")[0][0])) == 80
    assert "Makespan 100 min, at most 25.00% above the best possible" in chart.text
    assert "proved optimal" in Chart(SHOP, 100).text
    assert "optimal" not in Chart(SHOP, 120).text
    assert not Chart(SHOP).all("bound")


def test_the_gap_is_no_fault_of_a_plan_whose_due_dates_come_first():
    jobs = [dataclasses.replace(job, due=1000) for job in SHOP.instance.jobs]
    dated = dataclasses.replace(SHOP, instance=dataclasses.replace(SHOP.instance, jobs=jobs))
    assert "above the best" not in Chart(dated, 80).text
    assert "25.00% above the best" in Chart(dated, 80, objective="makespan").text


def test_clock_times_follow_the_offset_or_the_zone():
    night = one_job(length=10)
    by_offset = Chart(night, start=START, time_unit="hour")
    assert {(2, "Sun 00:00"), (5, "Sun 03:00"), (2, "Sun 28 Mar")} <= set(by_offset.ticks())
    by_zone = Chart(night, start=START, time_unit="hour", time_zone=ZoneInfo("Europe/Berlin"))
    assert {(2, "Sun 00:00"), (4, "Sun 03:00")} <= set(by_zone.ticks())
    assert "Sat 27 Mar 22:00 to Sun 28 Mar 09:00" in by_zone.text


@pytest.mark.parametrize("name", ["<script>alert(1)</script>", '"/><a href="x', "=1+1 & ]]>", "注文"])
def test_an_id_stays_text(name):
    chart = Chart(one_job(name))
    assert chart.all("job")[0].get("data-job") == name
    assert not chart.root.findall(".//{*}script") + chart.root.findall(".//{*}a")


def test_characters_that_xml_forbids_are_replaced():
    assert Chart(one_job("a\x00\x1b\ud800")).all("job")[0].get("data-job") == "a���"


def test_no_jobs_still_give_a_chart():
    chart = Chart(solver.Schedule(solver.Instance([solver.Machine("M1")], []), ()), 0)
    assert list(chart.lanes) == ["M1", "stage2"]


def test_a_job_keeps_its_colour_when_others_are_done():
    line = solver.generate(6, 2)
    before, after = (
        {job.get("data-job"): job.get("fill") for job in Chart(solver.solve(each, "A5").schedule).all("job")}
        for each in (line, replace(line, jobs=line.jobs[2:]))
    )
    assert len(set(before.values())) == 6
    assert after.items() < before.items()


def test_500_jobs_keep_their_own_colours_and_their_labels():
    jobs = Chart(solver.solve(solver.generate(500, 10), "A5").schedule).all("job")
    assert len({job.get("fill") for job in jobs}) > 450
    assert sum(job.find("{*}text") is not None for job in jobs) > 400


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    st.floats(-3, 6.5).map(lambda power: 10**power),
    st.sampled_from(["second", "minute", "hour"]),
    st.sampled_from([None, START, datetime.fromisoformat("0001-01-01T00:00:00+14:00")]),
    st.sampled_from([None, ZoneInfo("America/Santiago")]),
    st.integers(600, 5000),
)
def test_ticks_never_crowd(length, unit, start, zone, width):
    chart = Chart(one_job(length=length), start=start, time_unit=unit, time_zone=zone, width=width)
    labels = chart.all("axis")[0].findall("{*}text")
    lowest = [text for text in labels if text.get("y") == labels[1].get("y")] if len(labels) > 1 else []
    for left, right in pairwise(lowest):
        assert float(right.get("x")) - float(left.get("x")) > 5.5 * len(left.text)


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(st.integers(5, 200), st.integers(6, 20), st.booleans(), st.integers(600, 5000))
def test_however_long_the_plan_its_shifts_fill_the_picture_and_its_ticks_are_true(days, shift, dated, width):
    nights = [solver.Window(24 * day + shift, 24 * day + 24) for day in range(days)]
    instance = solver.Instance([solver.Machine("M", nights)], [solver.Job("J", {"M": 1}, 0)])
    plan = solver.Schedule(instance, (solver.Segment("J", 1, "M", 24 * days, 24 * days + 1),))
    chart = Chart(plan, width=width, time_unit="hour", start=FRIDAY if dated else None)
    closed = sum(float(rect.get("width")) for rect in chart.all("downtime"))
    assert closed < 0.21 * float(chart.all("lane")[0].get("width"))
    texts = chart.all("axis")[0].findall("{*}text")
    lowest = [text for text in texts if text.get("y") == texts[1].get("y")]
    for left, right in pairwise(lowest):
        assert float(right.get("x")) - float(left.get("x")) > 5.5 * len(left.text)
    for text in lowest if days < 30 else []:
        time = chart.time(text.get("x"))
        shown = FRIDAY + timedelta(hours=time)
        true = f"{shown:%a} {shown.day} {shown:%b %Y} {shown:%H:%M}" if dated else f"{time:g}"
        assert set(text.text.split()) <= set(true.split())
