"""The rules of the line as CP-SAT constraints.

Two things have no exact model in ticks as a rule: work that may be split, and work that shares a resource
while some of its units are away. The model then restricts them, so that its plans are valid, or relaxes them,
so that its bounds hold. For the rest, whole ticks lose nothing: see `bounds/granularity.py`.
"""

import numpy as np
from ortools.sat.python.cp_model import CpSolver, IntervalVar, IntVar

from solver.bounds.lower_bounds import LowerBounds
from solver.exact.circuits import Circuits
from solver.exact.splits import most_stays, shares_of, split
from solver.exact.ticks import Ticks, outside
from solver.exact.work import Floor, Piece, Work
from solver.model.budget import Budget
from solver.model.numeric import Records
from solver.problem.plan import PIECE, Plan, by_start
from solver.timing.operation_list import merged


class Model(Floor):
    def __init__(
        self, bounds: LowerBounds, ticks: Ticks, budget: Budget, *, stays: int, relaxed: bool
    ) -> None:
        """An operation that can have more than `stays` stays gets that many or, if `relaxed`, is skipped.

        It then uses nothing, and takes as little time as it could with the line to itself.
        """
        super().__init__(problem := bounds.problem, ticks, budget, relaxed=relaxed)
        self.makespan = self.time()
        self.skipped: list[int] = []
        self.starts: list[IntVar] = []
        self.ends: list[IntVar] = []
        self._works: list[Work] = []
        for operation in range(problem.size):
            self._after_what_it_waits_for(
                operation, self._stays(operation, stays), bounds.ends.item(operation)
            )
        self.sat.add(self.makespan >= ticks.floor(bounds.makespan.value))
        self._circuits = Circuits(self, self.skipped)
        for machine in range(len(problem.machines)):
            works = [work for work in self._works if machine in work.on]
            self._one_at_a_time(machine, works)
            self._running_work_goes_on(machine, works)
        self._circuits.hold_resources()
        self.within_capacity(self.makespan)

    def _after_what_it_waits_for(self, operation: int, stays: list[Work], earliest_end: float) -> None:
        problem, ticks = self.problem, self.ticks
        if stays:
            start, end = stays[0].start, stays[-1].end
        else:
            start, end = self.time(), self.time(ticks.floor(earliest_end))
            self.sat.add(end >= start + ticks.floor(problem.fastest.item(operation)))
        self.sat.add(start >= ticks.up(problem.releases[operation]))
        for earlier in problem.links[slice(*problem.first_link[operation : operation + 2])].tolist():
            self.sat.add(start >= self.ends[earlier] + ticks.up(problem.waits[earlier]))
        if problem.is_work[operation]:
            self.sat.add(self.makespan >= end)
        self.starts.append(start)
        self.ends.append(end)

    def _stays(self, operation: int, most: int) -> list[Work]:
        problem, needed = self.problem, most_stays(self.problem, operation)
        if not problem.is_work[operation]:
            return []
        pairs = problem.pairs.of(np.array([operation]))
        machines, shares = pairs.machine.tolist(), None
        if min(needed, most) > 1 and self.ticks.is_exact:
            shares = shares_of(dict(zip(machines, (pairs.time / self.ticks.size).tolist(), strict=True)))
        count = int(min(needed, most)) if shares else 1
        self.exact &= count == needed
        if self.relaxed and count < needed:
            self.skipped.append(operation)
            return []
        if shares:
            stays = split(self, operation, count, shares)
        else:
            stays = [self._whole(operation, dict(zip(machines, pairs.whole.tolist(), strict=True)))]
        units = dict(zip(machines, map(problem.kinds.__getitem__, pairs.kind.tolist()), strict=True))
        for stay in stays:
            self.follows_calendars(stay, units)
        self._works += stays
        return stays

    def _whole(self, operation: int, times: dict[int, float]) -> Work:
        sizes = {
            machine: max(1, min(self.ticks.up(time), self.ticks.end + 1)) for machine, time in times.items()
        }
        work = self.work(operation, list(sizes))
        work.sizes, work.loads = sizes, {machine: sizes[machine] * work.on[machine] for machine in sizes}
        work.unbroken, work.running = (
            self.problem.unbroken.item(operation),
            self.problem.running.item(operation),
        )
        self.sat.add_exactly_one(work.on.values())
        return work

    def _one_at_a_time(self, machine: int, works: list[Work]) -> None:
        self.sat.add_no_overlap([self._in_uptime(machine, work) for work in works])
        busy = sum(work.loads[machine] for work in works) + self._circuits.through(machine, works)
        self.sat.add(busy <= self.uptime(machine, self.makespan))

    def _in_uptime(self, machine: int, work: Work) -> IntervalVar:
        """On the machine's own clock, work that pauses only for that machine has a fixed length."""
        mode, start, there = work.modes[machine], self.uptime(machine, work.start), work.on[machine]
        if work.sizes and (work.unbroken or (mode.blocked == self.ticks.down[machine] and not mode.shared)):
            return self.sat.new_optional_fixed_size_interval_var(start, work.sizes[machine], there, "")
        self.sat.add((span := self.time()) >= work.loads[machine])
        return self.sat.new_optional_interval_var(start, span, self.uptime(machine, work.end), there, "")

    def _running_work_goes_on(self, machine: int, works: list[Work]) -> None:
        for work in (work for work in works if work.running):
            self.sat.add(work.start == outside(work.modes[machine].blocked, 0, self.ticks.end + 1)[0][0])
            for other in works:
                if other is not work:
                    self.sat.add(other.start >= work.end).only_enforce_if(other.on[machine])

    def plan(self, solver: CpSolver) -> Plan:
        """Valid if the ticks are exact, the model relaxes nothing, and the plan ends by the horizon."""
        work = self._in_time([piece for each in self._works for piece in each.pieces(solver)])
        return Plan(self.problem, merged(work), self._in_time(self._circuits.pieces(solver)))

    def _in_time(self, pieces: list[Piece]) -> Records:
        records = np.array(pieces, PIECE)
        records["start"] *= self.ticks.size
        records["end"] *= self.ticks.size
        return by_start(records)
