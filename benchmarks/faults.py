"""Kills, freezes and database restarts under a steady stream of runs. It counts outcomes, not time."""

import argparse
import json
import random
import sys
import tempfile
import threading
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import httpx

import solver
from benchmarks.cluster import Cluster
from benchmarks.grid import progress, show
from tests.app.requests import hard, one_job
from tests.app.runs.postgres import running_postgres

_SUBMITTERS = 4
_SUBMIT_SECONDS = 1.5
_SETTLE_SECONDS = 300
# Enough to keep every worker busy. With no limit, a slow machine would pile up runs that then seem stuck.
_MOST_UNFINISHED = 12


class Caller:
    """An MES that tries again until it is answered, and remembers every answer."""

    def __init__(self, cluster: Cluster, http: httpx.Client) -> None:
        self._cluster, self._http = cluster, http
        self.makespans: dict[str, int | None] = {}  # of every accepted run; None where it is not known
        self.outcomes: dict[str, tuple[dict, bytes]] = {}  # as first seen
        self.lost: set[str] = set()

    def call(self, method: str, path: str, **keywords: object) -> httpx.Response:
        deadline = time.monotonic() + _SETTLE_SECONDS
        while time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                reply = self._http.request(method, self._cluster.any_url() + path, **keywords)
                if reply.status_code != 503:
                    return reply if reply.status_code in (404, 409) else reply.raise_for_status()
            time.sleep(0.2)
        raise TimeoutError(f"No answer to {method} {path}")

    def submit_until(self, stop: threading.Event, draw: random.Random) -> None:
        while not stop.wait(_SUBMIT_SECONDS):
            if len(self.unfinished()) >= _MOST_UNFINISHED:
                continue
            test = draw.randrange(1, 1000)
            long = draw.random() < 0.5
            request, makespan = (hard(2), None) if long else (one_job(stage2_time=test), 6 + test)
            key = {"Idempotency-Key": uuid.uuid4().hex}
            self.makespans[self.call("POST", "/runs", json=request, headers=key).json()["id"]] = makespan

    def poll_until(self, stop: threading.Event) -> None:
        while not stop.wait(1):
            for run_id in self.unfinished():
                if outcome := self.outcome(run_id):
                    self.outcomes[run_id] = outcome

    def unfinished(self) -> set[str]:
        return set(self.makespans) - set(self.outcomes) - self.lost

    def outcome(self, run_id: str) -> tuple[dict, bytes] | None:
        reply = self.call("GET", f"/runs/{run_id}")
        if reply.status_code == 404:
            self.lost.add(run_id)
        elif reply.json()["finished_at"]:
            return reply.json(), self.call("GET", f"/runs/{run_id}/result").content
        return None

    def listed(self) -> set[str]:
        found, query = set(), {"limit": 500}
        while True:
            page = self.call("GET", "/runs", params=query).json()
            found |= {run["id"] for run in page["runs"]}
            if not page["next_cursor"]:
                return found
            query["cursor"] = page["next_cursor"]

    def is_wrong(self, run_id: str) -> bool:
        """A run may fail only because its worker died three times."""
        run, result = self.outcomes[run_id]
        if run["state"] != "succeeded":
            return run["state"] != "failed" or "died 3 times" not in run["reason"]
        makespan = json.loads(result)["makespan"]
        return makespan != run["makespan"] or self.makespans[run_id] not in (None, makespan)


def trial(cluster: Cluster, count: int, seed: int) -> tuple[dict[str, int], dict[str, int]]:
    """What happened, and what must not have."""
    draw, faults = random.Random(seed), Counter[str]()
    no_more, settled = threading.Event(), threading.Event()
    with httpx.Client(timeout=2, trust_env=False) as http, ThreadPoolExecutor(_SUBMITTERS + 1) as threads:
        caller = Caller(cluster, http)
        submitters = [
            threads.submit(caller.submit_until, no_more, random.Random(draw.random()))
            for _ in range(_SUBMITTERS)
        ]
        poller = threads.submit(caller.poll_until, settled)
        try:
            for _ in progress(range(count)):
                faults[cluster.strike(draw)] += 1
            no_more.set()
            for submitter in submitters:
                submitter.result()
            deadline = time.monotonic() + _SETTLE_SECONDS
            while caller.unfinished() and time.monotonic() < deadline and not poller.done():
                time.sleep(1)
        finally:
            no_more.set()
            settled.set()
        poller.result()
        changed = {run_id for run_id, first in caller.outcomes.items() if caller.outcome(run_id) != first}
        strangers = caller.listed() - set(caller.makespans)
    endings = Counter(
        line["run_id"]
        for line in cluster.log_lines()
        if "run_id" in line and line.get("state") in ("succeeded", "failed")
    )
    runs = [run for run, _ in caller.outcomes.values()]
    events = {name: faults[name] for name in cluster.FAULTS} | {
        "Runs accepted": len(caller.makespans),
        "Succeeded": sum(run["state"] == "succeeded" for run in runs),
        "Took more than one attempt": sum(run["attempts"] > 1 for run in runs),
        "Failed, with a reason": sum(run["state"] == "failed" for run in runs),
    }
    return events, {
        "Lost": len(caller.lost),
        "Stuck": len(caller.unfinished()),
        "Given two results": len(changed | {run_id for run_id, times in endings.items() if times > 1}),
        "Stored twice": len(strangers),
        "Ended wrongly": sum(map(caller.is_wrong, caller.outcomes)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200, help="on each database")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], help="by default both")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    solver.warm_up()  # or the first faults would strike the compiler
    columns, harm = {}, 0
    for database in [args.database] if args.database else ["sqlite", "postgresql"]:
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            postgres = stack.enter_context(running_postgres()) if database == "postgresql" else None
            cluster = stack.enter_context(closing(Cluster(folder, postgres)))
            events, failures = trial(cluster, args.faults, args.seed)
        columns[database] = events | failures
        harm += sum(failures.values())
    names = next(iter(columns.values()))
    show(["", *columns], [[name, *(f"{column[name]:,}" for column in columns.values())] for name in names])
    sys.exit(1 if harm else 0)


if __name__ == "__main__":
    main()
