"""`auto` with no time limit on the paper's grid: quality, proofs, interruptions and time."""

from collections import defaultdict
from statistics import mean, median

from benchmarks.grid import deviation, grid_from_arguments, show, timed
from solver import Result, solve

Trial = tuple[Result, float, Result]  # auto, its seconds, A5


def summary(trials: list[Trial]) -> list[str]:
    results, seconds, by_rule = zip(*trials, strict=True)
    return [
        f"{mean(map(deviation, results)):.3f}",
        f"{mean(result.gap_percent for result in results):.5f}",
        f"{sum(result.status == 'optimal' for result in results)} of {len(results)}",
        f"{mean(result.schedule.interruptions for result in results):.1f}",
        f"{mean(result.schedule.interruptions for result in by_rule):.1f}",
        f"{median(seconds):.3f}",
        f"{max(seconds):.2f}",
    ]


def main() -> None:
    groups: dict[str, list[Trial]] = defaultdict(list)
    everything = []
    for cell, instance in grid_from_arguments(__doc__, per_cell=20):
        trial = (*timed(solve, instance), solve(instance, "A5"))
        groups[str(cell.machines)].append(trial)
        everything.append(trial)
    show(
        ["machines", "δ %", "gap %", "proved", "interruptions", "A5's", "median s", "longest s"],
        ([label, *summary(trials)] for label, trials in {**groups, "all": everything}.items()),
    )


if __name__ == "__main__":
    main()
