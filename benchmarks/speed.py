"""Time, memory and gap of single solves, from the paper's size to the largest allowed."""

import argparse
import resource
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from multiprocessing import get_context
from statistics import mean, median
from typing import NamedTuple

from benchmarks.grid import progress, show, timed
from benchmarks.lines import (
    mycielski,
    on_shifts,
    overlapping,
    packed,
    released,
    unbroken_on_shifts,
    with_one_crew,
)
from benchmarks.plants import with_every_field, with_orders
from benchmarks.shops import flow_shop, machine_shop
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
    Case("500 in a machine shop", partial(machine_shop, 500), "auto", 2, 5),
    Case("1,000 of 10 operations", partial(flow_shop, 1000, 10, widths=(2, 3, 4)), "auto", 1, 3),
    Case("10,000 of 10 operations", partial(flow_shop, 10_000, 10, widths=(2, 3, 4)), "auto", 1, 30),
]


WIDE_LINES = {
    "500 × 40, packed": partial(packed, 500, 40),
    "500 × 40, packed, on shifts": partial(packed, 500, 40, shifts=True),
    "1,000 × 100, packed": partial(packed, 1000, 100),
    "1,000 × 100, packed, on shifts": partial(packed, 1000, 100, shifts=True),
    "1,000 × 60 on shifts": partial(on_shifts, 1000, 60),
    "1,000 × 100, four overlapping resources": partial(overlapping, 1000, 100),
    "1,000 × 100, due dates, 8 families": partial(with_orders, 1000, 100),
    "1,000 × 100, every field": partial(with_every_field, 1000, 100),
    "36 × 100, one crew for jobs and set-ups": partial(with_one_crew, 36, 100),
}


def overrun(name: str, limit: float) -> list[str]:
    """In CPU time of the solving thread, which other load does not stretch.

    The longest time between two looks at the budget is what a limit that fell badly would have cost.
    """
    line, looks = WIDE_LINES[name](seed=0), []

    def look() -> bool:
        if threading.current_thread() is threading.main_thread():
            looks.append((time.perf_counter(), time.thread_time()))
        return False

    solve(with_orders(5, 2, seed=0))  # pays for lazy imports and the compiled code
    look()
    solve(line, time_limit=limit, should_stop=look)
    look()
    in_time = max(cpu for wall, cpu in looks if wall <= looks[0][0] + limit)
    longest = max(after - before for (_, before), (_, after) in pairwise(looks))
    return [name, f"{limit:g}", f"{looks[-1][1] - in_time:.2f}", f"{longest:.2f}"]


def measure(case: Case) -> list[str]:
    solve(generate(10, 2))  # the first solve of a process pays for lazy imports
    seconds, gaps = [], []
    for seed in range(case.instances):
        line = case.build(seed=seed)
        if case.algorithm == "compare":
            comparison, taken = timed(compare, line)
            result = comparison.best
        else:
            result, taken = timed(solve, line, case.algorithm, time_limit=case.time_limit)
        seconds.append(taken)
        gaps.append(result.gap_percent)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    limit = f", limit {case.time_limit:g} s" if case.time_limit else ""
    figures = [f"{median(seconds):.3f}", f"{max(seconds):.3f}", f"{mean(gaps):.3f}", f"{peak:.0f}"]
    return [case.line, case.algorithm + limit, str(case.instances), *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--overrun", type=float, metavar="LIMIT", help="how well wide lines keep this limit")
    if limit := parser.parse_args().overrun:
        header = ["jobs × machines", "limit s", "CPU s past it", "longest CPU s between looks"]
        show(header, [overrun(name, limit) for name in progress(list(WIDE_LINES))])
        return
    # A process for each case, so that the peak memory is that case's own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        rows = [pool.submit(measure, case).result() for case in progress(CASES)]
    show(["jobs × machines", "call", "instances", "median s", "longest s", "mean gap %", "peak MB"], rows)


if __name__ == "__main__":
    main()
