"""A CP-SAT model of times, with clocks that stand still in given windows."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from solver.exact.ticks import Spans, outside
from solver.model.budget import Budget

Expr = LinearExpr | int

_VARIABLES_PER_LOOK = 500  # at the budget; a wide line's model takes seconds to build
_VARIABLE_WORK = 30  # with its constraints


class Clocks:
    def __init__(self, end: int, budget: Budget) -> None:
        self.sat, self._end, self._budget = CpModel(), end, budget
        self._variables = 0
        self._reached: dict[tuple[int, int], IntVar] = {}
        self._readings: dict[tuple[int, Spans], IntVar] = {}

    def time(self, least: int = 0) -> IntVar:
        self._count_variable()
        return self.sat.new_int_var(min(least, self._end), self._end, "")

    def flag(self) -> IntVar:
        self._count_variable()
        return self.sat.new_bool_var("")

    def one_of(self, flags: Sequence[IntVar]) -> IntVar:
        """Whether one of them is set, when no two can be."""
        if len(flags) == 1:
            return flags[0]
        self.sat.add((flag := self.flag()) == sum(flags))
        return flag

    def reading(self, time: IntVar, windows: Spans) -> IntVar:
        """How much of the time before `time` lies outside the windows."""
        if not windows:
            return time
        if (time.index, windows) not in self._readings:
            clock = self._readings[time.index, windows] = self.time()
            stood = 0
            for start, stop in windows:
                self.sat.add(clock >= start - stood).only_enforce_if(self._reaches(time, start))
                self.sat.add(clock < start - stood).only_enforce_if(~self._reaches(time, start))
                self.sat.add(clock <= start - stood).only_enforce_if(~self._reaches(time, stop))
                stood += stop - start
            self.sat.add(time - clock >= sum((b - a) * self._reaches(time, b) for a, b in windows))
            self.sat.add(time - clock <= sum((b - a) * self._reaches(time, a) for a, b in windows))
        return self._readings[time.index, windows]

    def clamped(self, time: IntVar, start: int, stop: int) -> Expr:
        return start + self.reading(time, outside(((start, stop),), 0, self._end))

    def keep_out(self, start: IntVar, end: IntVar, windows: Spans, reach: int, when: IntVar) -> None:
        """The first and the last `reach` ticks of the work lie outside the windows."""
        if windows:
            roomy = [(a, b) for a, b in outside(windows, 0, self._end) if b - a >= reach]
            for time, shift in ((start, 0), (end, reach)):
                domain = Domain.from_intervals([[a + shift, b - reach + shift] for a, b in roomy])
                self.sat.add_linear_expression_in_domain(time, domain).only_enforce_if(when)

    def _count_variable(self) -> None:
        self._variables += 1
        if self._variables % _VARIABLES_PER_LOOK == 0:
            self._budget.check(_VARIABLES_PER_LOOK * _VARIABLE_WORK)

    def _reaches(self, time: IntVar, edge: int) -> IntVar:
        if (time.index, edge) not in self._reached:
            flag = self._reached[time.index, edge] = self.flag()
            self.sat.add(time >= edge).only_enforce_if(flag)
            self.sat.add(time < edge).only_enforce_if(~flag)
        return self._reached[time.index, edge]
