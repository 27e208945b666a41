"""The tail bound, made exact for one surrogate by a search over the last jobs of the stage-2 order.

While the tester works on the k-th job from the end, only the k - 1 jobs after it can still be at stage 1.
If together they can pay at most M per unit of time, (1 - M) s_k of the surrogate's time is lost. So
C >= sum c_j + the least total loss. What is lost before a set of last jobs does not depend on their order,
so this is a shortest path over sets. It holds for one tester, and downtime only makes it safer.
"""

from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from solver.model.budget import Budget
from solver.model.errors import OutOfTimeError
from solver.model.numeric import Floats, Ints
from solver.two_stage.bounds.surrogate import Surrogate
from solver.two_stage.lp.assignment import Candidate, assign
from solver.two_stage.lp.packing import pack, weight_of

_RESOLUTION = 2.0**40  # rates are rounded up to it, which keeps the bound sound
_PACKING_EFFORT = 500
_PAIR_WORK = 4  # for each job and machine in a rate
_SEARCH_WORK, _FINISH_WORK = 5e6, 2e6  # the most; on a wide line either could take minutes


class Tail(NamedTuple):
    bound: float
    jobs: tuple[int, ...]  # the last job first


class TailSearch:
    def __init__(self, surrogate: Surrogate) -> None:
        self._surrogate = surrogate
        self._problem = problem = surrogate.problem
        self._total = float(surrogate.costs.sum())
        paying = np.flatnonzero(surrogate.costs > 0)
        self._jobs = paying[problem.stage2_times[paying].argsort(kind="stable")]
        self._untested = frozenset(paying[problem.stage2_times[paying] == 0].tolist())
        # On any machine, the share of its c_j that a job works off per unit of time.
        self._rates = surrogate.costs[: problem.size, None] / problem.times
        self._best_rates = self._rates.max(axis=1)
        self._candidates: dict[int, list[Candidate]] = {}
        self._known: dict[frozenset[int], float] = {}
        self._uncounted = 0.0  # the work on rates since the last look at the budget

    def rate(self, jobs: frozenset[int]) -> float:
        """At least the most that these jobs can pay together per unit of time."""
        if jobs not in self._known:
            self._known[jobs] = self._rate(jobs)
            self._uncounted += _PAIR_WORK * len(jobs) * len(self._problem.machines)
        return self._known[jobs]

    def search(self, cutoff: float, steps: int, budget: Budget) -> Tail:
        """Best first, so the bound holds even if the steps run out; the tail is then finished greedily."""
        tests, ticket = self._problem.stage2_times, count()
        # An entry stands for a child, its later siblings behind it: they are only pushed as they come up.
        heap: list[tuple[float, int, int, float, tuple[int, ...], list[tuple[float, int]]]]
        heap = [(0.0, 0, next(ticket), 0.0, (), [])]
        least_loss: dict[frozenset[int], float] = {}
        tail: tuple[int, ...] = ()
        enough = budget.work + _SEARCH_WORK
        while heap and steps > 0 and budget.work < enough:
            self._check(budget, 100 + len(self._jobs) * len(self._problem.machines) / 50)
            estimate, depth, _, loss, tail, siblings = heappop(heap)
            if siblings:
                value, job = siblings.pop()
                own = loss + (tests.item(job) - tests.item(tail[-1])) * (1 - self.rate(self._set(tail[:-1])))
                heappush(heap, (value, depth, next(ticket), own, (*tail[:-1], job), siblings))
            chosen = self._set(tail)
            if least_loss.get(chosen, inf) <= loss:
                continue
            least_loss[chosen] = loss
            steps -= 1
            jobs, ahead = self.children(chosen)
            if not len(jobs):
                return Tail(self._total + max(estimate, loss), tail)
            values = np.maximum(estimate, loss + ahead)
            order = np.lexsort((ahead, values))
            order = order[self._total + values[order] < cutoff][::-1]
            if children := list(zip(values[order].tolist(), jobs[order].tolist(), strict=True)):
                value, job = children.pop()
                own = loss + tests.item(job) * (1 - self.rate(chosen))
                heappush(heap, (value, depth - 1, next(ticket), own, (*tail, job), children))
        if not heap:
            return Tail(cutoff, ())
        return Tail(self._total + heap[0][0], self._finish(tail, budget))

    def children(self, chosen: frozenset[int]) -> tuple[Ints, Floats]:
        """Each job that could come before the chosen ones, and the least that is lost from it on."""
        unused = 1 - self.rate(chosen)
        jobs = self._jobs[~np.isin(self._jobs, list(chosen), kind="table")] if chosen else self._jobs
        if unused <= 1e-11 or not len(jobs):
            return jobs[:0], np.zeros(0)
        tests = self._problem.stage2_times[jobs]
        gains = self._best_rates[jobs]
        # A job adds at most its own best rate, and at best the shortest tests follow it.
        depth = min(len(jobs) - 1, len(self._problem.machines))
        later = tests[np.arange(depth) + (np.arange(len(jobs))[:, None] <= np.arange(depth))]
        still_unused = np.maximum(0, unused - gains[:, None] - gains.max() * np.arange(depth))
        return jobs, unused * tests + (later * still_unused).sum(axis=1)

    def _set(self, tail: tuple[int, ...]) -> frozenset[int]:
        return self._untested.union(tail)

    def _check(self, budget: Budget, work: float = 0.0) -> None:
        work, self._uncounted = work + self._uncounted, 0.0
        budget.check(work)

    def _finish(self, tail: tuple[int, ...], budget: Budget) -> tuple[int, ...]:
        """Any part of a tail is of use, and the bound is in hand, so a time-out only cuts it short."""
        tests = self._problem.stage2_times
        with suppress(OutOfTimeError), budget.phase(_FINISH_WORK):
            while len(tail) < 2 * len(self._problem.machines):
                chosen = self._set(tail)
                jobs, ahead = self.children(chosen)
                if not len(jobs):
                    break
                gains = {}
                for job in jobs[ahead.argsort(kind="stable")[:12]].tolist():
                    self._check(budget)
                    gains[job] = (self.rate(chosen | {job}) - self.rate(chosen)) / tests[job]
                tail = (*tail, max(gains, key=gains.__getitem__))
        return tail

    def _rate(self, jobs: frozenset[int]) -> float:
        if not jobs:
            return 0.0
        problem = self._problem
        for job in jobs.difference(self._candidates):
            weights = np.ceil(self._rates[job] * _RESOLUTION).astype(np.int64).tolist()
            self._candidates[job] = [Candidate(weight, job, problem.needs[job], job) for weight in weights]
        menus = [
            sorted((each for each in own if each.weight), reverse=True)
            for own in zip(*(self._candidates[job] for job in jobs), strict=True)
        ]
        ceiling = self._surrogate.most_paid_by.item(min(len(jobs), len(menus)))
        if problem.overlapping:
            choice, proved = pack(menus, problem.capacities, _PACKING_EFFORT)
            return min(ceiling, weight_of(choice) / _RESOLUTION) if proved else ceiling
        return min(ceiling, weight_of(assign(menus, problem.capacities)) / _RESOLUTION)
