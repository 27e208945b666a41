"""The shortest plan and its bound, as the two-stage methods see them."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from solver.bounds.incumbent import Incumbent, just_below
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.plan import Plan


class Standing(ABC):
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.problem = relaxation, relaxation.problem

    @property
    @abstractmethod
    def plan(self) -> Plan: ...

    @property
    @abstractmethod
    def bound(self) -> float: ...

    @property
    @abstractmethod
    def cutoff(self) -> float:
        """A makespan from here up is no improvement."""

    @abstractmethod
    def offer(self, plan: Plan) -> bool:
        """Returns whether the plan is kept."""

    @abstractmethod
    def prove(self, bound: float) -> None: ...

    @property
    def proved(self) -> bool:
        return self.bound >= self.cutoff


class LineStanding(Standing):
    """Of the whole line, whose incumbent judges by both aims."""

    def __init__(self, relaxation: Relaxation, best: Incumbent) -> None:
        super().__init__(relaxation)
        self._best = best
        self._seen: Plan | None = None

    @property
    def plan(self) -> Plan:
        if self._seen is None or self._seen.source is not self._best.plan:
            self._seen = Plan.of(self.problem, self._best.plan)
        return self._seen

    @property
    def bound(self) -> float:
        return self._best.bound.value

    @property
    def cutoff(self) -> float:
        return self._best.cutoff

    def offer(self, plan: Plan) -> bool:
        return self._best.may_keep(plan.makespan) and self._best.offer(plan.whole())

    def prove(self, bound: float) -> None:
        self._best.prove(bound)


class RestStanding(Standing):
    """Of what is left when part of a plan is fixed. Its bounds say nothing about the line."""

    def __init__(
        self, relaxation: Relaxation, plan: Plan, cutoff: float, on_plan: Callable[[Plan], object]
    ) -> None:
        super().__init__(relaxation)
        self._plan, self._cutoff, self._on_plan, self._searched = plan, cutoff, on_plan, 0.0

    @property
    def plan(self) -> Plan:
        return self._plan

    @property
    def bound(self) -> float:
        return max(self.relaxation.bound.value, self._searched)

    @property
    def cutoff(self) -> float:
        return min(self._cutoff, just_below(self._plan.makespan))

    def offer(self, plan: Plan) -> bool:
        if is_shorter := plan.makespan < just_below(self._plan.makespan):
            self._plan = plan
            self._on_plan(plan)
        return is_shorter

    def prove(self, bound: float) -> None:
        self._searched = max(self._searched, min(bound, self._plan.makespan))
