"""A plan in the view's numbers, and the ways between it and a plan of the problem."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from solver.model.numeric import Ints, Records
from solver.problem import plan as general
from solver.timing.kernel_data import records_of
from solver.two_stage.view import Piece, TwoStage


@dataclass(frozen=True)
class Plan:
    """Without the pinned pieces. Stage 1 is sorted by start, and each stage counts its machines from 0."""

    problem: TwoStage
    stage1: list[Piece]
    stage2: list[Piece]
    source: general.Plan | None = None  # where that has more, such as set-ups

    @classmethod
    def of(cls, problem: TwoStage, plan: general.Plan) -> "Plan":
        numbers = problem.numbers
        stage1 = _seen(plan, numbers.firsts[: problem.size], numbers.machines)
        source = plan if plan.problem is problem.whole else None
        return cls(problem, stage1, _seen(plan, numbers.tests, numbers.testers), source)

    def whole(self) -> general.Plan:
        if self.source:
            return self.source
        numbers = self.problem.numbers
        work = np.concatenate(
            [
                _unseen([*self.problem.pinned, *self.stage1], numbers.firsts, numbers.machines),
                _unseen(self.stage2, numbers.tests, numbers.testers),
            ]
        )
        return general.Plan(self.problem.whole, general.by_start(work), work[:0])

    @cached_property
    def makespan(self) -> float:
        if self.source:
            return self.source.makespan
        return max(self.problem.pinned_end, *(piece.end for piece in (*self.stage1, *self.stage2)), 0.0)

    @property
    def order(self) -> list[int]:
        """The jobs in the order in which they start stage 2."""
        return list(dict.fromkeys(piece.job for piece in sorted(self.stage2)))


def _seen(plan: general.Plan, operations: Ints, machines: Ints) -> list[Piece]:
    job_of = np.full(plan.problem.size + 1, -1)
    job_of[operations] = np.arange(len(operations))
    own = plan.work[job_of[plan.work["operation"]] >= 0]
    columns = own["start"], own["end"], job_of[own["operation"]], machines.searchsorted(own["machine"])
    return list(map(Piece, *(column.tolist() for column in columns)))


def _unseen(pieces: list[Piece], operations: Ints, machines: Ints) -> Records:
    start, end, job, machine = (
        np.fromiter(chain.from_iterable(pieces), float).reshape(-1, len(Piece._fields)).T
    )
    return records_of(
        general.PIECE,
        len(pieces),
        start=start,
        end=end,
        operation=operations[job.astype(int)],
        machine=machines[machine.astype(int)],
    )


def completion_times(problem: TwoStage, pieces: Iterable[Piece]) -> list[float]:
    ready: list[float] = problem.releases.tolist()
    for _, end, job, _ in pieces:
        if end > ready[job]:
            ready[job] = end
    return ready
