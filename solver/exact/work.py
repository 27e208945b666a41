"""A piece of work among the calendars and the resources."""

from collections import defaultdict
from dataclasses import dataclass, field

from ortools.sat.python.cp_model import CpSolver, IntervalVar, IntVar

from solver.exact.clocks import Clocks, Expr
from solver.exact.ticks import Mode, Span, Ticks, Units, outside, union
from solver.model.budget import Budget
from solver.problem.arrays import Problem

Piece = tuple[int, int, int, int]  # as `plan.PIECE`, in ticks


@dataclass(eq=False)
class Work:
    """A stay, or a set-up that holds resources."""

    operation: int
    start: IntVar
    span: IntVar
    end: IntVar
    on: dict[int, IntVar]
    loads: dict[int, Expr] = field(default_factory=dict)  # the work on each machine
    sizes: dict[int, int] = field(default_factory=dict)  # what that is if it goes there, where this is known
    unbroken: bool = False
    running: bool = False
    modes: dict[int, Mode] = field(default_factory=dict)
    turns: dict[Mode, list[tuple[IntVar, IntVar]]] = field(default_factory=dict)  # in each shared span

    def pieces(self, solver: CpSolver) -> list[Piece]:
        machine = next((machine for machine, there in self.on.items() if solver.value(there)), None)
        if machine is None:
            return []
        mode = self.modes[machine]
        turns = tuple((solver.value(first), solver.value(last)) for first, last in self.turns.get(mode, ()))
        idle = union(mode.blocked, mode.shared) if turns else mode.blocked
        spans = union(outside(idle, solver.value(self.start), solver.value(self.end)), turns)
        return [(start, end, self.operation, machine) for start, end in spans]


class Floor(Clocks):
    """`exact` stays true while nothing had to be restricted or, if `relaxed`, relaxed."""

    def __init__(self, problem: Problem, ticks: Ticks, budget: Budget, *, relaxed: bool) -> None:
        super().__init__(ticks.end, budget)
        self.problem, self.ticks, self.relaxed, self.exact = problem, ticks, relaxed, ticks.is_exact
        self._users: dict[int, list[tuple[IntervalVar, int]]] = defaultdict(list)
        self._energy: dict[tuple[int, Span | None], list[Expr]] = defaultdict(list)

    def work(self, operation: int, machines: list[int]) -> Work:
        work = Work(
            operation, self.time(), self.time(), self.time(), {each: self.flag() for each in machines}
        )
        self.sat.add(work.start + work.span == work.end)
        return work

    def uptime(self, machine: int, time: IntVar) -> IntVar:
        return self.reading(time, self.ticks.down[machine])

    def follows_calendars(self, work: Work, units: dict[int, Units]) -> None:
        """`units` are what it holds on each machine."""
        length = sum(work.loads.values())
        self.sat.add(work.span == length if work.unbroken else work.span >= length)
        work.modes = {each: self.ticks.mode(each, units[each], pauses=not work.unbroken) for each in work.on}
        for machine, mode in work.modes.items():
            reach = work.sizes[machine] if work.unbroken else 1
            self.keep_out(work.start, work.end, mode.blocked, reach, work.on[machine])
        for mode in dict.fromkeys(work.modes.values()):
            machines = [machine for machine, own in work.modes.items() if own == mode]
            chosen = self.one_of([work.on[machine] for machine in machines])
            self._holds_units(work, mode, machines, chosen)
            if not work.unbroken:
                turns = work.turns[mode] = self._takes_turns(work, mode, chosen)
                idle = union(mode.blocked, mode.shared) if turns else mode.blocked
                going = self.reading(work.end, idle) - self.reading(work.start, idle)
                self.sat.add(going + sum(b - a for a, b in turns) == length).only_enforce_if(chosen)

    def _holds_units(self, work: Work, mode: Mode, machines: list[int], chosen: IntVar) -> None:
        for (resource, units), spans in zip(mode.units, mode.held, strict=True):
            for span in spans:
                if span == (0, self.ticks.end):
                    size = work.sizes[machines[0]] if work.unbroken and len(machines) == 1 else work.span
                    held = self.sat.new_optional_interval_var(work.start, size, work.end, chosen, "")
                    self._energy[resource, None] += [units * work.loads[machine] for machine in machines]
                else:
                    first, last = (self.clamped(time, *span) for time in (work.start, work.end))
                    held = self.sat.new_optional_interval_var(first, self.time(), last, chosen, "")
                self._users[resource].append((held, units))

    def _takes_turns(self, work: Work, mode: Mode, chosen: IntVar) -> list[tuple[IntVar, IntVar]]:
        """One piece in each shared span, which is exact if there is a step and each span is one.

        Relaxed, the pieces only have to fit in sum. Without a step even that can need fractions of a tick,
        so the work then holds nothing in those spans, and has no reason to pause.
        """
        sat, step, turns = self.sat, self.problem.step, []
        for start, stop in mode.shared:
            exact = bool(step) and stop - start == 1
            self.exact &= exact
            if self.relaxed and not step:
                continue
            first, last = (sat.new_int_var(start, stop, "") for _ in range(2))
            turns.append((first, last))
            turn = sat.new_interval_var(first, size := sat.new_int_var(0, stop - start, ""), last, "")
            sat.add(first >= self.clamped(work.start, start, stop))
            sat.add(last <= self.clamped(work.end, start, stop))
            sat.add(size == 0).only_enforce_if(~chosen)
            for resource, units in mode.units:
                self._energy[resource, (start, stop)].append(units * size)
                if exact or not self.relaxed:
                    self._users[resource].append((turn, units))
        return turns

    def within_capacity(self, makespan: IntVar) -> None:
        sat, capacities = self.sat, self.problem.capacities
        for resource, users in self._users.items():
            away = [
                (sat.new_fixed_size_interval_var(start, stop - start, ""), units)
                for (start, stop), units in self.ticks.away(resource)
            ]
            intervals, units = zip(*users, *away, strict=True)
            sat.add_cumulative(intervals, units, capacities[resource])
        for (resource, span), uses in self._energy.items():
            if span:
                sat.add(sum(uses) <= self.ticks.units_at(resource, span[0]) * (span[1] - span[0]))
            else:
                sat.add(sum(uses) <= capacities[resource] * makespan)
