"""What both LPs of stage 1 share: the makespan, and rows that hold a load within an interval."""

from collections.abc import Iterable
from math import inf

from solver.model.budget import Budget
from solver.model.numeric import Floats
from solver.two_stage.lp.glop import Glop
from solver.two_stage.lp.intervals import Intervals

_SHIFT, _OVERRUN = 0, 1
_HIGHEST_PENALTY = 1e6


class Master:
    """Counts time in `unit`s. Every interval may overrun at a penalty, so there is always a solution."""

    OWN_COLUMNS = 2

    def __init__(self, intervals: Intervals, unit: float) -> None:
        self.glop = Glop()
        self.makespan = intervals.guess
        self._overrun = inf
        self._intervals, self._unit = intervals, unit
        self._least_lengths = intervals.lengths_at(intervals.low).clip(0)
        # Without downtime, lengthening the first interval by all the overruns does as well: this is enough.
        self._penalty = 2.0 * len(intervals.lengths) + 2
        self.glop.add_column(cost=1.0)
        self.glop.add_column(cost=self._penalty)
        self.glop.set_range(_SHIFT, 0.0, (intervals.high - intervals.low) / unit)

    @property
    def fits(self) -> bool:
        return self._overrun <= 1e-10 * self._unit + 1e-13 * self.makespan

    def lengths(self) -> Floats:
        return self._intervals.lengths_at(self.makespan) + (self._overrun if self._overrun < inf else 0.0)

    def add_row(
        self, interval: int, units: float, load: float = 0.0, entries: Iterable[tuple[int, float]] = ()
    ) -> int:
        """`load` plus the row's columns may take `units` times the interval's length."""
        own = [(_OVERRUN, -units)]
        if growth := self._intervals.growth.item(interval):
            own.append((_SHIFT, -units * growth))
        return self.glop.add_row(
            (units * self._least_lengths.item(interval) - load) / self._unit, [*own, *entries]
        )

    def solve(self, budget: Budget) -> tuple[Floats, Floats] | None:
        """The values of the caller's columns, and the rows' prices."""
        if (solution := self.glop.solve(budget)) is None:
            return None
        values, duals = solution
        self._solved = values[: self.OWN_COLUMNS].tolist()
        self.makespan = self._intervals.low + self._solved[_SHIFT] * self._unit
        self._overrun = self._solved[_OVERRUN] * self._unit
        return values[self.OWN_COLUMNS :], duals

    def raise_penalty(self) -> bool:
        """Makes overrun dearer, if it was bought where a longer makespan might have done."""
        at_limit = self.makespan >= self._intervals.high * (1 - 1e-12)
        if self.fits or at_limit or self._penalty >= _HIGHEST_PENALTY:
            return False
        self._penalty *= 100
        self.glop.set_cost(_OVERRUN, self._penalty)
        return True

    def hold(self) -> None:
        """Fixes the makespan, which leaves the objective to the caller."""
        for column, value in enumerate(self._solved):
            self.glop.set_range(column, value, value)
            self.glop.set_cost(column, 0.0)
