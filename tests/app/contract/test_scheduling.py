import csv
import io
from xml.etree import ElementTree

import pytest

from examples import replan
from tests.app.requests import example, faults, one_job


def schedule(client, request):
    return client.post("/schedule", json=request).raise_for_status().json()


def test_the_papers_example_is_solved_to_its_optimum(client):
    result = schedule(client, client.get("/examples/paper").json())
    assert (result["makespan"], result["lower_bound"], result["status"]) == (57, 57, "optimal")
    assert result["bounds"] == {"stage1_optimum": 52, "lb1": 53, "lb2": 57}


def test_a_result_has_every_field_of_the_contract(client):
    request = one_job(id=7, resources=["crane"]) | {"resources": [{"id": "crane", "capacity": 2.0}]}
    result = schedule(client, request)
    assert result["segments"] == [
        {"job": "7", "stage": 1, "machine": "M1", "start": 0, "end": 6, "resources": ["crane"]},
        {"job": "7", "stage": 2, "machine": "stage2", "start": 6, "end": 8, "resources": []},
    ]
    assert result["jobs"] == [
        {"id": "7", "stage1_end": 6, "end": 8, "interruptions": 0, "late_by": None}
        | dict.fromkeys(["delays", "earliest_end", "why_late"])
    ]
    assert result["utilization"][-1] == {"id": "crane", "kind": "resource", "busy": 6, "share": 0.375}
    assert result["bottleneck"].keys() == {"kind", "id", "message"}
    expected = {"algorithm": "auto", "stopped_by": "optimal", "gap_percent": 0, "stage1_makespan": 6}
    assert result.items() >= expected.items()


@pytest.mark.parametrize("empty", [None, []])
def test_null_and_an_empty_list_mean_a_missing_field(client, empty):
    request = one_job(
        **dict.fromkeys(["resources", "release", "stage1_done", "preemptive", "running_on"], empty)
    )
    request |= dict.fromkeys(["stage2_machines", "resources", "start", "time_unit", "options"], empty)
    assert schedule(client, request)["segments"] == schedule(client, one_job())["segments"]
    assert schedule(client, {"machines": empty, "jobs": empty})["makespan"] == 0


def test_a_null_time_means_that_the_machine_cannot_run_the_job(client):
    request = one_job(stage1_times={"M1": None, "M2": 9}) | {"machines": [{"id": "M1"}, {"id": "M2"}]}
    assert schedule(client, request)["segments"][0]["machine"] == "M2"


def test_compare_gives_what_each_rule_gives_alone(client):
    comparison = client.post("/compare", json=example("paper", seed=3)).json()
    results = {result["algorithm"]: result for result in comparison["results"]}
    assert list(results) == ["A1", "A2", "A3", "A4", "A5", "A6"]
    assert results[comparison["best"]]["makespan"] == min(result["makespan"] for result in results.values())
    assert schedule(client, example("paper", algorithm="a2", seed=3))["segments"] == results["A2"]["segments"]


@pytest.mark.parametrize("name", ["paper", "week", "replan", "plant", "factory"])
def test_each_example_gives_a_plan_that_validates_unchanged(client, name):
    assert name in [entry["name"] for entry in client.get("/examples").json()["examples"]]
    request = client.get(f"/examples/{name}").json() | {"options": {"time_limit": 0.5}}
    result = schedule(client, request)
    verdict = client.post(
        "/validate", json=request | {name: result[name] for name in ("segments", "setups")}
    ).json()
    assert (verdict["valid"], verdict["violations"], verdict["makespan"]) == (True, [], result["makespan"])


def test_an_invalid_plan_is_a_200_with_its_violations(client):
    segments = [
        {"job": "J1", "stage": 1, "machine": "M1", "start": 0, "end": 6},
        {"job": "J1", "stage": 2, "machine": "stage2", "start": 5, "end": 7},
    ]
    verdict = client.post("/validate", json=one_job() | {"segments": segments}).raise_for_status().json()
    assert (verdict["valid"], verdict["gap_percent"]) == (False, None)
    assert [(v["kind"], v["jobs"]) for v in verdict["violations"]] == [("stage_order", ["J1"])]


def test_a_named_rule_that_runs_out_of_time_is_refused_but_auto_answers(client):
    reply = client.post("/schedule", json=example("week", algorithm="A5", time_limit=1e-9))
    assert list(faults(reply)) == ["/options/time_limit"]
    assert schedule(client, example("week", time_limit=1e-9))["stopped_by"] == "time_limit"


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("*/*", "application/json"),
        ("", "application/json"),
        ("nonsense", "application/json"),
        ("text/csv;q=0.2, application/json", "application/json"),
        ("application/json;q=0.2, text/csv", "text/csv; charset=utf-8"),
        ("image/*", "image/svg+xml"),
    ],
)
def test_accept_chooses_the_form(client, accept, expected):
    reply = client.post("/schedule", json=one_job(), headers={"Accept": accept})
    assert (reply.status_code, reply.headers["content-type"]) == (200, expected)


def test_the_chart_and_the_table_show_the_schedule(client):
    chart = client.post("/schedule", json=one_job(), headers={"Accept": "image/svg+xml"})
    assert "J1" in "".join(ElementTree.fromstring(chart.content).itertext())
    table = client.post("/schedule", json=one_job(), headers={"Accept": "text/csv"})
    rows = csv.DictReader(io.StringIO(table.content.decode("utf-8-sig")))
    assert [(row["machine"], row["end"]) for row in rows] == [("M1", "6"), ("stage2", "8")]


def test_the_replanning_loop_of_the_docs_works_around_the_breakdown(client):
    state, plan = replan.main(client)
    assert 0 < len(state["jobs"]) < len(example("week")["jobs"])
    assert min(s["start_at"] for s in plan["segments"] if s["machine"] == "Mill-1") >= "2027-03-03T09:30"
    assert client.post("/validate", json=state | {"segments": plan["segments"]}).json()["valid"]
