import copy
import importlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.app.requests import example, hard, routed
from tests.service import wait_for

SPEC_FILE = Path(__file__).parents[3] / "openapi" / "openapi.json"
SPEC = json.loads(SPEC_FILE.read_text())


def test_the_saved_spec_is_current(client):
    assert client.get("/openapi.json").json() == SPEC, "run `make openapi`"


def test_every_operation_parameter_and_field_has_a_description():
    operations = [operation for methods in SPEC["paths"].values() for operation in methods.values()]
    described = {operation["operationId"]: operation for operation in operations}
    assert len(described) == len(operations)
    described |= {f"{o['operationId']}?{p['name']}": p for o in operations for p in o.get("parameters", [])}
    for model, schema in SPEC["components"]["schemas"].items():
        described |= {model: schema} | {
            f"{model}.{name}": field for name, field in schema["properties"].items()
        }
    assert [name for name, entry in described.items() if not entry.get("description")] == []


def json_examples():
    """By path, for each route that takes JSON."""
    bodies = {path: each.get("post", {}).get("requestBody", {}) for path, each in SPEC["paths"].items()}
    contents = {path: body.get("content", {}).get("application/json") for path, body in bodies.items()}
    return {path: content.get("examples", {}) for path, content in contents.items() if content}


def test_every_route_offers_an_example_with_operations():
    def has_operations(examples):
        return any("operations" in job for each in examples.values() for job in each["value"]["jobs"])

    assert [path for path, examples in json_examples().items() if not has_operations(examples)] == []


def test_every_example_runs_unedited(client):
    calls = {
        (path, name): each["value"] for path, own in json_examples().items() for name, each in own.items()
    }

    def post(call):
        reply = client.post(call[0], json=calls[call])
        if reply.status_code == 202:  # `/schedule` solves the same body
            client.delete(reply.headers["Location"]).raise_for_status()
        return reply

    with ThreadPoolExecutor(2) as threads:
        replies = dict(zip(calls, threads.map(post, calls), strict=True))
    assert {call: reply.text for call, reply in replies.items() if not reply.is_success} == {}
    assert replies["/schedule", "routings"].json()["status"] == "optimal"
    assert replies["/validate", "valid"].json()["valid"]
    assert [each["kind"] for each in replies["/validate", "early"].json()["violations"]] == ["stage_order"]
    assert replies["/advance", "breakdown"].json()["jobs"][0]["operations"][1]["done"] == 0.25


def without_long_examples():
    """Each takes seconds to solve."""
    spec = copy.deepcopy(SPEC)
    for path in ("/schedule", "/runs"):
        examples = spec["paths"][path]["post"]["requestBody"]["content"]["application/json"]["examples"]
        del examples["week"], examples["replan"], examples["plant"], examples["factory"]
    return spec


CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]


# Without a parameter of pytest's own, the tests of all routes would have one id.
@pytest.mark.parametrize("checks", [CHECKS], ids=["checks"])
@schemathesis.openapi.from_dict(without_long_examples()).parametrize()
@settings(
    max_examples=20,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
def test_no_input_gives_an_answer_outside_the_spec(case, service_url, checks):
    case.call_and_validate(base_url=service_url, checks=checks)


@pytest.fixture
def generated(tmp_path, monkeypatch):
    """Imports a module of a client that openapi-python-client has made without a warning."""
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--fail-on-warning", "--meta=none"]
    command += ["--path", SPEC_FILE, "--config", SPEC_FILE.with_name("python-client.yaml")]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])  # it calls ruff
    subprocess.run(
        [*command, "--output-path", tmp_path / "generated"], check=True, env=os.environ | {"PATH": path}
    )
    monkeypatch.syspath_prepend(tmp_path)
    return lambda name: importlib.import_module(f"generated.{name}")


def test_a_generated_client_schedules_submits_polls_and_cancels(generated, service_url):
    request = generated("models").ScheduleRequest.from_dict
    with generated("client").AuthenticatedClient(
        service_url, token="any", httpx_args={"trust_env": False}
    ) as client:

        def call(operation, *arguments, **keywords):
            return generated(f"api.{operation}").sync(*arguments, client=client, **keywords)

        assert call("scheduling.schedule", body=request(example("paper"))).makespan == 57
        # The client sends every default that the spec lists, and no short-form field may be among them.
        assert call("scheduling.schedule", body=request(routed())).makespan == 70
        assert call("scheduling.schedule", body=request(hard(500))).errors[0].pointer == "/options/time_limit"
        run = call("runs.submit_run", body=request(hard(500)), idempotency_key="generated")
        so_far = wait_for(lambda: call("runs.get_run", run.id).makespan)
        wait_for(lambda: call("runs.cancel_run", run.id).state == "cancelled")
        assert call("runs.get_run_result", run.id).makespan <= so_far
