"""Plans a week, breaks a machine on Tuesday morning, and plans again from there.

Start the service, then: python examples/replan.py [URL]
"""

import sys
from datetime import datetime, timedelta
from typing import Any

import httpx

Json = dict[str, Any]


def break_down(state: Json, machine_id: str, until: datetime) -> None:
    machine = next(machine for machine in state["machines"] if machine["id"] == machine_id)
    machine.setdefault("downtime", []).append({"start": state["start"], "end": until.isoformat()})
    for job in state["jobs"]:
        if job.get("running_on") == machine_id:
            del job["running_on"]


def schedule(service: httpx.Client, request: Json) -> Json:
    reply = service.post("/schedule", json=request | {"options": {"time_limit": 2}})
    plan: Json = reply.raise_for_status().json()
    print(f"From {request['start']}: done at {max(segment['end_at'] for segment in plan['segments'])}")
    if plan["changes"]:
        print(f"  Jobs that move: {', '.join(plan['changes']['jobs']) or 'none'}")
    return plan


def main(service: httpx.Client) -> tuple[Json, Json]:
    week = service.get("/examples/week").raise_for_status().json()
    plan = schedule(service, week)

    now = datetime.fromisoformat("2027-03-02T09:30:00+01:00")
    progress = {"segments": plan["segments"], "setups": plan["setups"], "elapsed": now.isoformat()}
    state = service.post("/advance", json=week | progress).raise_for_status().json()
    break_down(state, "Mill-1", until=now + timedelta(hours=24))
    return state, schedule(service, state)


if __name__ == "__main__":
    with httpx.Client(
        base_url=sys.argv[1] if sys.argv[1:] else "http://127.0.0.1:8000", timeout=90
    ) as client:
        main(client)
