"""Simulated annealing over a list of whole jobs and their machines, for what the LP cannot express."""

import random
from math import inf, log
from operator import mul
from typing import NamedTuple

import numpy as np

from solver.model.budget import Budget
from solver.search.estimate import Estimator, Trace
from solver.search.incumbent import Incumbent
from solver.sequence.stage2 import Plan, add_stage2, completion_times
from solver.sequence.timeline import Task, place

_HOT, _COLD = 0.05, 0.002  # of a typical job's time
_RESORT_EVERY = 30  # accepted moves
_EVEN_PRICE_SHARE = 0.2  # the LP prices a machine with time to spare at 0, but whole jobs can overload it
_MOVES_NEAR_THE_END = 0.4
_TYPICAL_REGRET = 0.3  # that a move may add


class _State(NamedTuple):
    jobs: list[int]
    machine_of: list[int]
    durations: list[float]
    trace: Trace
    energy: float


class _Move(NamedTuple):
    jobs: list[int]
    machines: dict[int, int]  # by job, where they change
    same: int  # how much of the list stays


class Annealing:
    """`plan` is the shortest that the last run saw, and where the next starts."""

    def __init__(self, best: Incumbent, seed: int, budget: Budget) -> None:
        self._best, self._problem, self._budget = best, best.problem, budget
        problem, surrogate = best.problem, best.relaxation.surrogate
        self.plan = best.plan
        self._random = random.Random(str(seed)).random
        self._estimator = Estimator(problem, budget)
        self._times: list[list[float]] = problem.times.tolist()
        even = _EVEN_PRICE_SHARE / len(problem.machines)
        self._machine_prices = ((1 - _EVEN_PRICE_SHARE) * surrogate.machine_prices + even).tolist()
        self._unit_prices = ((1 - _EVEN_PRICE_SHARE) * surrogate.resource_prices).tolist()
        costs = problem.times * (
            np.array(self._machine_prices) + (problem.kind_uses @ self._unit_prices)[problem.kinds, None]
        )
        # How much dearer than its cheapest machine each machine is for a job.
        self._regrets: list[list[float]] = (costs / costs.min(axis=1, keepdims=True) - 1).tolist()
        self._by_regret: list[list[int]] = costs.argsort(axis=1, kind="stable").tolist()
        self._critical = 0
        self._shortest = inf
        self._unoffered: _State | None = None

    def run(self, heat: float) -> None:
        """Cools down over the budget's phase. `best` has the best plan seen even if time runs out."""
        size, budget = self._problem.size, self._budget
        state, accepted = self._state_of(self.plan), 0
        self._shortest = inf
        try:
            while not self._best.proved:
                temperature = self._problem.unit * _COLD * (heat * _HOT / _COLD) ** (1 - budget.progress)
                for _ in range(1 + 2000 // size):
                    if following := self._step(state, temperature):
                        state, accepted = following, accepted + 1
                if accepted >= _RESORT_EVERY:
                    self._offer()
                    state, accepted = self._state_of(self._plan_of(state)), 0
                    budget.work += 8 * size
                budget.check()
        finally:
            self._offer()

    def _step(self, state: _State, temperature: float) -> _State | None:
        self._budget.work += 4
        if not (move := self._propose(state.jobs, state.machine_of)):
            return None
        limit = state.energy - temperature * log(1 - self._random())
        machine_of, durations = state.machine_of, state.durations
        if move.machines:
            machine_of, durations = machine_of.copy(), durations.copy()
            for job, machine in move.machines.items():
                machine_of[job], durations[job] = machine, self._times[job][machine]
        trace = self._estimator.run(move.jobs, machine_of, durations, state.trace, move.same)
        makespan = self._estimator.finish(trace.ready)
        if (energy := makespan + self._level(trace)) > limit:
            return None
        state = _State(move.jobs, machine_of, durations, trace, energy)
        if makespan < self._shortest:
            self._shortest, self._unoffered = makespan, state
        return state

    def _level(self, trace: Trace) -> float:
        """When the scarce things come free on average. It shows progress where the makespan does not move."""
        free, unit_free = trace.states[-1]
        level: float = sum(map(mul, free, self._machine_prices))
        return level + float(sum(map(mul, map(sum, unit_free), self._unit_prices)))

    def _offer(self) -> None:
        if self._unoffered:
            self.plan, self._unoffered = self._plan_of(self._unoffered), None
            self._best.offer(self.plan)

    def _plan_of(self, state: _State) -> Plan:
        tasks = [Task(job, state.machine_of[job], state.durations[job]) for job in state.jobs]
        return add_stage2(self._problem, place(self._problem, tasks))

    def _state_of(self, plan: Plan) -> _State:
        """Lists the jobs by their start, so that neighbours in the list are neighbours in time."""
        problem = self._problem
        machine_of, longest, starts = [0] * problem.size, [0.0] * problem.size, [0.0] * problem.size
        for start, end, job, machine in plan.stage1:
            if not longest[job] or (machine != machine_of[job] and end - start > longest[job]):
                machine_of[job], longest[job], starts[job] = machine, end - start, start
        jobs = sorted(range(problem.size), key=starts.__getitem__)
        # The last job that a tester had to wait for: nothing after it in the list can shorten the plan.
        ready = completion_times(problem, plan.stage1)
        awaited = [job for start, _, job, _ in plan.stage2 if job < problem.size and start <= ready[job]]
        self._critical = jobs.index(max(awaited, key=ready.__getitem__)) if awaited else problem.size - 1
        durations = [self._times[job][machine] for job, machine in enumerate(machine_of)]
        trace = self._estimator.run(jobs, machine_of, durations, self._estimator.empty, 0)
        energy = self._estimator.finish(trace.ready) + self._level(trace)
        return _State(jobs, machine_of, durations, trace, energy)

    def _propose(self, jobs: list[int], machine_of: list[int]) -> _Move | None:
        rand, size, count = self._random, len(jobs), len(self._machine_prices)
        if rand() < _MOVES_NEAR_THE_END:
            here = min(size - 1, self._critical + count // 2) + int(1.5 * count * log(1 - rand()))
        else:
            here = int(rand() * size)
        there = int(rand() * size) if rand() < 0.5 else here + int((rand() - 0.5) * 6 * count)
        if here < 0 or not 0 <= there < size:
            return None
        job, other, kind = jobs[here], jobs[there], rand()
        allowed = -_TYPICAL_REGRET * log(1 - rand())
        machines = {}
        if kind < 0.6:
            # Two jobs change places, and each takes the other's machine or, now and then, keeps its own.
            if here == there:
                return None
            for one, machine in ((job, machine_of[other]), (other, machine_of[job])):
                if machine != machine_of[one]:
                    regrets = self._regrets[one]
                    if regrets[machine] - regrets[machine_of[one]] <= allowed:
                        machines[one] = machine
                    elif kind < 0.55:
                        return None
            jobs = jobs.copy()
            jobs[here], jobs[there] = other, job
        else:
            # One job moves in the list, mostly to another machine too.
            if kind < 0.85:
                machine = self._by_regret[job][int(rand() ** 2 * count)]
                if self._regrets[job][machine] - self._regrets[job][machine_of[job]] > allowed:
                    return None
                machines[job] = machine
            jobs = jobs.copy()
            jobs.insert(there, jobs.pop(here))
        return _Move(jobs, machines, min(here, there))
