import pytest

PLAN = {
    "machines": [{"id": "M1"}],
    "jobs": [{"id": "J1", "stage1_times": {"M1": 6.5}, "stage2_time": 0}],
    "start": "2027-03-01T06:00:00Z",
    "segments": [{"job": "J1", "stage": 1, "machine": "M1", "start": 0, "end": 6.5}],
}


def test_a_results_segments_give_the_chart_of_schedule(client):
    request = client.get("/examples/paper").json() | {"options": {"algorithm": "A5"}}
    result = client.post("/schedule", json=request).json()
    plan = request | {"segments": result["segments"], "lower_bound": result["lower_bound"]}
    for form in ("image/svg+xml", "text/csv"):
        reply = client.post("/chart", json=plan, headers={"Accept": form})
        assert reply.headers["content-type"].startswith(form)
        assert reply.content == client.post("/schedule", json=request, headers={"Accept": form}).content


def test_setups_are_drawn_and_the_requests_zone_is_the_default(client):
    setup = {"job": "J1", "stage": 1, "machine": "M1", "start": 0, "end": 1}
    plan = PLAN | {"segments": [setup | {"start": 1, "end": 7.5}], "setups": [setup], "zone": "Asia/Tokyo"}
    assert "Set-up for J1 on M1: Mon 1 Mar 15:00 to 15:01" in client.post("/chart", json=plan).text
    assert "Mon 1 Mar 06:00 to 06:01" in client.post("/chart?time_zone=UTC", json=plan).text
    reply = client.post("/chart", json=plan | {"setups": [setup | {"job": "J9"}]})
    assert [error["pointer"] for error in reply.json()["errors"]] == ["/setups/0/job"]


def test_the_parameters(client):
    assert 'width="3000"' in client.post("/chart?width=3000", json=PLAN).text
    reply = client.post(
        "/chart?decimal=comma&time_zone=Asia/Tokyo", json=PLAN, headers={"Accept": "text/csv"}
    )
    assert '"6,5";"";"2027-03-01 15:00:00"' in reply.text


@pytest.mark.parametrize("query", ["width=1", "time_zone=Mars", "zoom=2"])
def test_a_bad_parameter_is_refused(client, query):
    reply = client.post(f"/chart?{query}", json=PLAN)
    assert reply.status_code == 422
    assert query.partition("=")[0] in reply.json()["detail"]


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"job": "J9"}, "/segments/0/job"),
        ({"stage": 2}, "/segments/0/machine"),
        ({"start": 7}, "/segments/0"),
        ({"end": 1e300}, "/segments/0"),
        ({"end": 1e14}, "/start"),
    ],
)
def test_what_cannot_be_drawn_is_refused(client, change, pointer):
    reply = client.post("/chart", json=PLAN | {"segments": [PLAN["segments"][0] | change]})
    assert [error["pointer"] for error in reply.json()["errors"]] == [pointer]
