import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.requests import example, faults, hard, one_job
from tests.app.runs.polling import finished, solving, submit


def test_a_run_gives_what_schedule_gives_in_every_form(client):
    request = example("paper") | {"start": "2027-03-01T06:00:00+01:00"}
    address = submit(client, request)
    run = finished(client, address)
    assert address == f"/runs/{run['id']}"
    assert run.items() >= {"state": "succeeded", "makespan": 57, "gap_percent": 0, "reason": None}.items()
    stored, direct = client.get(f"{address}/result").json(), client.post("/schedule", json=request).json()
    assert stored | {"solve_seconds": 0} == direct | {"solve_seconds": 0}
    for accept in ({"Accept": "text/csv"}, {"Accept": "image/svg+xml"}):
        drawn = client.post("/schedule", json=request, headers=accept)
        assert client.get(f"{address}/result", headers=accept).content == drawn.content
    assert client.post(f"{address}/cancel").json() == run


def test_a_bad_request_is_refused_at_once(client):
    assert list(faults(client.post("/runs", json=one_job(stage2_time=-1)))) == ["/jobs/0/stage2_time"]
    assert list(faults(client.post("/runs", json=hard(3601)))) == ["/options/time_limit"]


def test_the_same_key_gives_the_same_run_and_only_for_the_same_request(client):
    key = {"Idempotency-Key": "shift-1"}
    with ThreadPoolExecutor(4) as threads:
        [address] = set(threads.map(lambda _: submit(client, one_job(), headers=key), range(4)))
    saved_again = json.dumps(one_job(), sort_keys=True, indent=2).encode("utf-16")
    assert client.post("/runs", content=saved_again, headers=key).headers["location"] == address
    assert "Idempotency-Key" in faults(client.post("/runs", json=one_job(stage2_time=3), headers=key))[""]
    assert submit(client, one_job()) != submit(client, one_job())


def test_a_key_is_the_same_with_and_without_quotes(client):
    for spellings in [("shift-2", '"shift-2"'), (r'"a \"b\" \\"', 'a "b" \\')]:
        assert len({submit(client, one_job(), headers={"Idempotency-Key": key}) for key in spellings}) == 1


def test_a_rule_that_runs_out_of_time_fails_with_a_reason(client):
    address = submit(client, example("week", algorithm="A5", time_limit=1e-9))
    run = finished(client, address)
    assert (run["state"], run["has_result"], run["attempts"]) == ("failed", False, 1)
    reply = client.get(f"{address}/result")
    assert reply.status_code == 409
    assert run["reason"] in reply.json()["detail"]


def test_deleting_running_runs_frees_their_workers(client):
    addresses = [submit(client, hard(3600)) for _ in range(2)]
    for address in addresses:
        solving(client, address)
    assert client.post("/schedule", json=one_job()).status_code == 200
    for address in addresses:
        assert client.get(f"{address}/result").status_code == 409
        assert [client.delete(address).status_code for _ in range(2)] == [204, 404]
    assert finished(client, submit(client, one_job()))["state"] == "succeeded"


@pytest.mark.parametrize("query", ["limit=0", "state=done", "cursor=1", "page=2"])
def test_a_bad_query_names_its_parameter(client, query):
    assert f"'{query.partition('=')[0]}'" in faults(client.get(f"/runs?{query}"))[""]
