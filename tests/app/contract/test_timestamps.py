import pytest

from tests.app.requests import faults, one_job

START = {"start": "2027-03-28T01:00:00+01:00"}


def spans(client, request, *fields):
    segments = client.post("/schedule", json=request).raise_for_status().json()["segments"]
    return [tuple(segment[field] for field in fields) for segment in segments]


def with_downtime(start, end):
    return one_job() | START | {"machines": [{"id": "M1", "downtime": [{"start": start, "end": end}]}]}


@pytest.mark.parametrize(
    ("unit", "end"), [("second", "01:00:08"), ("minute", "01:08:00"), ("hour", "09:00:00")]
)
def test_segments_gain_instants_in_the_time_unit(client, unit, end):
    assert spans(client, one_job() | START | {"time_unit": unit}, "end_at")[-1] == (
        f"2027-03-28T{end}+01:00",
    )


@pytest.mark.parametrize(
    "release",
    [
        "2027-03-28T04:00:00+02:00",
        "2027-03-28t02:00:00z",
        "2027-03-28 02:00Z",
        "2027-03-28T07:30:00.000+0530",  # strftime and Java
        "2027-03-28 04:00:00+02",  # PostgreSQL
    ],
)
def test_time_is_elapsed_time_across_a_change_of_the_clocks(client, release):
    assert spans(client, one_job(release=release) | START, "start")[0] == (120,)


def test_an_instant_in_the_past_counts_as_zero(client):
    assert spans(client, one_job(release="2020-01-01T00:00:00Z") | START, "start")[0] == (0,)
    assert spans(client, with_downtime("2020-01-01T00:00:00Z", "2020-01-02T00:00:00Z"), "start")[0] == (0,)
    assert spans(client, with_downtime("2020-01-01T00:00:00Z", 30), "start")[0] == (30,)


@pytest.mark.parametrize("start", ["2020-01-02T00:00:00Z", "2030-01-02T00:00:00Z", 0])
def test_a_window_that_ends_before_it_starts_is_refused_even_in_the_past(client, start):
    found = faults(client.post("/schedule", json=with_downtime(start, "2020-01-01T00:00:00Z")))
    assert "'M1'" in found["/machines/0/downtime/0/end"]
    assert "ends before it starts" in found["/machines/0/downtime/0/end"]


@pytest.mark.parametrize(
    ("request_", "pointer", "cause"),
    [
        (one_job(release="2027-03-28T04:00:00Z"), "/jobs/0/release", "has no start"),
        (one_job(release="2027-03-28T04:00:00") | START, "/jobs/0/release", "with an offset"),
        (one_job(release="120") | START, "/jobs/0/release", "must be a number"),
        (one_job(release=-1) | START, "/jobs/0/release", "released at -1"),
        (one_job() | {"start": "2027-02-30T00:00:00Z"}, "/start", "that exists"),
        (one_job() | {"start": 1800000000}, "/start", "with an offset"),
        (one_job(stage2_time=1e9) | START | {"time_unit": "hour"}, "/start", "years 1 to 9999"),
    ],
)
def test_a_doubtful_time_is_refused(client, request_, pointer, cause):
    found = faults(client.post("/schedule", json=request_))
    assert list(found) == [pointer]
    assert cause in found[pointer]


def test_a_plan_may_give_instants_but_they_must_agree_with_its_times(client):
    first = {"job": "J1", "stage": 1, "machine": "M1", "start": START["start"], "end": "2027-03-28T00:06:00Z"}
    second = {"job": "J1", "stage": 2, "machine": "stage2", "start": 6, "end": 8}

    def violations(end_at):
        plan = one_job() | START | {"segments": [first, second | {"end_at": end_at}]}
        return [violation["kind"] for violation in client.post("/validate", json=plan).json()["violations"]]

    assert violations("2027-03-28T00:08:00Z") == []
    assert violations("2027-03-28T00:09:00Z") == ["bad_times"]
