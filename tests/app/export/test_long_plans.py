import pytest

from solver import Calendar, Instance, Job, Machine, Resource, Schedule, Segment, Shift
from tests.app.export.plans import FRIDAY
from tests.app.export.test_gantt import Chart

DAYS = 40
# In hours from the start, which is at 06:00.
MORNINGS = tuple(Segment("A", 1, "M0", 24 * day, 24 * day + 6) for day in range(DAYS))


def plan(segments, machines=3):
    line = Instance(
        [Machine(f"M{number}", calendar="c") for number in range(machines)],
        [Job(name, {"M0": 1}, 0) for name in "AB"],
        [Resource("crew", 2, calendar="c")],
        calendars=[Calendar("c", [Shift("06:00", "12:00")])],
        start=FRIDAY.replace(hour=6),
        time_unit="hour",
    )
    return Schedule(line, tuple(segments))


def test_rows_with_the_same_times_are_unrolled_once(monkeypatch):
    asked, absences = [], Instance.absences
    monkeypatch.setattr(Instance, "absences", lambda *args: asked.append(args[1].id) or absences(*args))
    assert len(Chart(plan(MORNINGS[-1:], machines=9)).all("downtime")) == 10 * (DAYS - 1)
    assert asked == ["M0", "stage2", "crew"]


def test_too_many_absences_are_shown_as_their_share_of_the_time(monkeypatch):
    monkeypatch.setattr("app.export.availability._MOST_ABSENCES", 20)
    chart = Chart(plan([Segment("A", 1, "M0", 0, 24 * DAYS)]))
    first = chart.lanes["M0"]
    assert len(chart.all("downtime")) == 4
    heights = [float(rect.get("height")) for rect in chart.all("downtime") if rect.get("y") == first.get("y")]
    assert heights == [pytest.approx(0.75 * float(first.get("height")))]
    assert {round(level, 2) for _, level in chart.levels("capacity", "crew", 2)} == {0.5}
    assert "share of the time off shift or down" in chart.text


def test_in_a_crowded_chart_a_job_keeps_its_bar_over_narrow_pauses(monkeypatch):
    slivers = [Segment("A", 1, "M0", start, start + 1) for start in (0, 1.5, 3, 4.5, 500)]
    crowded = plan([*slivers[:3], Segment("B", 1, "M0", 4, 4.5), *slivers[3:]])

    def bars():
        return [
            bar[0].text
            for job in Chart(crowded, time_unit="hour").all("job")
            for bar in job.iterfind("{*}rect")
        ]

    assert len(bars()) == 6
    monkeypatch.setattr("app.export.bars._MOST_SINGLE_BARS", 5)
    monkeypatch.setattr("app.export.gantt.find_folds", lambda *_: [])
    assert bars() == [
        "A on M0: 0 to 4 (3 h in 3 pieces)",
        "A on M0: 4.5 to 5.5 (1 h)",
        "A on M0: 500 to 501 (1 h)",
        "B on M0: 4 to 4.5 (0.5 h)",
    ]
