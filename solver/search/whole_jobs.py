"""CP-SAT on the last jobs of a plan, each in one piece. On a small unbroken instance that is a proof."""

from collections import Counter
from math import ceil, floor

from ortools.sat.python import cp_model

from solver.model.budget import Budget
from solver.problem.plan import Plan, completion_times
from solver.problem.tasks import Task
from solver.problem.uptime import Uptime
from solver.search.freezing import Frozen
from solver.search.incumbent import Incumbent
from solver.sequence.listing import Listing
from solver.stage1 import sat

_MOST_TICKS = 1e9  # keeps CP-SAT's sums far from overflow
_MOST_WINDOWS = 300
_MACHINES_TRIED = 4


def replan_last(best: Incumbent, count: int, budget: Budget) -> None:
    """Frees the last `count` jobs, all but the stage 1 of those that are in several pieces."""
    problem, plan = best.problem, best.plan
    ends = completion_times(problem, plan.stage1)
    for _, end, job, _ in plan.stage2:
        ends[job] = max(ends[job], end)
    working = {piece.job for piece in (*plan.stage1, *plan.stage2)}
    if not working:
        return
    free = set(sorted(working, key=ends.__getitem__)[-count:])
    pieces = Counter(piece.job for piece in plan.stage1)
    moving = {job for job in free if pieces[job] == 1}
    everything = free == working
    since = (
        0.0 if everything else min((p.start for p in plan.stage1 if p.job in moving), default=plan.makespan)
    )
    frozen = Frozen(problem, [piece for piece in plan.stage1 if piece.job not in moving], since)
    rest = frozen.rest

    grain = rest.grain
    exact = grain is not None and plan.makespan / grain < _MOST_TICKS
    tick = grain if grain and exact else plan.makespan / 1e7
    model = _Model(
        frozen.narrow(plan), sorted(frozen.number[job] for job in free), tick, every_machine=everything
    )
    if model.windows > _MOST_WINDOWS:
        return
    solver, status = sat.run(model.build(), budget)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        best.offer(frozen.thaw(model.read(solver)))
        if exact and everything and problem.unbroken.all():
            best.prove(solver.best_objective_bound * tick)
    budget.check(sat.work_of(solver))


class _Model:
    """Counts in ticks from the first moment at which anything free can start, rounding to the safe side."""

    def __init__(self, plan: Plan, jobs: list[int], tick: float, *, every_machine: bool) -> None:
        self._plan, self._problem, self._jobs, self._tick = plan, plan.problem, jobs, tick
        self._every_machine = every_machine
        problem = plan.problem
        self._tester_free = [0.0] * len(problem.testers)
        self._tester_of = [0] * len(problem.releases)
        for _, end, job, tester in plan.stage2:
            self._tester_of[job] = tester
            if job not in jobs:
                self._tester_free[tester] = max(self._tester_free[tester], end)
        self._origin = tick * floor(
            min(problem.releases[jobs].min(), *problem.releases[: problem.size], plan.makespan) / tick
        )
        if every_machine:
            self._origin = 0.0
        self._horizon = self._after(plan.makespan) + 2 * len(jobs)
        self.windows = sum(
            len(self._windows(each)) for each in (*problem.machines, *problem.resources, *problem.testers)
        )
        self._model = cp_model.CpModel()
        self._makespan = self._model.new_int_var(self._after(problem.pinned_end), self._horizon, "")
        self._starts: list[cp_model.IntVar] = []
        self._on_machine: list[dict[int, cp_model.IntVar]] = []
        self._on_tester: dict[int, list[cp_model.IntVar]] = {}

    def build(self) -> cp_model.CpModel:
        ready = self._stage1()
        self._stage2({job: ready.get(job, self._after(self._problem.releases[job])) for job in self._jobs})
        self._model.minimize(self._makespan)
        return self._model

    def read(self, solver: cp_model.CpSolver) -> Plan:
        problem, tasks = self._problem, []
        for job in sorted(range(problem.size), key=lambda job: solver.value(self._starts[job])):
            machine = next(machine for machine, used in self._on_machine[job].items() if solver.value(used))
            tasks.append(Task(job, machine, problem.times.item(job, machine)))
        for job, choices in self._on_tester.items():
            self._tester_of[job] = [solver.value(used) for used in choices].index(1)
        return Listing.of_tasks(problem, tasks, self._tester_of).plan()

    def _ticks(self, duration: float) -> int:
        return max(1, ceil(duration / self._tick - 1e-5))

    def _after(self, time: float) -> int:
        return max(0, ceil((time - self._origin) / self._tick - 1e-5))

    def _windows(self, calendar: Uptime) -> list[tuple[int, int, int]]:
        """The start, the length and the units away of each window that matters."""
        windows, last = [], 0
        for start, end, left in zip(calendar.starts, calendar.ends, calendar.left, strict=True):
            begin = max(last, floor((start - self._origin) / self._tick + 1e-5))
            if begin < (stop := min(self._after(end), self._horizon + 1)):
                windows.append((begin, stop - begin, calendar.units - left))
                last = stop
        return windows

    def _stage1(self) -> dict[int, cp_model.LinearExprT]:
        model, problem = self._model, self._problem
        placed = {piece.job: piece for piece in self._plan.stage1}
        on_machine, on_resource = (
            [
                [
                    (model.new_fixed_size_interval_var(start, size, ""), away)
                    for start, size, away in self._windows(each)
                ]
                for each in calendars
            ]
            for calendars in (problem.machines, problem.resources)
        )
        ends: dict[int, cp_model.LinearExprT] = {}
        for job in range(problem.size):
            times = problem.times[job]
            machines = times.argsort(kind="stable")[
                : None if self._every_machine else _MACHINES_TRIED
            ].tolist()
            sizes = {
                machine: self._ticks(times[machine])
                for machine in sorted({*machines, placed[job].machine})
                if times[machine] <= self._plan.makespan + self._tick
            }
            start = model.new_int_var(self._after(problem.releases[job]), self._horizon, "")
            end = model.new_int_var(0, self._horizon, "")
            size = model.new_int_var_from_domain(cp_model.Domain.from_values(list(sizes.values())), "")
            used = {machine: model.new_bool_var("") for machine in sizes}
            model.add_exactly_one(used.values())
            model.add(size == sum(sizes[machine] * used[machine] for machine in sizes))
            for machine, ticks in sizes.items():
                on_machine[machine].append(
                    (model.new_optional_fixed_size_interval_var(start, ticks, used[machine], ""), 1)
                )
                model.add_hint(used[machine], machine == placed[job].machine)
            whole = model.new_interval_var(start, size, end, "")
            for resource in problem.needs[job]:
                on_resource[resource].append((whole, 1))
            model.add_hint(start, self._after(placed[job].start))
            model.add(self._makespan >= end)
            self._starts.append(start)
            self._on_machine.append(used)
            ends[job] = end
        for own in on_machine:
            model.add_no_overlap([interval for interval, _ in own])
        for own, units in zip(on_resource, problem.capacities, strict=True):
            model.add_cumulative([interval for interval, _ in own], [demand for _, demand in own], units)
        return ends

    def _stage2(self, ready: dict[int, cp_model.LinearExprT]) -> None:
        """Each tester has its own clock, which stands still while it is down. On it, a test is one piece."""
        model, problem = self._model, self._problem
        tested = [job for job in self._jobs if problem.stage2_times[job]]
        self._on_tester = {job: [model.new_bool_var("") for _ in problem.testers] for job in tested}
        for choices in self._on_tester.values():
            model.add_exactly_one(choices)
        for tester, calendar in enumerate(problem.testers):
            windows = self._windows(calendar)
            done = model.new_int_var(0, self._horizon, "")
            model.add(self._makespan >= self._real_time(done, windows, is_start=False))
            tests = []
            for job in tested:
                used, ticks = self._on_tester[job][tester], self._ticks(problem.stage2_times[job])
                start = model.new_int_var(0, self._horizon, "")
                real_start = self._real_time(start, windows, is_start=True)
                model.add(real_start >= ready[job]).only_enforce_if(used)
                model.add(real_start >= self._after(self._tester_free[tester])).only_enforce_if(used)
                model.add(done >= start + ticks).only_enforce_if(used)
                model.add_hint(used, tester == self._tester_of[job])
                tests.append(model.new_optional_fixed_size_interval_var(start, ticks, used, ""))
            model.add_no_overlap(tests)
            model.add(
                done
                >= sum(
                    self._ticks(problem.stage2_times[job]) * self._on_tester[job][tester] for job in tested
                )
            )

    def _real_time(
        self, clock: cp_model.IntVar, windows: list[tuple[int, int, int]], *, is_start: bool
    ) -> cp_model.LinearExprT:
        """At a window's edge a start lies after the window, and an end before it."""
        time: cp_model.LinearExpr = clock
        down = 0
        for start, size, _ in windows:
            passed = self._model.new_bool_var("")
            first_after = start - down + (not is_start)
            self._model.add(clock >= first_after).only_enforce_if(passed)
            self._model.add(clock < first_after).only_enforce_if(~passed)
            time += size * passed
            down += size
        return time
