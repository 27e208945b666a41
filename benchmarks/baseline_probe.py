"""What `baseline` measures. It runs against the solver of either release, and prints one figure as JSON."""

import json
import sys
import time
from statistics import mean, median
from unittest.mock import patch

from benchmarks import lines
from benchmarks.grid import cells, timed
from solver import generate, solve
from solver.search.annealing import Annealing


def makespan(line: str, jobs: int, machines: int, seconds: float) -> float:
    build = getattr(lines, line)
    return mean(solve(build(jobs, machines, seed), time_limit=seconds).makespan for seed in range(2))


def moves_a_second(line: str) -> float:
    """Moves that were timed, wholly or in part, on one core."""
    seconds, moves, run = [0.0], [0], Annealing.run

    def timed_run(self, *arguments):
        began, before = time.perf_counter(), getattr(self, "moves", 0)
        try:
            return run(self, *arguments)
        finally:
            seconds[0] += time.perf_counter() - began
            moves[0] += getattr(self, "moves", 0) - before

    if hasattr(Annealing, "_propose"):  # the first release keeps no count
        propose = Annealing._propose

        def counted(self, *arguments):
            moves[0] += bool(move := propose(self, *arguments))
            return move

        Annealing._propose = counted
    with patch.object(Annealing, "run", timed_run):
        for seed in range(2):
            solve(getattr(lines, line)(200, 6, seed))
    return moves[0] / seconds[0]


def small_call() -> float:
    return median(1000 * timed(solve, generate(20, 3, seed=seed), "A5")[1] for seed in range(200))


def grid() -> list[float]:
    results, seconds = zip(
        *(timed(solve, cell.instance(s)) for cell in cells() for s in range(3)), strict=True
    )
    return [
        100 * mean(result.status == "optimal" for result in results),
        1000 * median(seconds),
        1000 * mean(seconds),
        mean(result.schedule.interruptions for result in results),
    ]


if __name__ == "__main__":
    solve(generate(10, 2))  # the first solve of a process pays for lazy imports
    name, *arguments = json.loads(sys.argv[1])
    print(json.dumps(globals()[name](*arguments)))
