"""How much sooner two `flowshop worker` processes finish a batch of runs than one."""

import argparse
import tempfile
import time
from contextlib import ExitStack, closing
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx

from benchmarks.grid import show
from benchmarks.service import judged
from tests.app.requests import hard
from tests.app.runs.polling import solving, submit
from tests.app.runs.postgres import running_postgres
from tests.service import Flowshop, running_service


def batch_seconds(workers: int, runs: int, **database: str) -> tuple[float, float]:
    """From the first submission to the last result, and the solver's time summed over the runs."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        client = stack.enter_context(running_service(folder, run_workers=0, **database)).client
        for _ in range(workers):
            stack.enter_context(closing(Flowshop(folder, "worker", run_workers=1, **database)))
        _warm_up(client, workers)
        # No time limit, so the work is fixed: a worker that gets less of a core takes longer.
        addresses = [submit(client, hard(None)) for _ in range(runs)]
        done = [_succeeded(client, address) for address in addresses]
        solved = sum(client.get(f"{address}/result").json()["solve_seconds"] for address in addresses)
    last = max(datetime.fromisoformat(run["finished_at"]) for run in done)
    return (last - datetime.fromisoformat(done[0]["created_at"])).total_seconds(), solved


def _warm_up(client: httpx.Client, workers: int) -> None:
    """Returns once every worker has had a run, and so has its solver process."""
    addresses = [submit(client, hard(3600)) for _ in range(workers)]
    for address in addresses:
        solving(client, address)
    for address in addresses:
        client.post(f"{address}/cancel").raise_for_status()


def _succeeded(client: httpx.Client, address: str) -> dict[str, Any]:
    while not (run := client.get(address).raise_for_status().json())["finished_at"]:
        time.sleep(1)
    assert run["state"] == "succeeded", run
    return dict(run)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=12)
    parser.add_argument("--sqlite", action="store_true", help="instead of a PostgreSQL started here")
    args = parser.parse_args()

    with ExitStack() as stack:
        postgres = None if args.sqlite else stack.enter_context(running_postgres())
        (one, solved_by_one), (two, solved_by_two) = (
            batch_seconds(count, args.runs, **({"database_url": postgres.new_database()} if postgres else {}))
            for count in (1, 2)
        )
    show(
        ["Workers", f"{args.runs} runs take", "Solver's time a run", "Speed-up", "Target"],
        [
            ["1", f"{one:.1f} s", f"{solved_by_one / args.runs:.2f} s", "", ""],
            [
                "2",
                f"{two:.1f} s",
                f"{solved_by_two / args.runs:.2f} s",
                f"{one / two:.2f}",
                judged("at least 1.7", one / two >= 1.7),
            ],
        ],
    )


if __name__ == "__main__":
    main()
