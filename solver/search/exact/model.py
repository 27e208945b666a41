"""The rules of the line as CP-SAT constraints.

Two things have no exact model in ticks as a rule: a job that may be split, and work that shares a resource
while some of its units are away. The model then restricts them, so that its plans are valid, or relaxes them,
so that its bounds hold. For the rest, whole ticks lose nothing, by the argument of `bounds/grain.py`.
"""

from math import inf

from ortools.sat.python.cp_model import CpSolver, IntervalVar

from solver.bounds.relaxation import Relaxation
from solver.model.budget import Budget
from solver.model.numeric import Floats
from solver.problem.arrays import Piece
from solver.problem.plan import Plan
from solver.problem.steps import work_in_steps
from solver.problem.tasks import joined
from solver.search.exact.circuits import Circuits
from solver.search.exact.clocks import Expr
from solver.search.exact.splits import most_stays, shares_of, split
from solver.search.exact.ticks import Ticks, outside
from solver.search.exact.work import Floor, Work


class Model(Floor):
    def __init__(
        self, relaxation: Relaxation, ticks: Ticks, budget: Budget, *, stays: int, relaxed: bool
    ) -> None:
        """A job that can have more than `stays` stays gets that many or, if `relaxed`, skips stage 1.

        It then uses nothing there, and arrives as early as it could with the line to itself.
        """
        super().__init__(problem := relaxation.problem, ticks, budget, relaxed=relaxed)
        self.makespan = self.time()
        self.skipped: list[int] = []
        self._works: list[Work] = []
        self.ends = [self._job(job, stays, arrival) for job, arrival in enumerate(relaxation.arrivals)]
        self.sat.add(self.makespan >= ticks.floor(relaxation.bound.value))
        self._circuits = Circuits(self, self.skipped)
        for machine in range(len(problem.machines) + len(problem.testers)):
            works = [work for work in self._works if machine in work.on]
            self._one_at_a_time(machine, works)
            self._running_work_goes_on(machine, works)
        self._circuits.hold_resources()
        self.within_capacity(self.makespan)

    def _job(self, job: int, stays: int, arrival: float) -> Expr:
        """Returns its end."""
        problem, ticks = self.problem, self.ticks
        end: Expr = ticks.up(problem.releases[job])
        if job < problem.size:
            own = self._stage1(job, stays)
            end = own[-1].end if own else ticks.floor(arrival)
        if problem.stage2_times[job]:
            test = self._whole(job, problem.test_times[job], len(problem.machines))
            test.running = bool(problem.running[job]) and job >= problem.size
            self.follows_calendars(test, dict.fromkeys(test.on, ()))
            self._works.append(test)
            self.sat.add(test.start >= end + ticks.up(problem.waits[job]))
            end = test.end
        if job < problem.size or problem.stage2_times[job]:
            self.sat.add(self.makespan >= end)
        return end

    def _stage1(self, job: int, most: int) -> list[Work]:
        problem, times, needed = self.problem, self.problem.times[job], most_stays(self.problem, job)
        shares = shares_of(times / self.ticks.size) if min(needed, most) > 1 and self.ticks.on_grain else None
        count = int(min(needed, most)) if shares else 1
        self.exact &= count == needed
        if self.relaxed and count < needed:
            self.skipped.append(job)
            return []
        if shares:
            stays = split(self, job, count, shares)
        else:
            stays = [self._whole(job, work_in_steps(times, problem.step), 0)]
            stays[0].unbroken, stays[0].running = problem.unbroken.item(job), problem.running.item(job)
        self.sat.add(stays[0].start >= self.ticks.up(problem.releases[job]))
        units = {
            m: tuple((each, row[m]) for each, row in problem.demands[job] if row[m]) for m in stays[0].on
        }
        for stay in stays:
            self.follows_calendars(stay, units)
        self._works += stays
        return stays

    def _whole(self, job: int, times: Floats, first_machine: int) -> Work:
        sizes = {
            machine: max(1, min(self.ticks.up(time), self.ticks.end + 1))
            for machine, time in enumerate(times.tolist(), first_machine)
            if time < inf
        }
        work = self.work(job, list(sizes))
        work.sizes, work.loads = sizes, {machine: sizes[machine] * work.on[machine] for machine in sizes}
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
        """Valid if the model is on the grain and relaxes nothing, and the plan ends by the horizon."""
        work = [piece for each in self._works for piece in each.pieces(solver)]
        count, tick = len(self.problem.machines), self.ticks.size
        stage1, stage2, *setups = (
            [
                Piece(start * tick, end * tick, job, machine - count * testing)
                for start, end, job, machine in pieces
                if (machine >= count) == testing
            ]
            for pieces in (joined(work), sorted(self._circuits.pieces(solver)))
            for testing in (False, True)
        )
        return Plan(self.problem, stage1, stage2, *setups)
