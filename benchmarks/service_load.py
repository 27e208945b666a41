"""Many clients post to /schedule at once: the answers they get, the service's memory and /health's delay."""

import argparse
import itertools
import multiprocessing
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from statistics import mean

import httpx
import numpy as np
import psutil

from benchmarks.grid import show, timed
from benchmarks.service import judged, post, request_body, service
from solver import generate

_MACHINES = 4
_BODIES = 64


def post_until(deadline: float, client: httpx.Client, bodies: list[bytes]) -> list[tuple[str, float]]:
    """Each call's status, or the name of its error, and its seconds."""
    calls = []
    with client:
        for body in itertools.cycle(bodies):
            if time.monotonic() > deadline:
                break
            try:
                reply, seconds = timed(post, client, "/schedule", body)
            except httpx.TransportError as error:
                calls.append((type(error).__name__, 0.0))
                continue
            calls.append((str(reply.status_code), seconds))
            time.sleep(float(reply.headers.get("retry-after", 0)))
    return calls


def watch(url: str, pid: int, seconds: float) -> tuple[list[float], list[float]]:
    """The delays of /health, and each second the resident megabytes of the service with its children."""
    delays: list[float] = []
    megabytes: list[float] = []
    parent, began = psutil.Process(pid), time.monotonic()
    with httpx.Client(base_url=url, timeout=30, trust_env=False) as client:
        while (elapsed := time.monotonic() - began) < seconds:
            reply, delay = timed(client.get, "/health")
            reply.raise_for_status()
            delays.append(delay)
            if elapsed >= len(megabytes):
                megabytes.append(sum(p.memory_info().rss for p in [parent, *parent.children()]) / 1e6)
            time.sleep(0.02)
    return delays, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--seconds", type=float, default=60, help="at least 4")
    parser.add_argument("--jobs", type=int, default=50)
    parser.add_argument("--queue-size", type=int, default=32, help="below --clients, some calls get a 503")
    args = parser.parse_args()
    if args.seconds < 4:
        parser.error("--seconds must be at least 4")
    bodies = [request_body(generate(args.jobs, _MACHINES, seed=seed)) for seed in range(_BODIES)]

    with (
        service(workers=2, queue_size=args.queue_size) as running,
        # Among the clients' threads, the watcher would time their hold on the interpreter too.
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process,
        ThreadPoolExecutor(args.clients) as threads,
    ):
        # Both take a while to start, which is no part of the load.
        clients = [
            httpx.Client(base_url=running.url, timeout=180, trust_env=False) for _ in range(args.clients)
        ]
        process.submit(watch, running.url, running.process.pid, 0).result()
        watcher = process.submit(watch, running.url, running.process.pid, args.seconds)
        began = time.monotonic()
        posters = [
            threads.submit(post_until, began + args.seconds, client, bodies[n % _BODIES :] + bodies)
            for n, client in enumerate(clients)
        ]
        calls = [call for poster in posters for call in poster.result()]
        elapsed = time.monotonic() - began
        delays, megabytes = watcher.result()

    statuses = Counter(status for status, _ in calls)
    waits = [seconds for status, seconds in calls if status == "200"]
    # The first quarter is left out: there each process touches the solver's code for the first time.
    _, early, _, late = (mean(part) for part in np.array_split(megabytes, 4))
    health = 1000 * float(np.percentile(delays, 99))
    show(
        ["Figure", "Measured", "Target"],
        [
            [
                f"Answers to {args.clients} clients in {args.seconds:g} s",
                ", ".join(f"{count:,} × {status}" for status, count in sorted(statuses.items())),
                judged("only 200 or 503", statuses.keys() <= {"200", "503"}),
            ],
            ["Schedules a second", f"{len(waits) / elapsed:.1f}", ""],
            ["Wait for a schedule, median", f"{np.median(waits):.2f} s", ""],
            [
                "Memory, second quarter → last",
                f"{early:.0f} → {late:.0f} MB",
                judged("grows under 5%", late < 1.05 * early),
            ],
            [
                f"/health at p99, of {len(delays):,} calls",
                f"{health:.1f} ms",
                judged("under 50 ms", health < 50),
            ],
        ],
    )


if __name__ == "__main__":
    main()
