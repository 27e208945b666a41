"""Looks for a false proof: holds the bounds of many corner lines against every plan found for them.

python -m benchmarks.soundness --lines 10000 --processes 2
python -m benchmarks.soundness --lines 3000 --mix routings
"""

import argparse
import sys
import time
import traceback
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor

from solver import warm_up
from tests.solver.trial import LINES, Trial

# The kind of line for each seed, in turn. The larger ones take much longer.
_MIXES = {
    "two-stage": (*["floor", "plant", "plant"] * 16, "seven", "large"),
    # A third have 10 operations or more.
    "routings": (*["routings", "routings", "long"] * 19, "routings", "routings", "shop"),
}
_COLUMNS = (
    "lines",
    "searched",
    "in full",
    "decided",
    "undecided",
    "refused",
    "not found",
    "makespan proved",
    "tardiness proved",
    "faulty",
    "seconds",
)


def try_seed(task: tuple[str, int, float, float]) -> tuple[list[str], Counter[str]]:
    began = time.process_time()
    try:
        trial = Trial(*task)
        faults, counts = trial.faults, trial.counts
    except Exception:
        faults, counts = [traceback.format_exc(limit=-3)], Counter(lines=1)
    counts.update(faulty=bool(faults), seconds=time.process_time() - began)
    return faults, counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--processes", type=int, default=1)
    lines = parser.add_mutually_exclusive_group()
    lines.add_argument("--mix", choices=_MIXES, default="two-stage", help="the kinds of line that take turns")
    lines.add_argument("--kind", choices=LINES, help="only this kind of line")
    parser.add_argument("--searched", type=float, default=1.0, help="the share of small lines given to auto")
    parser.add_argument("--in-full", type=float, default=1.0, help="the share that is solved in every way")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.lines)
    shares = options.searched, options.in_full
    turns = [options.kind] if options.kind else _MIXES[options.mix]
    tasks = [(turns[seed % len(turns)], seed, *shares) for seed in seeds]
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    warm_up()
    with ProcessPoolExecutor(options.processes) as pool:
        for (kind, seed, *_), (faults, counts) in zip(
            tasks, pool.map(try_seed, tasks, chunksize=10), strict=True
        ):
            totals[kind].update(counts)
            for fault in faults:
                print(f"--kind {kind} --first {seed} --lines 1: {fault}", flush=True)
    totals["all"] = sum(totals.values(), Counter())
    print("kind    ", *(f"{name:>9}" for name in _COLUMNS))
    for kind, counts in totals.items():
        print(f"{kind:8}", *(f"{counts[name]:{max(9, len(name))}.0f}" for name in _COLUMNS))
    return int(totals["all"]["faulty"] > 0)


if __name__ == "__main__":
    sys.exit(main())
