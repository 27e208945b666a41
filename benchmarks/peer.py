"""PyJobShop beside flowshop on the paper's grid, or on the given files of `public_sets`."""

import argparse
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.grid import cells, progress, show, timed
from benchmarks.public_sets import cases_in, set_name
from benchmarks.pyjobshop_model import solve_with_pyjobshop
from solver import solve
from tests.solver.instances import with_all_jobs

UNBROKEN_SECONDS = 2


class Trial(NamedTuple):
    peer: float
    peer_seconds: float
    whole: float
    whole_seconds: float
    free: float
    free_seconds: float


def summary(trials: list[Trial]) -> list[str]:
    means = Trial(*map(mean, zip(*trials, strict=True)))
    return [
        *(f"{makespan:,.1f} in {seconds:.2f} s" for makespan, seconds in (means[:2], means[2:4], means[4:])),
        f"{max(100 * (trial.whole / trial.peer - 1) for trial in trials):+.2f}%",
    ]


def on_the_grid() -> None:
    groups: dict[str, list[Trial]] = defaultdict(list)
    everything, unsolved = [], []
    for cell in progress(cells()):
        instance = cell.instance(0)
        peer, peer_seconds = timed(solve_with_pyjobshop, instance)
        if peer is None:
            unsolved.append(cell.label)
            continue
        unbroken = with_all_jobs(instance, preemptive=False)
        whole, whole_seconds = timed(solve, unbroken, time_limit=UNBROKEN_SECONDS)
        free, free_seconds = timed(solve, instance)
        trial = Trial(peer.makespan, peer_seconds, whole.makespan, whole_seconds, free.makespan, free_seconds)
        groups[str(cell.jobs)].append(trial)
        everything.append(trial)
    show(
        ["jobs", "PyJobShop", "auto, unbroken", "auto", "unbroken at worst"],
        ([label, *summary(trials)] for label, trials in {**groups, "all": everything}.items()),
    )
    print("Left out because PyJobShop found no schedule:", "; ".join(unsolved) or "none")


def on_a_set(path: Path) -> list[str]:
    cases = cases_in(path)
    excesses = [
        case.excess(verdict.tardiness.total if case.measure == "tardiness" else verdict.makespan)
        for case in progress(cases)
        if (verdict := solve_with_pyjobshop(case.instance))
    ]
    return [set_name(path), f"{len(excesses)} of {len(cases)}", f"{mean(excesses):+.2f}" if excesses else ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", type=Path, metavar="NAME.json.gz")
    if paths := parser.parse_args().sets:
        show(["set", "with a schedule", "mean %"], map(on_a_set, paths))
    else:
        on_the_grid()


if __name__ == "__main__":
    main()
