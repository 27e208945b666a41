import dataclasses
import re
from datetime import datetime
from itertools import pairwise
from xml.etree.ElementTree import fromstring
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from app.export import gantt_svg
from tests.app.export.plans import SHOP, one_job

START = datetime.fromisoformat("2027-03-27T22:00:00+01:00")


class Chart:
    """Reads positions back as times and rows."""

    def __init__(self, schedule, lower_bound=None, **options):
        self.root = fromstring(gantt_svg(schedule, lower_bound, **options))
        self.lanes = dict(zip((name.text for name in self.all("name")), self.all("lane"), strict=True))
        self.horizon = max(schedule.makespan, lower_bound or 0)

    def all(self, class_name):
        return self.root.findall(f".//*[@class='{class_name}']")

    def time(self, x):
        lane = self.all("lane")[0]
        return round((float(x) - float(lane.get("x"))) / float(lane.get("width")) * self.horizon * 2) / 2

    def place(self, rect):
        (lane,) = [name for name, lane in self.lanes.items() if lane.get("y") == rect.get("y")]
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


def test_the_bound_is_marked_and_the_gap_told():
    chart = Chart(SHOP, 80)
    assert chart.time(re.match(r"M([\d.]+)", chart.all("bound")[0][0].get("d"))[1]) == 80
    assert "Makespan 100 min, at most 25.00% above the best possible" in chart.text
    assert "proved optimal" in Chart(SHOP, 100).text
    assert "optimal" not in Chart(SHOP, 120).text
    assert not Chart(SHOP).all("bound")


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


def test_500_jobs_keep_their_own_colours_and_their_labels():
    jobs = Chart(solver.solve(solver.generate(500, 10), "A5").schedule).all("job")
    assert len({job.get("fill") for job in jobs}) > 480
    assert sum(job.find("{*}text") is not None for job in jobs) > 400


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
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
