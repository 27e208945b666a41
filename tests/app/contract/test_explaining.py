import json

from app.solving import byte_calls
from tests.app.requests import faults
from tests.app.test_docs import samples
from tests.solver.scenarios.fixed_work import with_fixed_work

LONG_DAY = {
    "start": "2027-03-01T06:00:00+01:00",
    "calendars": [{"id": "day", "shifts": [{"start": "06:00", "end": "14:00"}]}],
    "machines": [{"id": "M", "calendar": "day"}, {"id": "N"}],
    "jobs": [
        {"id": "A", "operations": [{"times": {"M": 540}}], "due": 600},
        {"id": "B", "operations": [{"times": {"N": 5}}], "due": 600},
    ],
}
[ENQUIRY] = map(json.loads, samples("docs/explaining.md", "json"))


def test_only_a_late_job_is_explained(client):
    late, on_time = client.post("/schedule", json=LONG_DAY).json()["jobs"]
    assert late["delays"] == [
        {"kind": "closed", "id": "M", "time": 960},
        {"kind": "work", "id": "M", "time": 540},
    ]
    assert (late["earliest_end"], "Tue 07:00" in late["why_late"]) == (1500, True)
    assert [on_time[field] for field in ("delays", "earliest_end", "why_late")] == [None] * 3


def test_the_shifts_of_a_scenario_fit_into_the_request(client):
    with with_fixed_work():
        best = json.loads(byte_calls.what_if(json.dumps(LONG_DAY).encode()))["scenarios"][0]
    calendars = [{"id": "day", "shifts": LONG_DAY["calendars"][0]["shifts"] + best["shifts"]["day"]}]
    result = client.post("/schedule", json=LONG_DAY | {"calendars": calendars}).json()
    assert (best["kind"], best["makespan"], result["makespan"]) == ("overtime", 540, 540)


def test_the_promise_in_the_docs_is_real(client):
    answer = client.post("/promise", json=ENQUIRY | {"start": "2027-03-01T06:00:00Z"}).json()
    assert [(offer["end"], offer["end_at"], offer["made_late"]) for offer in answer.values()] == [
        (8, "2027-03-01T06:08:00Z", []),
        (2, "2027-03-01T06:02:00Z", ["J1"]),
    ]
    assert answer["rush"]["result"]["jobs"][0]["why_late"].startswith("J1 is 1 min late")


def test_a_promise_names_what_is_wrong_with_the_question(client):
    for changes, pointer in [
        ({"job": "J1"}, "/job"),
        ({"job": None}, "/job"),
        ({"previous": None}, "/previous"),
        ({"options": {"algorithm": "A1"}}, "/options/algorithm"),
    ]:
        assert list(faults(client.post("/promise", json=ENQUIRY | changes))) == [pointer]
