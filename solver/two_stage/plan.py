"""A schedule by indices, and the figures by which plans are ranked."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.numeric import Floats
from solver.problem.arrays import Piece, Problem


@dataclass(frozen=True)
class Plan:
    """Without the pinned pieces. Stage 1 is sorted by start, and each stage counts its machines from 0."""

    problem: Problem
    stage1: list[Piece]
    stage2: list[Piece]
    stage1_setups: Sequence[Piece] = ()
    stage2_setups: Sequence[Piece] = ()

    @cached_property
    def makespan(self) -> float:
        return max(self.problem.pinned_end, *(piece.end for piece in (*self.stage1, *self.stage2)), 0.0)

    @cached_property
    def ends(self) -> Floats:
        """When each job leaves the line."""
        return np.array(completion_times(self.problem, (*self.stage1, *self.stage2)))

    @cached_property
    def tardiness(self) -> float:
        problem = self.problem
        return float((self.ends - problem.dues).clip(0) @ problem.weights) if problem.has_dues else 0.0

    @cached_property
    def changes(self) -> int:
        """The jobs of the plan in force, less the most that keep their machine and their order."""
        if (replan := self.problem.replan) is None:
            return 0
        machines, ranks = replan.machine.tolist(), replan.rank.tolist()
        counted: set[int] = set()
        chains: dict[int, list[int]] = defaultdict(list)
        for _, _, job, machine in (*self.problem.pinned, *self.stage1):
            if machines[job] >= 0 and job not in counted:
                counted.add(job)
                if machines[job] == machine:
                    at = bisect_left(chains[machine], ranks[job])
                    chains[machine][at : at + 1] = [ranks[job]]
        return len(counted) - sum(map(len, chains.values()))

    @property
    def keeps_frozen(self) -> bool:
        """Whether the frozen jobs begin on their machines in their order, ahead of all but a running one."""
        if (replan := self.problem.replan) is None or not replan.frozen:
            return True
        awaited: dict[int, list[int]] = defaultdict(list)
        for job in reversed(replan.frozen):
            awaited[replan.machine.item(job)].append(job)
        begun = set(np.flatnonzero(self.problem.running).tolist())
        for _, _, job, machine in self.stage1:
            if job not in begun and awaited[machine] and awaited[machine].pop() != job:
                return False
            begun.add(job)
        return not any(awaited.values())

    @property
    def order(self) -> list[int]:
        """The jobs in the order in which they start stage 2."""
        return list(dict.fromkeys(piece.job for piece in sorted(self.stage2)))


def completion_times(problem: Problem, pieces: Iterable[Piece]) -> list[float]:
    ready: list[float] = problem.releases.tolist()
    for _, end, job, _ in pieces:
        if end > ready[job]:
            ready[job] = end
    return ready
