"""Branch and bound over the first and the last jobs of the stage-2 order, for one tester with no downtime.

A node fixes a head and a tail. Its bound is the fixed-order LP with the jobs between them all due when the
shortest of their tests would have to start last, which no order of theirs can beat.
"""

from typing import NamedTuple

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Floats, Ints
from solver.two_stage.bounds.tail_search import TailSearch
from solver.two_stage.search.fixed_order import SMALL, order_lp, try_order
from solver.two_stage.search.tree import Child, Tree
from solver.two_stage.search.twins import first_twins
from solver.two_stage.standing import Standing
from solver.two_stage.testers import pack_right


class _Ends(NamedTuple):
    head: tuple[int, ...]
    tail: tuple[int, ...]  # the last job first


class Branching(Tree[_Ends]):
    def __init__(self, best: Standing, good_tail: tuple[int, ...]) -> None:
        problem = best.problem
        self._surrogate, self._good_tail = best.relaxation.surrogate, good_tail
        self._tests, self._arrivals = problem.stage2_times, best.relaxation.arrivals
        self._tested = np.flatnonzero(self._tests)
        self._tail_search = TailSearch(self._surrogate)
        self._expanded = 0
        self._twin = first_twins(problem)
        # A job that is ready at 0 loses nothing by being tested first.
        ready = tuple(self._tested[self._arrivals[self._tested] == 0].tolist())
        super().__init__(best, _Ends(ready, ()))

    def _middle(self, node: _Ends) -> Ints:
        return np.setdiff1d(self._tested, [*node.head, *node.tail], assume_unique=True)

    def _bound(self, choice: _Ends, known: float, budget: Budget) -> float:
        problem, middle = self._problem, self._middle(choice)
        tails = pack_right(problem, [*choice.head, *middle.tolist(), *reversed(choice.tail)], known)[0]
        if len(middle):
            tails[middle] = self._tests[list(choice.tail)].sum() + self._tests[middle].min()
        lp = order_lp(self._best, tails, known, budget)
        return lp.prove(self._best.cutoff, exact=problem.size <= SMALL)

    def _branch(self, choice: _Ends, bound: float, budget: Budget) -> list[Child[_Ends]] | None:
        middle = self._middle(choice)
        self._expanded += 1
        if len(middle) <= 1 or self._expanded <= 8 or self._expanded % 4 == 0:
            self._complete(choice, middle, bound, budget)
        cutoff = self._best.cutoff
        if len(middle) <= 1 or bound >= cutoff:
            return None
        distinct = np.unique(self._twin[middle], return_index=True)[1]
        jobs = middle[distinct]
        first, last = (
            self._first_bounds(choice, middle)[distinct],
            self._last_bounds(choice, middle)[distinct],
        )
        room = [np.maximum(0, cutoff - np.maximum(bound, each)).sum() for each in (first, last)]
        feed = self._tests[jobs] / np.maximum(self._arrivals[jobs], 1e-9)
        if room[0] <= room[1]:
            return [
                Child(_Ends((*choice.head, job), choice.tail), own, -rank)
                for job, own, rank in zip(jobs.tolist(), first.tolist(), feed.tolist(), strict=True)
            ]
        return [
            Child(_Ends(choice.head, (*choice.tail, job)), own, own)
            for job, own in zip(jobs.tolist(), last.tolist(), strict=True)
        ]

    def _first_bounds(self, node: _Ends, middle: Ints) -> Floats:
        """For each job as the next of the head: it and one more must arrive before the rest is tested."""
        tests, arrivals = self._tests[middle], self._arrivals[middle]
        costs, paid = self._surrogate.costs[middle], self._surrogate.costs[list(node.head)].sum()
        rest = tests.sum() + self._tests[list(node.tail)].sum()
        second = np.maximum(_least_of_the_others(arrivals), paid + costs + _least_of_the_others(costs))
        bounds: Floats = rest + np.maximum(np.maximum(arrivals, paid + costs), second - tests)
        return bounds

    def _last_bounds(self, node: _Ends, middle: Ints) -> Floats:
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

    def _complete(self, node: _Ends, middle: Ints, bound: float, budget: Budget) -> None:
        """Tries one whole order that agrees with the node."""
        tail = [
            *node.tail,
            *(job for job in self._good_tail if job not in node.head and job not in node.tail),
        ]
        rest = np.setdiff1d(middle, tail)
        head = list(node.head)
        order = _feed_order(self._best, head, rest, bound, budget)
        try_order(self._best, [*head, *order, *reversed(tail)], len(head), len(tail), budget)


def _feed_order(best: Standing, head: list[int], jobs: Ints, target: float, budget: Budget) -> list[int]:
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
        budget.check(10 + len(waiting) / 10)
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
