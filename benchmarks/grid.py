"""The paper's grid of instances, and what the solver's benchmarks share."""

import argparse
import csv
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from rich import box
from rich.console import Console
from rich.progress import track
from rich.table import Table

from solver import ALGORITHMS, Instance, Result, generate

RULES = ALGORITHMS[1:]
T = TypeVar("T")


@dataclass(frozen=True)
class Cell:
    """A row of Table 2 in Figielska (2007), with each rule's mean δ there."""

    jobs: int
    machines: int
    low: int
    high: int
    paper: tuple[float, ...]

    @property
    def label(self) -> str:
        return f"{self.jobs} × {self.machines}, p {self.low}–{self.high}"

    def instance(self, seed: int) -> Instance:
        return generate(self.jobs, self.machines, low=self.low, high=self.high, seed=seed)


def cells() -> list[Cell]:
    with Path(__file__).with_name("table2.csv").open(encoding="utf-8") as file:
        return [
            Cell(
                int(row["n"]),
                int(row["m"]),
                int(row["p_low"]),
                int(row["p_high"]),
                tuple(float(row[r]) for r in RULES),
            )
            for row in csv.DictReader(file)
        ]


def grid_from_arguments(description: str | None, per_cell: int) -> Iterable[tuple[Cell, Instance]]:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--per-cell", type=int, default=per_cell, help="instances in each of the 36 cells")
    parser.add_argument("--seed", type=int, default=0, help="the first instance's seed")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.per_cell)
    return ((cell, cell.instance(seed)) for cell, seed in progress([(c, s) for c in cells() for s in seeds]))


def progress(items: Sequence[T]) -> Iterable[T]:
    # A slow refresh keeps the bar's thread out of the timings.
    return track(items, "Solving", console=Console(stderr=True), transient=True, refresh_per_second=1)


def deviation(result: Result) -> float:
    """The paper's δ, in percent."""
    assert result.bounds.lb1 is not None
    assert result.bounds.lb2 is not None
    return 100 * (result.makespan / max(result.bounds.lb1, result.bounds.lb2) - 1)


def timed(work: Callable[..., T], *arguments: object, **options: object) -> tuple[T, float]:
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def show(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(*header, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row)
    Console(width=200).print(table)
