"""Due dates, set-ups, shifts and previous plans through the JSON."""

import json
import re

import pytest

import solver
from app.contract.json_text import parse_json
from app.contract.reading import read
from app.contract.refusals import ProblemError
from app.contract.request import PlanRequest, ScheduleRequest
from app.solving import byte_calls
from solver.model.limits import MAX_SEGMENTS
from tests.app.requests import example, faults, one_job
from tests.solver.scenarios.fixed_work import with_fixed_work

NIGHT_SHIFT = {
    "start": "2027-03-27T22:00:00+01:00",
    "zone": "Europe/Berlin",
    "time_step": 1,
    "calendars": [{"id": "nights", "shifts": [{"start": "22:00", "end": "06:00"}]}],
    "machines": [{"id": "M1", "calendar": "nights", "family": "red"}],
    "resources": [{"id": "setter", "capacity": 1}, {"id": "crew", "capacity": 2}],
    "setup_rules": [{"machines": ["M1"], "default": 30, "to": {"J1": None}, "resources": ["setter"]}],
    "jobs": [
        {
            "id": "J1",
            "stage1_times": {"M1": 400},
            "stage2_times": {"stage2": 5},
            "demands": {"crew": {"M1": 2}},
            "preemptive": False,
            "may_pause": True,
            "due": "2027-03-27T21:00:00+01:00",
            "weight": 2,
        }
    ],
}


def post(client, route, body):
    return client.post(route, json=body).raise_for_status().json()


@pytest.fixture(scope="module")
def result(client):
    return post(client, "/schedule", NIGHT_SHIFT | {"options": {"algorithm": "A1"}})


@pytest.fixture
def planned(result):
    return NIGHT_SHIFT | {name: result[name] for name in ("segments", "setups")}


def test_a_result_has_the_lateness_the_set_ups_and_the_zones_offsets(result):
    assert [(s["end_at"], s["resources"]) for s in result["setups"] + result["segments"]] == [
        ("2027-03-27T22:30:00+01:00", ["setter"]),
        ("2027-03-28T06:00:00+02:00", ["crew"]),
        ("2027-03-28T22:10:00+02:00", ["crew"]),
        ("2027-03-28T22:15:00+02:00", []),
    ]
    assert (result["objective"], result["pauses"], result["warnings"], result["changes"]) == (
        "tardiness",
        1,
        [],
        None,
    )
    assert (result["jobs"][0]["late_by"], result["tardiness"]["total"]) == (1455, 2910)


def test_an_instant_in_the_repeated_hour_has_the_later_offset(client):
    request = one_job(release=120) | {"start": "2027-10-31T01:00:00+02:00", "zone": "Europe/Berlin"}
    assert post(client, "/schedule", request)["segments"][0]["start_at"] == "2027-10-31T02:00:00+01:00"


def test_set_ups_are_judged_unchanged_or_by_their_instants(client, planned):
    assert post(client, "/validate", planned)["tardiness"]["total"] == 2910
    setup = planned["setups"][0]
    by_the_clock = setup | {"start": setup["start_at"], "end": setup["end_at"]}
    assert post(client, "/validate", planned | {"setups": [by_the_clock]})["valid"]
    for setups, kind in [([], "setup_work"), ([setup | {"end_at": setup["start_at"]}], "bad_times")]:
        verdict = post(client, "/validate", planned | {"setups": setups})
        assert ([each["kind"] for each in verdict["violations"]], verdict["tardiness"]) == ([kind], None)


def test_the_objective_is_the_one_asked_for(client):
    request = one_job()
    request["jobs"] = [
        request["jobs"][0] | {"stage2_time": 1, "due": 7},
        request["jobs"][0] | {"id": "J2", "stage2_time": 9},
    ]
    for job in request["jobs"]:
        job["preemptive"] = False
    results = [
        post(client, "/schedule", request | {"options": {"objective": aim}}) for aim in (None, "makespan")
    ]
    assert [(r["objective"], r["makespan"], r["tardiness"]["total"]) for r in results] == [
        ("tardiness", 21, 0),
        ("makespan", 16, 9),
    ]


def test_instants_of_a_previous_plan_win_over_elapsed(planned):
    previous = {"segments": planned["segments"], "elapsed": 5, "freeze": "2027-03-27T23:30:00+01:00"}
    later = planned | {"start": "2027-03-27T23:00:00+01:00", "previous": previous}
    instance = read(later, PlanRequest).instance
    assert (instance.remains.segments[0][3:], instance.previous.freeze) == ((0, 360), 30)


def test_advancing_changes_only_what_time_has(client, planned):
    state = post(client, "/advance", planned | {"elapsed": "2027-03-28T03:09:30+02:00"})
    previous = state.pop("previous")
    assert state == NIGHT_SHIFT | {
        "start": "2027-03-28T03:10:00+02:00",
        "machines": [NIGHT_SHIFT["machines"][0] | {"family": "J1"}],
        "jobs": [NIGHT_SHIFT["jobs"][0] | {"stage1_done": pytest.approx(0.55), "running_on": "M1"}],
    }
    assert previous == {"segments": planned["segments"], "setups": [], "elapsed": 250}
    again = post(client, "/schedule", state | {"previous": previous})
    assert (again["tardiness"]["total"], again["changes"]) == (2910, {"count": 0, "jobs": []})


@pytest.mark.parametrize("name", ["week", "plant"])
def test_an_advanced_request_says_what_the_library_does(name):
    request = example(name, time_limit=0.01)
    request["machines"][0]["downtime"] = [{"start": 1500, "end": 1600}, {"start": 5, "end": 30}]
    request["jobs"][-1] |= {"release": 2000, "due": 2500}
    plan = json.loads(byte_calls.schedule(json.dumps(request).encode(), byte_calls.JSON)[0])
    request |= {field: plan[field] for field in ("segments", "setups")}
    before = read(request, PlanRequest)
    for elapsed in (10, 777, 1550, 3300):
        state = json.loads(byte_calls.advance(json.dumps(request | {"elapsed": elapsed}).encode()))
        served = read(state, ScheduleRequest).instance
        assert served == solver.advance(before.instance, before.segments, elapsed, setups=before.setups)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"elapsed": -1}, "/elapsed"),
        ({"elapsed": 1e12}, "/elapsed"),
        ({"elapsed": 5, "setups": []}, "/segments"),
        ({}, "/elapsed"),
    ],
)
def test_advancing_needs_a_valid_plan_and_a_time_in_it(client, planned, changes, pointer):
    assert list(faults(client.post("/advance", json=planned | changes))) == [pointer]


def test_what_if_names_what_would_help():
    with with_fixed_work():
        study = json.loads(byte_calls.what_if(json.dumps(example("paper")).encode()))
    assert study["base"] == {"makespan": 57, "tardiness": None}
    assert (study["scenarios"][0]["kind"], study["scenarios"][0]["makespan"] < 57) == ("tester", True)


def test_what_if_answers_however_short_its_time_but_only_with_auto(client):
    study = post(client, "/what-if", example("paper", time_limit=0.1))
    assert 0 < study["scenarios"][0]["makespan"] <= study["base"]["makespan"]
    assert list(faults(client.post("/what-if", json=example("paper", algorithm="A1")))) == [
        "/options/algorithm"
    ]


def test_a_job_that_fits_no_shift_is_refused_by_name(client):
    job = NIGHT_SHIFT["jobs"][0] | {"stage1_times": {"M1": 600}, "may_pause": False}
    assert "may_pause" in faults(client.post("/schedule", json=NIGHT_SHIFT | {"jobs": [job]}))["/jobs/0"]


def refusal(document):
    with pytest.raises(ProblemError) as caught:
        read(parse_json(json.dumps({"segments": []} | document).encode()), PlanRequest)
    return caught.value.problem()


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        (one_job(demands={"crew": 1.5}), "/jobs/0/demands/crew", "whole number"),
        (
            NIGHT_SHIFT | {"jobs": one_job(demands={"crew": {"M1": "2"}})["jobs"]},
            "/jobs/0/demands/crew/M1",
            "whole number",
        ),
        (one_job(stage2_time=None, stage2_times=3), "/jobs/0/stage2_times", "must be an object"),
        (one_job(due="2027-03-27T21:00:00Z"), "/jobs/0/due", "no start"),
        (one_job() | {"options": {"objective": "speed"}}, "/options/objective", "'makespan' or 'tardiness'"),
        (one_job() | {"previous": {"freeze": 5}}, "/previous/segments", "is missing"),
        (
            NIGHT_SHIFT | {"calendars": [NIGHT_SHIFT["calendars"][0] | {"holidays": ["2027-02-30"]}]},
            "/calendars/0/holidays/0",
            "of calendar 'nights' must be a date",
        ),
    ],
)
def test_a_field_of_the_wrong_shape_is_named_once(document, pointer, words):
    assert [(each.pointer, words in each.message) for each in refusal(document).errors] == [(pointer, True)]


MANY = [str(number) for number in range(20_000)]


@pytest.mark.parametrize(
    "document",
    [
        one_job() | {"segments": [{}] * len(MANY)},
        one_job(stage1_times=dict.fromkeys(MANY, "6")),
        one_job(demands={"crew": dict.fromkeys(MANY, "6")}),
        one_job() | {"setup_rules": [{"machines": ["M1"], "from_to": {name: {"a": "1"} for name in MANY}}]},
        one_job() | dict.fromkeys(MANY, 0),
        one_job(id="\0" * 300_000, stage1_times={"\ud83d" * 5000 + name: 1 for name in MANY[:60]}),
        one_job(id="😀" * 200, stage1_times={"😀" * 198 + name: 1 for name in MANY[:60]}),
    ],
    ids=["segments", "times", "demands", "from_to", "fields", "long ids", "wide ids"],
)
def test_reading_stops_after_the_faults_that_can_be_shown(document):
    problem = refusal(document)
    assert int(re.search(r"at least ([\d,]+) faults", problem.detail)[1].replace(",", "")) < 500
    assert len(problem.to_json()) < 100_000


def test_too_many_windows_in_all_are_refused_unread():
    machines = [{"id": name, "downtime": ["unread"] * 2501} for name in ("M1", "M2")]
    problem = refusal(one_job() | {"machines": machines})
    assert problem.detail == "There are 5,002 downtime windows; send at most 5,000."


def test_an_object_of_over_a_million_entries_is_refused_unread():
    problem = refusal(one_job(stage1_times=dict.fromkeys(map(str, range(1_000_001)))))
    assert problem.detail == "'stage1_times' of job 'J1' has 1,000,001 entries; send at most 1,000,000."


def test_millions_of_empty_objects_are_refused_unread():
    with pytest.raises(ProblemError, match="objects and lists"):
        parse_json(b"[" + b"{}," * 1_500_000 + b"{}]")


def test_a_result_that_was_stored_without_the_new_fields_is_still_drawn(result):
    old = {name: result[name] for name in ("segments", "lower_bound")}
    assert b"J1" in byte_calls.redraw(json.dumps(NIGHT_SHIFT), json.dumps(old), byte_calls.CSV)


def test_a_chart_of_too_many_shifts_is_refused(result, monkeypatch):
    monkeypatch.setattr("solver.model.shifts.MAX_SHIFT_EDGES", 0)
    with pytest.raises(ProblemError, match="use fewer shifts"):
        byte_calls.redraw(json.dumps(NIGHT_SHIFT), json.dumps(result), byte_calls.SVG)


def test_the_plan_in_force_may_have_as_many_segments_as_a_result():
    previous = ScheduleRequest.model_json_schema()["$defs"]["Previous"]["properties"]
    assert [previous[name]["maxItems"] for name in ("segments", "setups")] == [MAX_SEGMENTS] * 2
