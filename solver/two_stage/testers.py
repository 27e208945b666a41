"""Stage 2 as the bounds and the trees see it: any tester takes any job, with no set-up."""

from collections.abc import Sequence

import numpy as np

from solver.model.numeric import Floats
from solver.problem.availability import Availability, Span
from solver.two_stage.view import TwoStage


def first_to_finish(
    testers: Sequence[Availability], free: Sequence[float], ready: float, duration: float
) -> tuple[int, list[Span]]:
    """The tester that would be done first with a job, and when it would work on it."""
    chosen = free.index(min(free))
    best = testers[chosen].run(max(ready, free[chosen]), duration)
    # Only downtime can let a tester that comes free later finish sooner.
    if best[-1][1] <= max(ready, free[chosen]) + duration:
        return chosen, best
    for tester in range(len(testers)):
        start = max(ready, free[tester])
        if (
            start + duration < best[-1][1]
            and (spans := testers[tester].run(start, duration))[-1][1] < best[-1][1]
        ):
            chosen, best = tester, spans
    return chosen, best


def pack_right(problem: TwoStage, order: Sequence[int], makespan: float) -> tuple[Floats, list[int]]:
    """Tests the jobs in this order as late as possible.

    Returns how long before `makespan` each job's test starts (0 if it has none), and on which tester.
    """
    tails, tester_of = np.zeros(len(problem.stage2_times)), [0] * len(problem.stage2_times)
    backwards = list(reversed(order))
    if problem.plain_stage2:
        tails[backwards] = problem.stage2_times[backwards].cumsum()
        return tails, tester_of
    taken = [makespan] * len(problem.testers)
    for job in backwards:
        time = problem.stage2_times.item(job)
        starts = [tester.latest_start(end, time) for tester, end in zip(problem.testers, taken, strict=True)]
        tester_of[job] = tester = starts.index(max(starts))
        taken[tester], tails[job] = starts[tester], makespan - starts[tester]
    return tails, tester_of
