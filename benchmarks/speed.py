"""Time, memory and gap of single solves, from the paper's size to the largest allowed."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from statistics import mean, median
from typing import NamedTuple

from benchmarks.grid import progress, show, timed
from benchmarks.lines import mycielski, on_shifts, overlapping, released, unbroken_on_shifts
from benchmarks.plants import with_every_field, with_orders
from solver import Instance, compare, generate, solve


class Case(NamedTuple):
    line: str
    build: Callable[..., Instance]
    algorithm: str
    instances: int
    time_limit: float | None = None


def large(jobs: int) -> Callable[..., Instance]:
    return partial(generate, jobs, 20, low=800, high=3400)


CASES = [
    Case("200 × 6", partial(generate, 200, 6), "A5", 40),
    Case("200 × 6", partial(generate, 200, 6), "compare", 40),
    Case("100 × 6, four overlapping resources", partial(overlapping, 100, 6), "A5", 20),
    Case("100 × 6, four overlapping resources", partial(overlapping, 100, 6), "auto", 20),
    Case("1,000 × 20", large(1000), "A5", 5),
    Case("10,000 × 20", large(10_000), "A5", 5),
    Case("10,000 × 20", large(10_000), "auto", 3),
    Case("10,000 × 20", large(10_000), "auto", 3, 2),
    Case("10,000 × 20", large(10_000), "auto", 3, 0.5),
    Case("10,000 × 20", large(10_000), "auto", 3, 0.01),
    Case("50 × 4 on shifts", partial(on_shifts, 50, 4), "auto", 5),
    Case("500 × 10 on shifts", partial(on_shifts, 500, 10), "A5", 5),
    Case("500 × 10 on shifts", partial(on_shifts, 500, 10), "auto", 5),
    Case("500 × 10 on shifts", partial(on_shifts, 500, 10), "auto", 5, 1),
    Case("200 × 6 unbroken on shifts", partial(unbroken_on_shifts, 200, 6), "A5", 5),
    Case("200 × 6 unbroken on shifts", partial(unbroken_on_shifts, 200, 6), "auto", 3, 1),
    Case("200 × 6, each with a release", partial(released, 200, 6), "A5", 5),
    Case("200 × 6, each with a release", partial(released, 200, 6), "auto", 3, 1),
    Case("47 × 23, 236 tools", mycielski, "auto", 1),
    Case("500 × 10, every field, six weeks", partial(with_every_field, 500, 10), "auto", 2, 5),
    Case(
        "10,000 × 20, due dates, 100 families", partial(with_orders, 10_000, 20, families=100), "auto", 1, 10
    ),
]


def measure(case: Case) -> list[str]:
    solve(generate(10, 2))  # the first solve of a process pays for lazy imports
    seconds, gaps = [], []
    for seed in range(case.instances):
        line = case.build(seed=seed)
        if case.algorithm == "compare":
            comparison, time = timed(compare, line)
            result = comparison.best
        else:
            result, time = timed(solve, line, case.algorithm, time_limit=case.time_limit)
        seconds.append(time)
        gaps.append(result.gap_percent)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    limit = f", limit {case.time_limit:g} s" if case.time_limit else ""
    figures = [f"{median(seconds):.3f}", f"{max(seconds):.3f}", f"{mean(gaps):.3f}", f"{peak:.0f}"]
    return [case.line, case.algorithm + limit, str(case.instances), *figures]


def main() -> None:
    # A process for each case, so that the peak memory is that case's own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = [pool.submit(measure, case).result() for case in progress(CASES)]
    show(["jobs × machines", "call", "instances", "median s", "longest s", "mean gap %", "peak MB"], rows)


if __name__ == "__main__":
    main()
