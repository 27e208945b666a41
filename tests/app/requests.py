"""Requests for the service's tests."""

import json

import solver
from app.cli.planning import generated_request
from app.examples import example_text


def example(name, **options):
    request = json.loads(example_text(name))
    return request | {"options": options} if options else request


def one_job(**fields):
    """Six minutes on the only machine, then two at stage 2."""
    job = {"id": "J1", "stage1_times": {"M1": 6}, "stage2_time": 2}
    return {"machines": [{"id": "M1"}], "jobs": [job | fields]}


def hard(seconds):
    """Its optimum cannot be proved soon, so `auto` searches until the time is up."""
    request = generated_request(solver.generate(60, 6))
    for job in request["jobs"]:
        job["preemptive"] = False
    return request | {"options": {"time_limit": seconds}}


def faults(reply, status=422):
    """The messages of a refusal, by pointer."""
    assert reply.status_code == status, reply.text
    assert reply.headers["content-type"] == "application/problem+json"
    assert reply.json()["status"] == status
    return {error["pointer"]: error["message"] for error in reply.json()["errors"]}
