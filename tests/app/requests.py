"""Requests for the service's tests."""

import json
import random

from app.contract.examples import example_text


def example(name, **options):
    request = json.loads(example_text(name))
    return request | {"options": options} if options else request


def one_job(**fields):
    """Six minutes on the only machine, then two at stage 2."""
    job = {"id": "J1", "stage1_times": {"M1": 6}, "stage2_time": 2}
    return {"machines": [{"id": "M1"}], "jobs": [job | fields]}


def routed(**fields):
    """A hub that is cut, milled and trimmed, and a wheel that waits for it. `fields` are the hub's."""
    operations = [
        {"name": "cut", "times": {"Saw": 10}},
        {"name": "mill", "times": {"Milling": 30, "Mill-2": 40}, "resources": ["operator"], "wait": 20},
        {"name": "trim", "times": {"Saw": 5}},
    ]
    hub = {"id": 7, "quantity": 40, "attributes": {"item": "Hub", "drawing": 4711}, "operations": operations}
    return {
        "machines": [
            {"id": "Saw"},
            {"id": "Mill-1", "group": "Milling"},
            {"id": "Mill-2", "group": "Milling"},
        ],
        "resources": [{"id": "operator", "capacity": 1}],
        "jobs": [hub | fields, {"id": "wheel", "after": [7], "operations": [{"times": {"Mill-2": 5}}]}],
    }


def plan_of(*rows):
    return {
        "segments": [dict(zip(("job", "stage", "machine", "start", "end"), row, strict=True)) for row in rows]
    }


ROUTED_PLAN = plan_of(
    ("7", 1, "Saw", 0, 10),
    ("7", 2, "Mill-1", 10, 40),
    ("7", 3, "Saw", 60, 65),
    ("wheel", 1, "Mill-2", 65, 70),
)


def hard(seconds):
    """`auto` searches until the time is up, however good it gets.

    Forty unbroken jobs of nine digits cannot be split evenly among six equal machines, and to prove which
    split comes closest takes an exponential search.
    """
    draw, machines = random.Random(0), [f"M{number}" for number in range(6)]
    jobs = [
        {
            "id": f"J{number}",
            "stage1_times": dict.fromkeys(machines, draw.randrange(10**8, 10**9) / 10**6),
            "stage2_time": 1,
            "preemptive": False,
        }
        for number in range(40)
    ]
    return {"machines": [{"id": name} for name in machines], "jobs": jobs, "options": {"time_limit": seconds}}


def faults(reply, status=422):
    """The messages of a refusal, by pointer."""
    assert reply.status_code == status, reply.text
    assert reply.headers["content-type"] == "application/problem+json"
    assert reply.json()["status"] == status
    return {error["pointer"]: error["message"] for error in reply.json()["errors"]}
