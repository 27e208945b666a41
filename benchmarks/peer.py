"""flowshop and PyJobShop on the same instances of the paper's grid. PyJobShop cannot interrupt a job."""

from collections import defaultdict
from statistics import mean
from typing import NamedTuple

from benchmarks.grid import grid_from_arguments, show, timed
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


def main() -> None:
    groups: dict[str, list[Trial]] = defaultdict(list)
    everything, unsolved = [], []
    for cell, instance in grid_from_arguments(__doc__, per_cell=1):
        peer, peer_seconds = timed(solve_with_pyjobshop, instance)
        if peer is None:
            unsolved.append(cell.label)
            continue
        unbroken = with_all_jobs(instance, preemptive=False)
        whole, whole_seconds = timed(solve, unbroken, time_limit=UNBROKEN_SECONDS)
        free, free_seconds = timed(solve, instance)
        trial = Trial(peer, peer_seconds, whole.makespan, whole_seconds, free.makespan, free_seconds)
        groups[f"{cell.jobs} × {cell.machines}"].append(trial)
        everything.append(trial)
    show(
        ["jobs × machines", "PyJobShop", "auto, unbroken", "auto", "unbroken at worst"],
        ([label, *summary(trials)] for label, trials in {**groups, "all": everything}.items()),
    )
    print("Left out because PyJobShop found no schedule:", "; ".join(unsolved) or "none")


if __name__ == "__main__":
    main()
