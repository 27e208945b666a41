"""Once the unbroken jobs have their places they are downtime, and the rest is an LP again."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.model.limits import slack
from solver.model.line import Window
from solver.problem.availability import Availability
from solver.two_stage.plan import Plan, completion_times
from solver.two_stage.view import Piece, TwoStage


class Frozen:
    """`rest` is what remains when the jobs of `pieces` stay put and no other starts before `since`."""

    def __init__(self, problem: TwoStage, pieces: list[Piece], since: float) -> None:
        self._whole, self._pieces = problem, pieces
        fixed = np.ones(len(problem.releases), dtype=bool)
        fixed[: problem.size] = False
        fixed[[piece.job for piece in pieces]] = True
        order = fixed.argsort(kind="stable")
        free = order[: np.count_nonzero(~fixed)]
        self.number: list[int] = order.argsort().tolist()  # each job's in the rest
        releases = np.array(completion_times(problem, pieces))[order]
        releases[: len(free)] = np.maximum(releases[: len(free)], since)
        self._original: list[int] = order.tolist()

        on_machine: list[list[Window]] = [[] for _ in problem.machines]
        on_resource: list[list[Window]] = [[] for _ in problem.resources]
        for start, end, job, machine in (piece for piece in pieces if piece.end > max(since, piece.start)):
            # A pause within the slack would be closed up again, over the job that it was made for.
            on_machine[machine].append(Window(start, max(end, start + 3 * slack(end))))
            for resource in problem.needs[job]:
                on_resource[resource].append(Window(start, end, 1))
        self.rest = replace(
            problem.reordered(order, len(free)),
            flows=True,
            releases=releases,
            machines=tuple(map(Availability.less, problem.machines, on_machine)),
            resources=tuple(map(Availability.less, problem.resources, on_resource)),
            pinned=tuple(_renumbered([*problem.pinned, *pieces], self.number)),
        )

    def narrow(self, plan: Plan) -> Plan:
        """A plan of the whole as a plan of the rest."""
        stage1 = [piece for piece in _renumbered(plan.stage1, self.number) if piece.job < self.rest.size]
        return Plan(self.rest, stage1, _renumbered(plan.stage2, self.number))

    def thaw(self, plan: Plan) -> Plan:
        """A plan of the rest as a plan of the whole."""
        stage1 = sorted(self._pieces + _renumbered(plan.stage1, self._original))
        return Plan(self._whole, stage1, _renumbered(plan.stage2, self._original))


def _renumbered(pieces: Iterable[Piece], number: list[int]) -> list[Piece]:
    return [Piece(start, end, number[job], machine) for start, end, job, machine in pieces]
