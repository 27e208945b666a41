"""What HTTP adds to a solve: a call's time at the client, less the solver's time in that same call."""

import argparse

import numpy as np

from benchmarks.grid import progress, show, timed
from benchmarks.service import judged, post, request_body, service
from solver import generate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--machines", type=int, default=6)
    parser.add_argument("--algorithm", default="A5")
    args = parser.parse_args()
    bodies = [
        request_body(generate(args.jobs, args.machines, seed=seed), algorithm=args.algorithm)
        for seed in range(args.calls)
    ]

    calls, solves = [], []
    with service() as running:
        post(running.client, "/schedule", bodies[0]).raise_for_status()
        for body in progress(bodies):
            reply, seconds = timed(post, running.client, "/schedule", body)
            calls.append(seconds)
            solves.append(reply.raise_for_status().json()["solve_seconds"])

    added = np.subtract(calls, solves)
    show(
        [f"{args.algorithm}, {args.jobs} × {args.machines}", "Median", "p95", "Target"],
        [
            [name, *(f"{1000 * seconds:.1f} ms" for seconds in np.percentile(times, [50, 95])), target]
            for name, times, target in [
                ("The call", calls, ""),
                ("The solver", solves, ""),
                ("Added by HTTP and JSON", added, judged("median under 10 ms", np.median(added) < 0.01)),
            ]
        ],
    )


if __name__ == "__main__":
    main()
