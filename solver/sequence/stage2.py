"""Steps 4 and 5: completion times at stage 1, and the test station."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.numeric import Floats
from solver.problem.arrays import Piece, Problem
from solver.problem.uptime import Span, Uptime


@dataclass(frozen=True)
class Plan:
    """A schedule by indices, without the pinned pieces."""

    problem: Problem
    stage1: list[Piece]
    stage2: list[Piece]

    @cached_property
    def makespan(self) -> float:
        return max(self.problem.pinned_end, *(piece.end for piece in (*self.stage1, *self.stage2)), 0.0)

    @property
    def order(self) -> list[int]:
        """The jobs in the order in which they start stage 2."""
        return list(dict.fromkeys(piece.job for piece in sorted(self.stage2)))


def completion_times(problem: Problem, stage1: Iterable[Piece]) -> list[float]:
    ready: list[float] = problem.releases.tolist()
    for _, end, job, _ in stage1:
        if end > ready[job]:
            ready[job] = end
    return ready


def first_to_finish(
    testers: Sequence[Uptime], free: Sequence[float], ready: float, duration: float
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


def add_stage2(problem: Problem, stage1: list[Piece], tester_of: Sequence[int] | None = None) -> Plan:
    """Tests the jobs in the order in which they are ready, the longest first among equals.

    That is optimal for one tester, and for several if `tester_of` says which takes each job.
    """
    ready = completion_times(problem, stage1)
    queue = [(ready[job], -time, job) for job, time in enumerate(problem.stage2_times.tolist()) if time > 0]
    heapq.heapify(queue)
    free = [0.0] * len(problem.testers)
    stage2 = []
    while queue:
        time, negated, job = heapq.heappop(queue)
        if tester_of is None:
            tester, spans = first_to_finish(problem.testers, free, time, -negated)
        else:
            tester = tester_of[job]
            spans = problem.testers[tester].run(max(time, free[tester]), -negated)
        free[tester] = spans[-1][1]
        for start, end in spans:
            stage2.append(Piece(start, end, job, tester))
    return Plan(problem, stage1, stage2)


def pack_right(problem: Problem, order: Sequence[int], makespan: float) -> tuple[Floats, list[int]]:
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
