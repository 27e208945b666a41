import json

import pytest

from app.contract.line import SHORT_FORM, Job
from app.contract.reading import read
from app.contract.refusals import ProblemError, pointer
from app.contract.request import ScheduleRequest
from app.solving import byte_calls
from tests.app.requests import ROUTED_PLAN, faults, one_job, plan_of, routed
from tests.app.runs.polling import finished, submit


def refusal(request):
    with pytest.raises(ProblemError) as caught:
        read(request, ScheduleRequest)
    return [(pointer(path), message) for path, message in caught.value.faults]


def advanced(request, elapsed):
    """The answer, which must itself be a request."""
    state = json.loads(byte_calls.advance(json.dumps(request | {"elapsed": elapsed}).encode()))
    read(state, ScheduleRequest)
    return state


def with_operation(**fields):
    return routed(operations=[{"times": {"Saw": 1}}, {"times": {"Saw": 1}} | fields])


def test_a_routing_is_scheduled_compared_and_validated(client):
    result = client.post("/schedule", json=routed()).raise_for_status().json()
    assert (result["makespan"], result["status"]) == (70, "optimal")
    assert result["segments"] == [
        segment | {"resources": ["operator"] * (segment["stage"] == 2)} for segment in ROUTED_PLAN["segments"]
    ]
    assert [(job["stage1_end"], job["end"]) for job in result["jobs"]] == [(10, 65), (70, 70)]
    assert [entry["id"] for entry in result["utilization"]] == ["Saw", "Mill-1", "Mill-2", "operator"]
    assert {each["makespan"] for each in client.post("/compare", json=routed()).json()["results"]} <= {70, 80}
    assert client.post("/validate", json=routed() | {"segments": result["segments"]}).json()["valid"]


def test_a_run_with_routings_is_stored_charted_and_exported(client):
    address = submit(client, routed())
    assert finished(client, address)["makespan"] == 70
    chart, table = (
        client.get(f"{address}/result", headers={"Accept": form}) for form in byte_calls.FORMS[1:]
    )
    assert "7, mill on Mill-1" in chart.text
    assert '"mill","Milling",40,"Hub",4711' in table.text


def test_a_plan_that_breaks_a_routing_has_its_violations(client):
    plan = plan_of(("7", 3, "Saw", 60, 64), ("wheel", 1, "Mill-2", 0, 5), ("wheel", 2, "Saw", 90, 95))
    request = routed() | {"segments": ROUTED_PLAN["segments"][:2] + plan["segments"]}
    kinds = {each["kind"] for each in client.post("/validate", json=request).json()["violations"]}
    assert kinds == {"operation_work", "before_predecessor", "unknown_machine"}


@pytest.mark.parametrize("field", SHORT_FORM)
def test_a_field_of_the_short_form_beside_operations_is_refused_even_at_its_default(field):
    others = {"stage2_time": 0, "stage2_times": {}, "resources": ["operator"], "running_on": "Saw"}
    value = others.get(field, Job.model_fields[field].get_default(call_default_factory=True))
    [(place, message)] = refusal(routed(**{field: value}))
    assert (place, f"both operations and {field};" in message) == (f"/jobs/0/{field}", True)


def test_null_and_an_empty_list_still_mean_that_a_field_is_missing():
    for nothing in (None, []):
        assert read(routed(**dict.fromkeys(SHORT_FORM, nothing)), ScheduleRequest).instance.jobs[0].operations
        assert read(one_job(operations=nothing), ScheduleRequest).instance.jobs[0].stage2_time == 2


@pytest.mark.parametrize(
    ("request_", "place", "words"),
    [
        (routed(operations=[]), "/jobs/0", "Job '7' has no work; give it operations"),
        (routed(operations={"times": {}}), "/jobs/0/operations", "must be a list"),
        (routed(operations=[{"times": {"Saw": 1}}] * 101), "/jobs/0/operations", "at most 100"),
        (routed(operations=[{"name": "cut"}]), "/jobs/0/operations/0/times", "of job '7' is missing"),
        (with_operation(times={"Saw": "1"}), "/jobs/0/operations/1/times/Saw", "must be a number"),
        (with_operation(times={"Drill": 1}), "/jobs/0/operations/1/times/Drill", "unknown machine"),
        (with_operation(demands={"operator": 0.5}), "/jobs/0/operations/1/demands/operator", "whole"),
        (
            with_operation(demands={"operator": {"Saw": "1"}}),
            "/jobs/0/operations/1/demands/operator/Saw",
            "whole",
        ),
        (with_operation(release=5), "/jobs/0/operations/1/release", "not a known field"),
        (routed(after=["nut"]), "/jobs/0/after/0", "unknown job 'nut'"),
        (routed(quantity="40"), "/jobs/0/quantity", "must be a number"),
        (routed(attributes={"rush": True}), "/jobs/0/attributes/rush", "must be text or a number, not true"),
        (routed(attributes={"item": "\ud800"}), "/jobs/0/attributes/item", "valid Unicode"),
        (routed(attributes={f"a{n}": n for n in range(21)}), "/jobs/0/attributes", "at most 20"),
        (
            one_job(stage1_times={"G": 1}) | {"machines": [{"id": "M", "group": 1.5}]},
            "/machines/0/group",
            "text",
        ),
        (routed() | {"jobs": [{"operations": [0] * 100}] * 1001}, "/jobs", "100,100 operations"),
        (routed() | {"machines": [{}] * 501}, "/machines", "at most 500"),
        (routed() | {"previous": plan_of(("7", 101, "Saw", 0, 1))}, "/previous/segments/0/stage", "1 to 100"),
    ],
)
def test_a_fault_is_named_once_with_its_place(request_, place, words):
    [(found, message)] = refusal(request_)
    assert (found, words in message) == (place, True), message


def test_advance_changes_nothing_of_a_routing_but_its_progress():
    hub, wheel = routed()["jobs"]
    cut, mill, trim = hub["operations"]
    state = advanced(routed() | ROUTED_PLAN, 25)
    operations = [cut | {"done": 1}, mill | {"done": 0.5, "running_on": "Mill-1"}, trim]
    assert state == routed() | {
        "jobs": [hub | {"operations": operations}, wheel],
        "previous": state["previous"],
    }
    assert [segment["resources"] for segment in state["previous"]["segments"]] == [["operator"], [], []]
    assert advanced(routed() | ROUTED_PLAN, 65)["jobs"] == [
        {"id": "wheel", "operations": wheel["operations"]}
    ]
    assert advanced(routed() | ROUTED_PLAN, 70).keys() == {*routed(), "previous"}


def test_the_rest_of_a_wait_takes_the_place_of_a_release_that_was_an_instant():
    request = routed(release="2027-03-01T06:00:00Z") | ROUTED_PLAN | {"start": "2027-03-01T06:00:00Z"}
    assert advanced(request, 45)["jobs"][0]["release"] == 15


@pytest.mark.parametrize(
    ("operation", "testers"),
    [
        ({"times": {"M1": 1, "stage2": 1}}, [{"id": "stage2"}]),
        ({"times": {"M1": 1}, "demands": {"crew": {"stage2": 1}}}, [{"id": "stage2"}]),
        ({"times": {"M1": 1}}, None),
    ],
)
def test_the_default_tester_outlasts_the_short_form_where_an_operation_names_it(operation, testers):
    request = one_job() | plan_of(("J1", 1, "M1", 0, 6), ("J1", 2, "stage2", 6, 8), ("J2", 1, "M1", 9, 10))
    request["jobs"].append({"id": "J2", "operations": [operation]})
    request["resources"] = [{"id": "crew", "capacity": 1}]
    assert [advanced(request, time).get("stage2_machines") for time in (7, 8)] == [None, testers]


def test_a_chart_is_refused_for_an_operation_or_a_machine_that_is_not_there(client):
    plan = plan_of(("7", 4, "Saw", 0, 1), ("7", 2, "Milling", 0, 1))
    assert faults(client.post("/chart", json=routed() | plan)).keys() == {
        "/segments/0/stage",
        "/segments/1/machine",
    }
