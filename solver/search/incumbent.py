"""The best plan and the best bound so far."""

from collections.abc import Callable
from math import inf

from solver.bounds.bound import Bound
from solver.bounds.relaxation import Relaxation
from solver.model.limits import slack, tolerance
from solver.sequence.stage2 import Plan

_TINY = 0.05  # of a job's fastest time


def roughness(plan: Plan) -> tuple[int, int, int]:
    """Interruptions, moves between machines and tiny pieces: what a shop floor dislikes, the worst first."""
    moves = tiny = 0
    last: dict[int, int] = {}
    limits = (_TINY * plan.problem.fastest).tolist()
    for start, end, job, machine in plan.stage1:
        moves += last.get(job, machine) != machine
        tiny += end - start < limits[job]
        last[job] = machine
    return len(plan.stage1) - len(last), moves, tiny


class Incumbent:
    def __init__(
        self,
        relaxation: Relaxation,
        plan: Plan,
        on_change: Callable[["Incumbent"], object],
        *,
        to_beat: float = inf,
    ) -> None:
        self.relaxation, self.problem = relaxation, relaxation.problem
        self.plan = plan
        self._shortest = min(plan.makespan, to_beat)
        self._searched = 0.0
        self._announced = relaxation.bound.value
        self._on_change = on_change

    @property
    def bound(self) -> Bound:
        """A search only sharpens the relaxation's bound, so the cause stays the same."""
        value, cause = self.relaxation.bound
        return Bound(max(value, self._searched), cause)

    @property
    def cutoff(self) -> float:
        """A makespan from here up is no improvement."""
        return self._shortest - tolerance(self._shortest) / 2

    @property
    def proved(self) -> bool:
        return self.bound.value >= self.cutoff

    @property
    def gap(self) -> float:
        return 0.0 if self.proved else 1 - self.bound.value / self._shortest

    def is_as_short(self, makespan: float) -> bool:
        return makespan <= self._shortest + slack(self._shortest)

    def offer(self, plan: Plan) -> bool:
        """Keeps the plan if it is shorter, or as short and smoother."""
        if plan.makespan >= self.cutoff and not (
            self.is_as_short(plan.makespan) and roughness(plan) < roughness(self.plan)
        ):
            return False
        self.plan, self._shortest = plan, min(self._shortest, plan.makespan)
        self._announce()
        return True

    def prove(self, bound: float = 0.0) -> None:
        """Takes in a bound from a search, and announces it or the relaxation's if it has risen."""
        self._searched = max(self._searched, min(bound, self._shortest))
        if self.bound.value > self._announced + tolerance(self._announced):
            self._announce()

    def _announce(self) -> None:
        self._announced = self.bound.value
        self._on_change(self)
