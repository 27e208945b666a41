"""The best plan and the best bounds so far."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.bounds.bound import Bound
from solver.bounds.lower_bounds import LowerBounds
from solver.model.limits import no_later, tolerance
from solver.problem.plan import Plan
from solver.problem.stays import resumes

_TINY = 0.05  # of an operation's fastest time
_SIGNIFICANT_DIGITS = 9  # of sums of times that break a tie


class Roughness(NamedTuple):
    """What breaks a tie in both aims, the worst first."""

    setup_time: float
    extra_stays: int
    ends: float  # of the jobs, each times its urgency
    moves: int  # between machines
    tiny_pieces: int

    @classmethod
    def of(cls, plan: Plan) -> "Roughness":
        problem, work = plan.problem, plan.work
        by_operation = work[work["operation"].argsort(kind="stable")]
        goes_on = np.diff(by_operation["operation"]) == 0
        # Without downtime there are no pauses, and with it work that comes straight back has only paused.
        pauses = np.count_nonzero(resumes(work)[1]) if problem.has_downtime else 0
        return cls(
            float(f"{plan.setup_time:.{_SIGNIFICANT_DIGITS}g}"),
            int(np.count_nonzero(goes_on) - pauses),
            float(f"{(plan.ends * problem.urgencies)[problem.is_last].sum():.{_SIGNIFICANT_DIGITS}g}"),
            int(np.count_nonzero(np.diff(by_operation["machine"])[goes_on])),
            int(np.count_nonzero(work["end"] - work["start"] < _TINY * problem.fastest[work["operation"]])),
        )


class Incumbent:
    def __init__(self, bounds: LowerBounds, plan: Plan, on_change: Callable[["Incumbent"], object]) -> None:
        self.bounds, self.problem = bounds, bounds.problem
        self.plan = plan
        self.aims = plan.aims  # the least of all the plans that tied, so that ties cannot creep upward
        self.pin_delay = plan.pin_delay  # likewise
        self.mend: Callable[[Plan], Plan] | None = None  # makes a plan keep the pins as well as the best does
        self.settled = False
        self.in_force: Plan | None = None  # wins every tie
        self.shortest = plan.makespan  # of any valid plan, kept or not
        self._searched = self._searched_tardiness = 0.0
        self._announced = (self.bound.value, self.tardiness_bound)
        self._on_change = on_change

    @property
    def bound(self) -> Bound:
        """A search only sharpens the others, so the cause stays the same."""
        value, cause = self.bounds.makespan
        return Bound(max(value, self._searched), cause)

    @property
    def tardiness_bound(self) -> float:
        return max(self.bounds.tardiness, self._searched_tardiness)

    @property
    def least_aims(self) -> tuple[float, float]:
        bounds = self.bound.value, self.tardiness_bound
        return bounds[::-1] if self.problem.objective == "tardiness" else bounds

    @property
    def cutoff(self) -> float:
        """A makespan from here up is no improvement."""
        return just_below(self.shortest)

    @property
    def proved(self) -> bool:
        """Whether the least makespan is known."""
        return self.bound.value >= self.cutoff

    @property
    def first_aim_met(self) -> bool:
        return self.least_aims[0] >= just_below(self.aims[0])

    @property
    def pins_met(self) -> bool:
        """Whether no plan keeps the pins better."""
        return self.pin_delay <= self.bounds.pin_delay + self._pin_margin

    @property
    def _pin_margin(self) -> float:
        return tolerance(self.plan.makespan) / 2

    @property
    def done(self) -> bool:
        """Whether no plan is better for the pins, or in either aim."""
        aims_met = self.first_aim_met and self.least_aims[1] >= just_below(self.aims[1])
        return self.settled or (aims_met and self.pins_met)

    @property
    def gap(self) -> float:
        return 0.0 if self.proved else 1 - self.bound.value / self.shortest

    def may_keep(self, makespan: float) -> bool:
        """A quick look, before a plan is put into the form for `offer`."""
        return self.problem.objective == "tardiness" or no_later(makespan, self.aims[0])

    def offer(self, plan: Plan) -> bool:
        """Keeps the plan if it is better for the pins, or else by the aims, or as good and less rough."""
        if not plan.fits:
            return False
        self.shortest = min(self.shortest, plan.makespan)
        if self.mend and self._misses_pins(plan) and no_later(plan.aims[0], self.aims[0]):
            plan = self.mend(plan)
        if self._misses_pins(plan) or not plan.fits:
            return False
        if plan.pin_delay < self.pin_delay - self._pin_margin and plan.keeps_frozen:
            self.plan, self.aims, self.pin_delay = plan, plan.aims, plan.pin_delay
            self._announce()
            return True
        (first, second), (best_first, best_second) = plan.aims, self.aims
        if not no_later(first, best_first) or not plan.keeps_frozen:
            return False
        if first >= just_below(best_first):
            if not no_later(second, best_second):
                return False
            if second >= just_below(best_second):
                if self._upheaval(plan) >= self._upheaval(self.plan):
                    return False
                second = min(second, best_second)
        self.plan, self.aims = plan, (min(first, best_first), second)
        self._announce()
        return True

    def prove(self, bound: float = 0.0) -> None:
        """Takes in a bound from a search, and announces it or any other if it has risen."""
        self._searched = max(self._searched, min(bound, self.shortest))
        bounds = (self.bound.value, self.tardiness_bound)
        if any(new > old + tolerance(old) for new, old in zip(bounds, self._announced, strict=True)):
            self._announce()

    def prove_tardiness(self, bound: float) -> None:
        self._searched_tardiness = max(self._searched_tardiness, bound)
        self.prove()

    def settle(self) -> None:
        """Takes note that no plan is better in the first aim, nor in the second without loss in the first."""
        self.settled = self.pins_met

    def _misses_pins(self, plan: Plan) -> bool:
        return plan.pin_delay > self.pin_delay + self._pin_margin

    def _upheaval(self, plan: Plan) -> tuple[float, ...]:
        return plan.changes, plan.moves, plan is not self.in_force, *Roughness.of(plan)

    def _announce(self) -> None:
        self._announced = (self.bound.value, self.tardiness_bound)
        self._on_change(self)


def just_below(value: float) -> float:
    return value - tolerance(value) / 2
