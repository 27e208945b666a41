"""Branch and bound over the first and the last jobs of the stage-2 order, for one tester with no downtime.

A node fixes a head and a tail. Its bound is the fixed-order LP with the jobs between them all due when the
shortest of their tests would have to start last, which no order of theirs can beat. Every order belongs to
exactly one open node, so the least of their bounds holds for all schedules.
"""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.tail_search import TailSearch
from solver.budget import Budget
from solver.limits import slack
from solver.search.fixed_order import SMALL, try_order, waiting_floor
from solver.search.incumbent import Incumbent
from solver.stage1.shortest import Shortest
from solver.stage2 import pack_right

_MOST_OPEN = 100_000  # nodes; beyond it the worse half is given up, and only its bound is kept


@dataclass(order=True)
class _Node:
    key: tuple[float, int, float, int]
    bound: float = field(compare=False)
    head: tuple[int, ...] = field(compare=False)
    tail: tuple[int, ...] = field(compare=False)  # the last job first
    solved: bool = field(compare=False, default=False)


class Branching:
    def __init__(self, best: Incumbent, good_tail: tuple[int, ...]) -> None:
        self._best, self._problem, self._surrogate = best, best.problem, best.relaxation.surrogate
        self._good_tail = good_tail
        problem = best.problem
        self._tests, self._arrivals = problem.stage2_times, best.relaxation.arrivals
        self._tested = np.flatnonzero(self._tests)
        self._tail_search = TailSearch(self._surrogate)
        self._ticket = count()
        self._expanded = 0
        self._any_unbroken = bool(problem.unbroken.any())
        # Swapping two identical jobs changes nothing, so only one of them is tried in each place.
        kinds: dict[object, int] = {}
        self._twin = np.array(
            [
                kinds.setdefault(
                    (
                        test,
                        release,
                        job < problem.size and (problem.times[job].tobytes(), problem.needs[job]),
                    ),
                    job,
                )
                for job, (test, release) in enumerate(zip(self._tests, problem.releases, strict=True))
            ]
        )
        # A job that is ready at 0 loses nothing by being tested first.
        ready = tuple(self._tested[self._arrivals[self._tested] == 0].tolist())
        self._open: list[_Node] = []
        self._stuck = np.inf  # the least bound of the nodes that were given up
        self._push(_Node((0.0, 0, 0.0, 0), best.bound.value, ready, (), solved=True))

    @property
    def exhausted(self) -> bool:
        """Where jobs are unbroken, an order's LP may be out of reach: no node can then raise the bound."""
        return not self._open or (
            self._any_unbroken and self._stuck <= self._open[0].key[0] + slack(self._open[0].key[0])
        )

    def run(self, budget: Budget) -> None:
        best = self._best
        while not self.exhausted and not best.proved:
            node = self._open[0]
            children = []
            if node.bound < best.cutoff:
                budget.check(300 + 3 * len(self._tested))
                children = self._expand(node, budget) if node.solved else self._solve(node, budget)
            # Only now, so that a time-out leaves the node open.
            heappop(self._open)
            for child in children:
                self._push(child)
            if len(self._open) > _MOST_OPEN:
                self._open.sort()
                self._stuck = min(self._stuck, self._open[_MOST_OPEN // 2].key[0])
                del self._open[_MOST_OPEN // 2 :]
            best.prove(min(self._stuck, self._open[0].key[0] if self._open else np.inf))

    def _push(self, node: _Node) -> None:
        if node.bound < self._best.cutoff:
            known = self._best.bound.value
            level = known if node.bound <= known + slack(known) else node.bound
            node.key = (level, -len(node.head) - len(node.tail), node.key[2], next(self._ticket))
            heappush(self._open, node)

    def _middle(self, node: _Node) -> Ints:
        return np.setdiff1d(self._tested, [*node.head, *node.tail], assume_unique=True)

    def _solve(self, node: _Node, budget: Budget) -> list[_Node]:
        problem, middle = self._problem, self._middle(node)
        tails = pack_right(problem, [*node.head, *middle.tolist(), *reversed(node.tail)], node.bound)[0]
        if len(middle):
            tails[middle] = self._tests[list(node.tail)].sum() + self._tests[middle].min()
        root = self._best.relaxation.allocation
        floor = max(node.bound, waiting_floor(problem, tails))
        lp = Shortest(problem, tails[: problem.size], budget, floor=floor, guide=root.guide if root else None)
        if problem.overlapping and problem.size <= SMALL:
            lp.solve(cutoff=self._best.cutoff)
        else:
            lp.relax(cutoff=self._best.cutoff)
        return [_Node(node.key, max(floor, lp.bound), node.head, node.tail, solved=True)]

    def _expand(self, node: _Node, budget: Budget) -> list[_Node]:
        middle = self._middle(node)
        self._expanded += 1
        if len(middle) <= 1 or self._expanded <= 8 or self._expanded % 4 == 0:
            self._complete(node, middle, budget)
        if node.bound >= self._best.cutoff:
            return []
        if len(middle) <= 1:
            self._stuck = min(self._stuck, max(node.bound, self._solve(node, budget)[0].bound))
            return []
        distinct = np.unique(self._twin[middle], return_index=True)[1]
        jobs = middle[distinct]
        first, last = self._first_bounds(node, middle)[distinct], self._last_bounds(node, middle)[distinct]
        cutoff = self._best.cutoff
        room = [np.maximum(0, cutoff - np.maximum(node.bound, each)).sum() for each in (first, last)]
        feed = self._tests[jobs] / np.maximum(self._arrivals[jobs], 1e-9)
        if room[0] <= room[1]:
            return [
                _Node((0.0, 0, -rank, 0), max(node.bound, bound), (*node.head, job), node.tail)
                for job, bound, rank in zip(jobs.tolist(), first.tolist(), feed.tolist(), strict=True)
            ]
        return [
            _Node((0.0, 0, bound, 0), max(node.bound, bound), node.head, (*node.tail, job))
            for job, bound in zip(jobs.tolist(), last.tolist(), strict=True)
        ]

    def _first_bounds(self, node: _Node, middle: Ints) -> Floats:
        """For each job as the next of the head: it and one more must arrive before the rest is tested."""
        tests, arrivals = self._tests[middle], self._arrivals[middle]
        costs, paid = self._surrogate.costs[middle], self._surrogate.costs[list(node.head)].sum()
        rest = tests.sum() + self._tests[list(node.tail)].sum()
        second = np.maximum(_least_of_the_others(arrivals), paid + costs + _least_of_the_others(costs))
        bounds: Floats = rest + np.maximum(np.maximum(arrivals, paid + costs), second - tests)
        return bounds

    def _last_bounds(self, node: _Node, middle: Ints) -> Floats:
        """For each job as the next of the tail: the surrogate's time, and what the tail loses of it."""
        search, costs = self._tail_search, self._surrogate.costs
        chosen = frozenset(np.flatnonzero((self._tests == 0) & (costs > 0)).tolist())
        bounds = np.full(len(self._tests), costs.sum())
        for job in node.tail:
            bounds += self._tests[job] * (1 - search.rate(chosen))
            chosen = chosen | {job} if costs[job] else chosen
        free = costs == 0
        bounds[free] += self._tests[free] * (1 - search.rate(chosen))
        jobs, ahead = search.children(chosen)
        bounds[jobs] += ahead
        tested_after = self._tests[list(node.tail)].sum() + self._tests[middle]
        paid_before = costs[middle].sum() + costs[list(node.head)].sum()
        result: Floats = np.maximum(
            bounds[middle], np.maximum(self._arrivals[middle], paid_before) + tested_after
        )
        return result

    def _complete(self, node: _Node, middle: Ints, budget: Budget) -> None:
        """Tries one whole order that agrees with the node."""
        tail = [
            *node.tail,
            *(job for job in self._good_tail if job not in node.head and job not in node.tail),
        ]
        rest = np.setdiff1d(middle, tail)
        head = list(node.head)
        order = _feed_order(self._best, head, rest, node.bound)
        try_order(self._best, [*head, *order, *reversed(tail)], len(head), len(tail), budget)


def _feed_order(best: Incumbent, head: list[int], jobs: Ints, target: float) -> list[int]:
    """Most test time for the stage-1 time first, but no job before it can have arrived."""
    problem, arrivals, surrogate = best.problem, best.relaxation.arrivals, best.relaxation.surrogate
    tests = problem.stage2_times
    work = surrogate.costs + (arrivals - problem.releases) / len(problem.machines)
    waiting: list[int] = jobs[np.argsort(work[jobs] / tests[jobs], kind="stable")].tolist()
    half = len(waiting) // 2
    waiting[half:] = sorted(waiting[half:], key=lambda job: -tests[job])
    now = target - tests.sum() + tests[head].sum()
    paid = surrogate.costs[head].sum()
    latest = arrivals.max()
    order = []
    while waiting and now < latest:
        earliest = np.maximum(arrivals[waiting], paid + surrogate.costs[waiting])
        job = waiting.pop(int(np.maximum(earliest, now + slack(now)).argmin()))
        order.append(job)
        paid += surrogate.costs[job]
        now = max(now, arrivals[job]) + tests[job]
    return order + waiting


def _least_of_the_others(values: Floats) -> Floats:
    least, second = np.partition(values, 1)[:2]
    others: Floats = np.where(values == least, second, least)
    return others
