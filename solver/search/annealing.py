"""Simulated annealing over a list of whole jobs and their machines, for what the LP cannot express."""

import os
import random
from math import inf, log
from operator import mul

import numpy as np

from solver.budget import Budget
from solver.search.estimate import Estimator, Trace
from solver.search.incumbent import Incumbent
from solver.stage2 import Plan, add_stage2, completion_times
from solver.timeline import Task, place

P = lambda k, d: float(os.environ.get(k, d))
_HOT, _COLD = P("HOT", 0.02), P("COLD", 0.002)  # of a typical job's time
_LEVELLING = P("LEV", 1.0)
_RESORT_EVERY = P("RES", 30)
_MIX = P("MIX", 0.2)
_END = P("END", 0.4)
_REG = P("REG", 0.3)

Move = tuple[
    list[int], dict[int, int], int
]  # the new list, new machines by job, and how much of the list stays


class Annealing:
    def __init__(self, best: Incumbent, seed: int) -> None:
        self._best, self._problem = best, best.problem
        problem, surrogate = best.problem, best.relaxation.surrogate
        self.plan = best.plan
        self._random = random.Random(str(seed)).random
        self._estimator = Estimator(problem)
        self._times: list[list[float]] = problem.times.tolist()
        count = len(problem.machines)
        self._machine_prices = ((1 - _MIX) * surrogate.machine_prices + _MIX / count).tolist()
        self._unit_prices = ((1 - _MIX) * surrogate.resource_prices).tolist()
        costs = problem.times * (
            np.array(self._machine_prices) + (problem.kind_uses @ self._unit_prices)[problem.kinds, None]
        )
        # How much dearer than its cheapest machine each machine is for a job.
        self._regrets: list[list[float]] = (costs / costs.min(axis=1, keepdims=True) - 1).tolist()
        self._by_regret: list[list[int]] = costs.argsort(axis=1, kind="stable").tolist()
        self._lowest = inf
        self._saved: tuple[list[int], list[int]] = ([], [])

    def run(self, budget: Budget, heat: float = 1.0) -> None:
        """Cools down over the budget's phase. `best` has the best plan seen even if time runs out."""
        self._take(self.plan)
        self._lowest = inf
        try:
            self._cool(budget, heat)
        finally:
            if self._lowest < inf:
                self.plan = self._plan(*self._saved)
                self._best.offer(self.plan)

    def _cool(self, budget: Budget, heat: float) -> None:
        estimator, rand, size = self._estimator, self._random, self._problem.size
        job_work = 0.35 if self._problem.always_available else 0.7
        accepted = 0
        while not self._best.proved:
            temperature = self._problem.unit * _COLD * (heat * _HOT / _COLD) ** (1 - budget.progress)
            work = 0.0
            for _ in range(1 + 2000 // size):
                work += 4
                if not (move := self._propose()):
                    continue
                jobs, moved, same = move
                limit = self._energy - temperature * log(1 - rand())
                machine_of, durations = self._machine_of, self._durations
                if moved:
                    machine_of, durations = machine_of.copy(), durations.copy()
                    for job, machine in moved.items():
                        machine_of[job], durations[job] = machine, self._times[job][machine]
                trace = estimator.run(jobs, machine_of, durations, self._trace, same)
                work += 10 + job_work * (size - same)
                level = self._level(trace)
                if level + self._floor > limit:
                    continue
                makespan = estimator.finish(trace.ready)
                work += job_work * size / 2
                if makespan + level <= limit:
                    self._jobs, self._machine_of, self._durations = jobs, machine_of, durations
                    self._trace, self._energy = trace, makespan + level
                    accepted += 1
                    if makespan < self._lowest:
                        self._lowest, self._saved = makespan, (jobs, machine_of)
            if accepted >= _RESORT_EVERY:
                accepted = 0
                work += 8 * size
                if self._saved[0] and self._lowest < self._offered:
                    self._offered = self._lowest
                    self._best.offer(self._plan(*self._saved))
                self._take(self._plan(self._jobs, self._machine_of))
            budget.check(work)

    _offered = inf
    _floor = 0.0

    def _level(self, trace: Trace) -> float:
        """When the scarce things come free on average. It shows progress where the makespan does not move."""
        free, unit_free = trace.states[-1]
        return _LEVELLING * (
            sum(map(mul, free, self._machine_prices)) + sum(map(mul, map(sum, unit_free), self._unit_prices))
        )

    def _plan(self, jobs: list[int], machine_of: list[int]) -> Plan:
        tasks = [Task(job, machine_of[job], self._times[job][machine_of[job]]) for job in jobs]
        return add_stage2(self._problem, place(self._problem, tasks))

    def _take(self, plan: Plan) -> None:
        """Lists the jobs by their start, so that neighbours in the list are neighbours in time."""
        problem = self._problem
        self._machine_of, longest = [0] * problem.size, [0.0] * problem.size
        starts = [0.0] * problem.size
        for start, end, job, machine in plan.stage1:
            if (machine != self._machine_of[job] and end - start > longest[job]) or not longest[job]:
                self._machine_of[job], longest[job], starts[job] = machine, end - start, start
        self._jobs = sorted(range(problem.size), key=starts.__getitem__)
        self._durations = [self._times[job][machine] for job, machine in enumerate(self._machine_of)]
        self._trace = self._estimator.run(
            self._jobs, self._machine_of, self._durations, self._estimator.empty, 0
        )
        self._energy = self._estimator.finish(self._trace.ready) + self._level(self._trace)
        # The last job that a tester had to wait for: nothing after it in the list can shorten the plan.
        ready = completion_times(problem, plan.stage1)
        awaited = [job for start, _, job, _ in plan.stage2 if job < problem.size and start <= ready[job]]
        self._critical = (
            self._jobs.index(max(awaited, key=ready.__getitem__)) if awaited else problem.size - 1
        )

    def _propose(self) -> Move | None:
        rand, jobs, machine_of = self._random, self._jobs, self._machine_of
        size, count = len(jobs), len(self._machine_prices)
        if rand() < _END:
            here = min(size - 1, self._critical + count // 2) + int(1.5 * count * log(1 - rand()))
            if here < 0:
                return None
        else:
            here = int(rand() * size)
        there = int(rand() * size) if rand() < 0.5 else here + int((rand() - 0.5) * 6 * count)
        if not 0 <= there < size:
            return None
        job, other, kind = jobs[here], jobs[there], rand()
        allowed = -_REG * log(1 - rand())
        moved = {}
        if kind < 0.6:
            # Two jobs change places, and each takes the other's machine or else its own best.
            if here == there:
                return None
            for one, machine in ((job, machine_of[other]), (other, machine_of[job])):
                if machine != machine_of[one]:
                    regrets = self._regrets[one]
                    if regrets[machine] - regrets[machine_of[one]] <= allowed:
                        moved[one] = machine
                    elif kind < 0.55:
                        return None
            jobs = jobs.copy()
            jobs[here], jobs[there] = other, job
        else:
            if kind < 0.85:
                machine = self._by_regret[job][int(rand() ** 2 * count)]
                if self._regrets[job][machine] - self._regrets[job][machine_of[job]] > allowed:
                    return None
                moved[job] = machine
            jobs = jobs.copy()
            jobs.insert(there, jobs.pop(here))
        return jobs, moved, min(here, there)
