"""The best plan and the best bounds so far."""

from collections.abc import Callable
from math import inf

from solver.bounds.bound import Bound
from solver.model.limits import no_later, tolerance
from solver.problem.plan import Plan
from solver.two_stage.bounds.relaxation import Relaxation

_TINY = 0.05  # of a job's fastest time


def roughness(plan: Plan) -> tuple[int, int, float, int]:
    """Stays beyond one a job, moves between machines, all the ends, and tiny pieces: the worst first."""
    stays = moves = tiny = 0
    machine_of: dict[int, int] = {}
    job_on: dict[int, int] = {}
    limits = (_TINY * plan.problem.fastest).tolist()
    # Without downtime there are no pauses, and with it a job that comes straight back has only paused.
    pauses = len(plan.problem.downtime_edges) > 0
    for start, end, job, machine in plan.stage1:
        moved = machine_of.get(job, machine) != machine
        stays += moved or not pauses or job_on.get(machine) != job
        moves += moved
        tiny += end - start < limits[job]
        machine_of[job], job_on[machine] = machine, job
    return stays - len(machine_of), moves, float(f"{plan.ends.sum():.9g}"), tiny


def aims(plan: Plan) -> tuple[float, float]:
    """The objective with the price of the changes, then the other aim."""
    problem = plan.problem
    price = problem.replan.move_cost * plan.changes if problem.replan else 0.0
    if problem.objective == "tardiness":
        return plan.tardiness + price, plan.makespan
    return plan.makespan + price, plan.tardiness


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
        self.aims = aims(plan)  # the least of all the plans that tied, so that ties cannot creep upward
        self.settled = False
        self.in_force: Plan | None = None  # wins every tie
        self.shortest = min(plan.makespan, to_beat)  # of any valid plan, kept or not
        self._searched = self._searched_tardiness = 0.0
        self._announced = (self.bound.value, self.tardiness_bound)
        self._on_change = on_change

    @property
    def bound(self) -> Bound:
        """A search only sharpens the relaxation's bound, so the cause stays the same."""
        value, cause = self.relaxation.bound
        return Bound(max(value, self._searched), cause)

    @property
    def tardiness_bound(self) -> float:
        return max(self.relaxation.tardiness_bound, self._searched_tardiness)

    @property
    def least_aims(self) -> tuple[float, float]:
        bounds = self.bound.value, self.tardiness_bound
        return bounds[::-1] if self.problem.objective == "tardiness" else bounds

    @property
    def cutoff(self) -> float:
        """A makespan from here up is no improvement."""
        return _below(self.shortest)

    @property
    def proved(self) -> bool:
        """Whether the least makespan is known."""
        return self.bound.value >= self.cutoff

    @property
    def first_aim_met(self) -> bool:
        return self.least_aims[0] >= _below(self.aims[0])

    @property
    def done(self) -> bool:
        """Whether no plan is better in either aim."""
        return self.settled or (self.first_aim_met and self.least_aims[1] >= _below(self.aims[1]))

    @property
    def gap(self) -> float:
        return 0.0 if self.proved else 1 - self.bound.value / self.shortest

    def offer(self, plan: Plan) -> bool:
        """Keeps the plan if it is better by the aims, or as good and calmer."""
        if plan.makespan > self.problem.horizon or plan.makespan == inf:
            return False
        self.shortest = min(self.shortest, plan.makespan)
        (first, second), (best_first, best_second) = aims(plan), self.aims
        if not no_later(first, best_first) or not plan.keeps_frozen:
            return False
        if first >= _below(best_first):
            if not no_later(second, best_second):
                return False
            if second >= _below(best_second):
                if self._upheaval(plan) >= self._upheaval(self.plan):
                    return False
                second = min(second, best_second)
        self.plan, self.aims = plan, (min(first, best_first), second)
        self._announce()
        return True

    def prove(self, bound: float = 0.0) -> None:
        """Takes in a bound from a search, and announces it or the relaxation's if it has risen."""
        self._searched = max(self._searched, min(bound, self.shortest))
        bounds = (self.bound.value, self.tardiness_bound)
        if any(new > old + tolerance(old) for new, old in zip(bounds, self._announced, strict=True)):
            self._announce()

    def prove_tardiness(self, bound: float) -> None:
        self._searched_tardiness = max(self._searched_tardiness, bound)
        self.prove()

    def settle(self) -> None:
        """Takes note that no plan is better in the first aim, nor in the second without loss in the first."""
        self.settled = True

    def _upheaval(self, plan: Plan) -> tuple[float, ...]:
        return plan.changes, plan is not self.in_force, *roughness(plan)

    def _announce(self) -> None:
        self._announced = (self.bound.value, self.tardiness_bound)
        self._on_change(self)


def _below(value: float) -> float:
    return value - tolerance(value) / 2
