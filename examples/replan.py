"""Plans a week, breaks a machine on Tuesday morning, and plans again from there.

Start the service, then: python examples/replan.py [URL]
"""

import copy
import sys
from datetime import datetime, timedelta
from typing import Any

import httpx

Json = dict[str, Any]


def state_at(now: datetime, request: Json, plan: Json) -> Json:
    """The request for what is left at `now`. An MES would take this from the floor, not from the plan."""
    elapsed = (now - datetime.fromisoformat(request["start"])) / timedelta(minutes=1)
    state: Json = copy.deepcopy(request) | {"start": now.isoformat()}
    jobs = {job["id"]: job for job in state["jobs"]}
    for job in jobs.values():
        job.pop("running_on", None)
    for segment in plan["segments"]:
        job, worked = jobs[segment["job"]], min(segment["end"], elapsed) - segment["start"]
        if worked <= 0:
            continue
        if segment["stage"] == 2:
            job["stage2_time"] = round(job["stage2_time"] - worked, 3)
            continue
        done = job.get("stage1_done", 0) + worked / job["stage1_times"][segment["machine"]]
        job["stage1_done"] = 1 if done > 1 - 1e-6 else done
        if segment["end"] > elapsed and job.get("preemptive") is False:
            job["running_on"] = segment["machine"]
    state["jobs"] = [job for job in jobs.values() if job.get("stage1_done", 0) < 1 or job["stage2_time"] > 0]
    return state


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
    print(f"  {plan['bottleneck']['message']}")
    return plan


def main(service: httpx.Client) -> tuple[Json, Json]:
    week = service.get("/examples/week").raise_for_status().json()
    plan = schedule(service, week)

    now = datetime.fromisoformat("2027-03-02T09:30:00+01:00")
    state = state_at(now, week, plan)
    break_down(state, "Mill-1", until=now + timedelta(hours=24))
    return state, schedule(service, state)


if __name__ == "__main__":
    with httpx.Client(
        base_url=sys.argv[1] if sys.argv[1:] else "http://127.0.0.1:8000", timeout=90
    ) as client:
        main(client)
