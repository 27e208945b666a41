"""`auto` on sets of instances with best known values.

A set is a file NAME.json.gz with a list of {"name", "request", "measure", "best"}, where `request` is a body
for /schedule and `measure` is "makespan" or "tardiness".
"""

import argparse
import gzip
import json
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from app.contract.reading import read
from app.contract.request import ScheduleRequest
from benchmarks.grid import progress, show
from benchmarks.in_a_plant import in_a_plant, working_time
from solver import Instance, Result, solve

SECONDS = 5


class Case(NamedTuple):
    instance: Instance
    measure: str
    best: float

    def value_and_bound(self, result: Result) -> tuple[float, float]:
        if self.measure == "tardiness" and result.tardiness:
            return result.tardiness.total, result.tardiness.lower_bound
        return result.makespan, result.lower_bound

    def excess(self, value: float) -> float:
        return 100 * (value / self.best - 1)


def cases_in(path: Path) -> list[Case]:
    return [
        Case(read(case["request"], ScheduleRequest).instance, case["measure"], case["best"])
        for case in json.loads(gzip.decompress(path.read_bytes()))
    ]


def set_name(path: Path) -> str:
    return path.name.removesuffix(".json.gz")


def measure(path: Path, *, as_published: bool) -> list[str]:
    excesses, bounds = [], []
    for case in progress(cases_in(path)):
        line = case.instance if as_published else in_a_plant(case.instance)
        value, bound = case.value_and_bound(solve(line, time_limit=SECONDS))
        excesses.append(case.excess(working_time(line, value)))
        bounds.append(case.excess(working_time(line, bound)))
    figures = (f"{figure:+.2f}" for figure in (mean(excesses), max(excesses), mean(bounds)))
    return [set_name(path), str(len(excesses)), *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--in-a-plant", action="store_true", help="with shifts, and packing, operators or tools"
    )
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.glob("*.json.gz"))
    if not paths:
        parser.error("the folder has no file NAME.json.gz")
    rows = [measure(path, as_published=not arguments.in_a_plant) for path in paths]
    show(["set", "instances", "mean %", "worst %", "mean bound %"], rows)


if __name__ == "__main__":
    main()
