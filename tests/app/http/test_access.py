import json
import re

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.app.requests import faults, one_job
from tests.app.runs.polling import finished
from tests.service import wait_for

MES, MES_NEW, PLANNER = (
    {"Authorization": f"Bearer {key}"} for key in ("old-secret", "new-secret", "their:secret")
)
OPEN = {"/health", "/ready"}


@pytest.mark.parametrize(
    "header", [None, b"Bearer old-secre", b"Bearer mes", b"Basic old-secret", b"Bearer \xe9"]
)
def test_every_route_of_the_spec_but_health_and_readiness_needs_a_key(locked, header):
    paths = locked.client.get("/openapi.json").json()["paths"]
    assert paths.keys() > OPEN
    for path in paths.keys() - OPEN:
        for method in paths[path]:
            headers = {"Authorization": header} if header else {}
            reply = locked.client.request(method, re.sub(r"{\w+}", "x", path), headers=headers)
            assert (faults(reply, 401), reply.headers["www-authenticate"]) == ({}, "Bearer")


@pytest.mark.parametrize("path", [*sorted(OPEN), "/", "/docs", "/docs/static/swagger-ui.css"])
def test_probes_docs_and_the_page_need_none(locked, path):
    assert locked.client.get(path).status_code == 200


def test_runs_belong_to_the_client_and_not_to_the_key(locked):
    client, once = locked.client, {"Idempotency-Key": "monday"}
    run = client.post("/runs", json=one_job(), headers=MES | once).headers["location"]
    for method, path in [("GET", run), ("GET", f"{run}/result"), ("POST", f"{run}/cancel"), ("DELETE", run)]:
        assert client.request(method, path, headers=PLANNER).status_code == 404
    assert client.get("/runs", headers=PLANNER).json()["runs"] == []
    assert client.post("/runs", json=one_job(), headers=PLANNER | once).headers["location"] != run
    assert finished(client, run, headers=MES_NEW)["state"] == "succeeded"


def test_logs_are_json_with_the_request_id_and_hold_no_key_or_job(locked):
    client, request = locked.client, one_job(id="order-4711")
    client.post("/schedule", json=request | {"order-4711": 1}, headers=MES)
    client.get("/runs/order-4711?key=old-secret", headers=MES)
    finished(client, client.post("/runs", json=request, headers=MES).headers["location"], headers=MES)
    reply = client.post("/schedule", json=request, headers=MES | {"X-Request-ID": "trace-1"})
    assert reply.headers["x-request-id"] == "trace-1"
    assert client.get("/health", headers={"X-Request-ID": "<b>"}).headers["x-request-id"].isalnum()
    wait_for(lambda: "trace-1" in locked.log)  # the line follows the reply
    lines = [json.loads(line) for line in locked.log.splitlines()]
    [line] = [line for line in lines if line.get("request_id") == "trace-1"]
    assert line.items() >= {"route": "/schedule", "status": 200, "client": "mes"}.items()
    assert not re.search("secret|order-4711", locked.log)


def test_metrics_count_requests_solves_and_queues(locked):
    def samples():
        families = text_string_to_metric_families(locked.client.get("/metrics", headers=MES).text)
        return {(s.name, *sorted(s.labels.values())): s.value for family in families for s in family.samples}

    before = samples()
    locked.client.post("/compare", json=one_job(), headers=MES)
    after = samples()
    for sample in [
        ("flowshop_requests_total", "/compare", "200", "POST"),
        ("flowshop_request_seconds_count", "/compare"),
        ("flowshop_solve_seconds_count", "A6"),
        ("flowshop_gap_percent_bucket", "0.0", "A6"),
    ]:
        assert after[sample] == before.get(sample, 0) + 1
    assert after["flowshop_queue_depth",] == 0
    wait_for(lambda: ("flowshop_runs", "queued") in samples())


def test_swagger_ui_authorizes_and_schedules_its_example_without_the_internet(locked, browser):
    with browser.new_context() as context:
        page, addresses, errors = context.new_page(), [], []
        page.on("request", lambda request: addresses.append(request.url))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(f"{locked.url}/docs")
        page.get_by_role("button", name="Authorize", exact=True).click()
        page.locator(".auth-container input").fill("new-secret")
        page.locator(".auth-container button.authorize").click()
        page.locator(".auth-container button.btn-done").click()
        page.locator("#operations-scheduling-schedule .opblock-summary-control").click()
        with page.expect_response("**/schedule") as reply:
            page.get_by_role("button", name="Execute").click()
        assert reply.value.json()["makespan"] == 110
        assert '"makespan": 110' in page.locator(".live-responses-table .highlight-code").inner_text()
    assert [url for url in addresses if not url.startswith((locked.url, "data:", "blob:"))] == []
    assert errors == []
