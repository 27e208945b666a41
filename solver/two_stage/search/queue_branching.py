"""Branch and bound over each tester's last jobs, for several testers or one with downtime.

A node fixes the last jobs of each tester, pushed to the right. Any other job is due when its test would have
to start if it came next. No schedule of the node has later deadlines, so step 1 with them is a bound.

The tester with the least work is extended. Among testers that share a calendar it loses nothing by taking
the next job, as in list scheduling. Otherwise it may also be closed, and take no more.
"""

from bisect import bisect_right
from math import inf
from typing import NamedTuple

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import no_later, slack
from solver.model.numeric import Floats
from solver.two_stage.search.fixed_order import offer_plans, order_lp
from solver.two_stage.search.tree import Child, Tree
from solver.two_stage.standing import Standing

_MOST_RANGES = 8  # of makespans, tried for one node; the bound so far holds when they run out


class _Queues(NamedTuple):
    jobs: tuple[tuple[int, ...], ...]  # for each tester, the last first
    closed: frozenset[int]


class QueueBranching(Tree[_Queues]):
    def __init__(self, best: Standing) -> None:
        testers = best.problem.testers
        self._tests: list[float] = best.problem.stage2_times.tolist()
        self._alike = len(set(testers)) == 1
        super().__init__(best, _Queues(((),) * len(testers), frozenset()))

    def _bound(self, choice: _Queues, known: float, budget: Budget) -> float:
        best = self._best
        for _ in range(_MOST_RANGES):
            # While every tester is down, a longer makespan moves no test: look at the end of that first.
            resumes = min(tester.uptime_from(known)[0] for tester in self._problem.testers)
            if resumes > known and not no_later(self._least_makespan(choice, resumes, budget)[0], resumes):
                known = resumes
            if known >= best.cutoff:
                break
            known, settled = self._least_makespan(choice, known, budget)
            if settled:
                break
        return known

    def _least_makespan(self, choice: _Queues, floor: float, budget: Budget) -> tuple[float, bool]:
        """A bound from `floor` up, and whether the deadlines there are those that the LP was given."""
        tails, reach = self._tails(choice, floor)
        lp = order_lp(self._best, tails, floor, budget)
        bound = min(floor + reach, lp.prove(min(self._best.cutoff, floor + reach)))
        return bound, bool(abs(self._tails(choice, bound)[0] - tails).max() <= slack(bound))

    def _tails(self, choice: _Queues, makespan: float) -> tuple[Floats, float]:
        """How long before the makespan each job is due, and how much it can grow before any of that shrinks.

        A test's start moves no faster than the makespan until it reaches downtime and jumps past it.
        """
        starts, reach = np.where(self._problem.stage2_times > 0, -inf, makespan), inf
        waiting = self._waiting(choice)
        for number, (tester, jobs) in enumerate(zip(self._problem.testers, choice.jobs, strict=True)):
            end, own = makespan, {}
            for job in jobs:
                own[job] = end = tester.latest_start(end, self._tests[job])
            if number not in choice.closed:
                own |= {job: tester.latest_start(end, self._tests[job]) for job in waiting}
            for job, start in own.items():
                starts[job] = max(starts[job], start)
                if (window := bisect_right(tester.starts, start)) < len(tester.starts):
                    reach = min(reach, tester.starts[window] - start)
        return makespan - starts, reach

    def _waiting(self, choice: _Queues) -> list[int]:
        placed = {job for jobs in choice.jobs for job in jobs}
        return [job for job, time in enumerate(self._tests) if time and job not in placed]

    def _branch(self, choice: _Queues, bound: float, budget: Budget) -> list[Child[_Queues]] | None:
        best, waiting = self._best, self._waiting(choice)
        if not self._any_unbroken:
            self._build(choice, bound, budget)
        if not waiting:
            return None
        open_testers = [number for number in range(len(choice.jobs)) if number not in choice.closed]
        number = min(open_testers, key=lambda each: sum(self._tests[job] for job in choice.jobs[each]))
        own, children = choice.jobs[number], []
        # Testers that are alike take their last jobs in the order of the jobs' numbers.
        after = choice.jobs[number - 1][0] if self._alike and number and not own else -1
        for job in waiting:
            if job > after:
                jobs = (*choice.jobs[:number], (*own, job), *choice.jobs[number + 1 :])
                rank = self._tests[job] - best.relaxation.arrivals.item(job)
                children.append(Child(choice._replace(jobs=jobs), bound, rank))
        if not self._alike and len(open_testers) > 1:
            children.append(Child(choice._replace(closed=choice.closed | {number}), bound, inf))
        return children

    def _build(self, choice: _Queues, bound: float, budget: Budget) -> None:
        best, tails = self._best, self._tails(choice, bound)[0]
        if allocation := order_lp(best, tails, bound, budget).solve(cutoff=best.cutoff):
            tester_of = {job: number for number, jobs in enumerate(choice.jobs) for job in jobs}
            given = None if self._waiting(choice) else [tester_of.get(job, 0) for job in range(len(tails))]
            offer_plans(best, allocation, tails, given, budget)
