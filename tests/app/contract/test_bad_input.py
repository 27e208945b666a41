import json
import socket
import urllib.error
import urllib.request

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.contract.reading import read
from app.contract.refusals import ProblemError
from app.contract.request import PlanRequest
from app.http.routes.common import MAX_BODY_BYTES
from tests.app.requests import faults, one_job

TEXT = json.dumps(one_job(id="Łódź"), ensure_ascii=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_is_read_as_editors_save_it(client, encoding):
    assert client.post("/schedule", content=TEXT.encode(encoding)).json()["jobs"][0]["id"] == "Łódź"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b" ", "empty"),
        (b'{\n"jobs": }', "line 2, column 9"),
        (TEXT.encode("cp1250"), "save it as UTF-8"),
        (b"[" * 200_000, "nested too deeply"),
        (TEXT.replace("6", "NaN").encode(), "NaN"),
        (b"1" * 5000, "digits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_json_is_a_400(client, body, cause):
    assert cause in faults(client.post("/schedule", content=body), 400)[""]


def test_a_key_given_twice_is_refused_with_its_place(client):
    body = TEXT.replace('{"M1": 6}', '{"M1": 6, "M1": 7}')
    assert "twice" in faults(client.post("/schedule", content=body))["/jobs/0/stage1_times/M1"]


@pytest.mark.parametrize(
    ("request_", "pointer", "words"),
    [
        ([], "", "The request must be an object"),
        ({"machines": []}, "/jobs", "is missing"),
        (one_job(stage2_tme=1), "/jobs/0/stage2_tme", "of job 'J1' is not a known field"),
        (one_job(stage2_time=True), "/jobs/0/stage2_time", "of job 'J1' must be a number, not true"),
        (one_job(stage2_time="2"), "/jobs/0/stage2_time", 'must be a number, not "2"'),
        (one_job(stage2_time=10**400), "/jobs/0/stage2_time", "number"),
        (one_job(preemptive=0), "/jobs/0/preemptive", "true or false"),
        (one_job(id=1.5), "/jobs/0/id", "must be text"),
        (one_job(id="\ud800"), "/jobs/0/id", "valid Unicode"),
        (one_job(stage1_times={"a/b~": 1}), "/jobs/0/stage1_times/a~1b~0", "unknown machine 'a/b~'"),
        (one_job() | {"options": {"algorithm": "A7"}}, "/options/algorithm", "auto, A1"),
        (one_job() | {"options": {"time_limit": 121}}, "/options/time_limit", "/runs"),
        (one_job() | {"options": {"time_limit": 0}}, "/options/time_limit", "greater than 0"),
        (one_job() | {"jobs": [0] * 10_001}, "/jobs", "10,001 entries; send at most 10,000"),
    ],
)
def test_a_fault_is_named_once_with_its_place(client, request_, pointer, words):
    found = faults(client.post("/schedule", content=json.dumps(request_)))
    assert list(found) == [pointer]
    assert words in found[pointer]


def test_faults_of_shape_and_of_meaning_come_in_one_reply(client):
    request = one_job(stage1_times={"M1": "6", "M9": 1}, resources=["crane"], colour="red")
    request["jobs"].append({"id": "J1", "stage1_times": {"M1": -1}})
    assert faults(client.post("/schedule", json=request)).keys() == {
        "/jobs/0/stage1_times/M1",
        "/jobs/0/stage1_times/M9",
        "/jobs/0/resources/0",
        "/jobs/0/colour",
        "/jobs/1/id",
        "/jobs/1/stage1_times/M1",
        "/jobs/1/stage2_time",
    }


def test_no_more_than_fifty_faults_are_listed(client):
    reply = client.post("/schedule", json=one_job(stage1_times={f"X{n}": 1 for n in range(70)}))
    assert len(faults(reply)) == 50
    assert "70 faults" in reply.json()["detail"]


def test_an_impossible_request_names_the_jobs(client):
    request = one_job(preemptive=False, running_on="M1")
    request["jobs"].append(request["jobs"][0] | {"id": "J2"})
    assert "'J1' and 'J2'" in faults(client.post("/schedule", json=request))["/jobs/1/running_on"]


def test_an_option_in_the_query_is_not_ignored(client):
    assert "'algorithm'" in faults(client.post("/schedule?algorithm=A5", json=one_job()))[""]


@pytest.mark.parametrize(
    ("path", "status"), [("/nowhere", 404), ("/examples/nothing", 404), ("/schedule", 405)]
)
def test_a_wrong_address_is_a_problem_too(client, path, status):
    assert faults(client.get(path), status) == {}


@pytest.mark.parametrize("chunked", [False, True])
def test_an_oversized_body_is_refused_before_it_ends(client, chunked):
    size = MAX_BODY_BYTES + 1
    framing = (
        f"Transfer-Encoding: chunked\r\n\r\n{size:x}\r\n{' ' * size}"
        if chunked
        else f"Content-Length: {size}\r\n\r\n"
    )
    with socket.create_connection((client.base_url.host, client.base_url.port), timeout=30) as connection:
        connection.sendall(f"POST /schedule HTTP/1.1\r\nHost: localhost\r\n{framing}".encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 413")


def test_a_client_that_sends_everything_first_still_hears_the_413(service_url):
    with pytest.raises(urllib.error.HTTPError) as refusal:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            f"{service_url}/schedule", b" " * (MAX_BODY_BYTES + 1)
        )
    with refusal.value as reply:
        assert (reply.status, json.load(reply)["status"]) == (413, 413)


def places(value):
    for key, child in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(child, dict | list):
            yield from places(child)


SCALARS = st.sampled_from(
    [None, True, -1, 0, 1.5, 1e308, 10**400, "", "M1", "\ud800", "0001-01-01T00:00:00+23:59"]
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "end", "\ud800"]), inner)
    ),
    max_leaves=4,
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.data())
def test_a_damaged_request_is_read_or_refused_with_a_cause(data):
    document = one_job(resources=["R"], release=0, stage1_done=0.5, preemptive=False, running_on="M1") | {
        "start": "2027-03-01T06:00:00Z",
        "machines": [{"id": "M1", "downtime": [{"start": 10, "end": 20}]}],
        "resources": [{"id": "R", "capacity": 1, "downtime": [{"start": 10, "end": 20, "units": 1}]}],
        "options": {"algorithm": "A1", "seed": 1, "time_limit": 1},
        "segments": [{"job": "J1", "stage": 1, "machine": "M1", "start": 0, "end": 3}],
    }
    for _ in range(data.draw(st.integers(1, 3))):
        options = list(places(document))
        parent, key = options[data.draw(st.integers(0, len(options) - 1))]
        parent[key] = data.draw(VALUES)
    try:
        answer = {"jobs": len(read(document, PlanRequest).instance.jobs)}
    except ProblemError as error:
        answer = json.loads(error.problem().to_json())
    assert answer.get("errors") or answer["jobs"] == len(document["jobs"] or [])
