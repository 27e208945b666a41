"""Times a list of whole jobs as `timeline` and `stage2` would, but fast and from any point of the list."""

from bisect import bisect_right, insort
from collections.abc import Callable
from heapq import heapreplace
from itertools import accumulate
from math import inf
from operator import add
from typing import NamedTuple

import numpy as np

from solver.model.budget import Budget
from solver.model.line import Window
from solver.problem.arrays import Problem
from solver.problem.supply import Supply
from solver.problem.uptime import Uptime
from solver.sequence.stage2 import first_to_finish
from solver.sequence.timeline import Timeline


class Trace(NamedTuple):
    ready: list[float]
    # When the machines and the units are free: before each stride of the list, and after the last.
    states: list[tuple[list[float], list[list[float]]]]


class Estimator:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._timeline = Timeline(problem)
        self._releases = problem.releases.tolist()
        self._edges: dict[tuple[int, tuple[int, ...]], list[float]] = {}
        self._has_downtime = len(problem.downtime_edges) > 0
        self._job_work = 0.55 if self._has_downtime else 0.35
        if problem.plain_stage2:
            each = 0.18
        elif len(set(problem.testers)) == 1:
            each = 0.4
        else:
            each = len(problem.testers)
        self._finish_work = each * len(problem.releases)
        self.stride = max(8, int(problem.size**0.5 * 1.5))
        self.empty = Trace(self._releases, [(self._timeline.machine_free, self._timeline.unit_free)])
        self.finish = _stage2_estimate(problem)

    def run(
        self, jobs: list[int], machine_of: list[int], durations: list[float], known: Trace, same: int
    ) -> Trace:
        """`known` is the trace of a list whose first `same` entries are these."""
        stride, releases, needs_of, timeline = (
            self.stride,
            self._releases,
            self._problem.needs,
            self._timeline,
        )
        ready, states = known.ready.copy(), known.states[: same // stride + 1]
        free, unit_free = states[-1]
        has_downtime, edges_of = self._has_downtime, self._edges
        detours = 0
        for begin in range(same - same % stride, len(jobs), stride):
            free = free.copy()
            timeline.unit_free = unit_free = [units.copy() for units in unit_free]
            for job in jobs[begin : begin + stride]:
                machine, needs = machine_of[job], needs_of[job]
                start = free[machine]
                if releases[job] > start:
                    start = releases[job]
                for resource in needs:
                    if unit_free[resource][0] > start:
                        start = unit_free[resource][0]
                end = start + durations[job]
                if has_downtime:
                    edges = edges_of.get((machine, needs)) or self._trouble(machine, needs)
                    at = bisect_right(edges, start)
                    if at & 1 or end > edges[at]:
                        spans = timeline.fit(job, machine, durations[job], start)
                        start, end = spans[0][0], spans[-1][1]
                        detours += 1
                for resource in needs:
                    units = unit_free[resource]
                    del units[bisect_right(units, start) - 1]
                    insort(units, end)
                free[machine] = ready[job] = end
            states.append((free, unit_free))
        self._budget.work += 10 + self._job_work * (len(jobs) - same) + self._finish_work + 5 * detours
        return Trace(ready, states)

    def _trouble(self, machine: int, needs: tuple[int, ...]) -> list[float]:
        """Alternating starts and ends of the times when the machine or one of the resources is short."""
        calendars = [self._problem.machines[machine], *(self._problem.resources[each] for each in needs)]
        union = Uptime.of(
            1, [Window(*span) for each in calendars for span in zip(each.starts, each.ends, strict=True)]
        )
        self._edges[machine, needs] = edges = [*sorted(union.starts + union.ends), inf]
        return edges


def _stage2_estimate(problem: Problem) -> Callable[[list[float]], float]:
    """From the ready times to the makespan. Testers that share a calendar count in its uptime."""
    tests = problem.stage2_times.tolist()
    longest_first = sorted((job for job, time in enumerate(tests) if time), key=lambda job: -tests[job])
    untested = [job for job in range(problem.size) if not tests[job]]
    testers = problem.testers
    clock = Supply.uptime(testers[:1])

    def with_own_calendars(ready: list[float]) -> float:
        free = [0.0] * len(testers)
        for job in sorted(longest_first, key=ready.__getitem__):
            tester, spans = first_to_finish(testers, free, ready[job], tests[job])
            free[tester] = spans[-1][1]
        return max(free + [ready[job] for job in untested])

    def with_one_calendar(ready: list[float]) -> float:
        order = sorted(longest_first, key=ready.__getitem__)
        if testers[0].starts:
            ready = clock.until(np.array(ready)).tolist()
        end = max([ready[job] for job in untested], default=0.0)
        if len(testers) == 1:
            order.reverse()
            tails = accumulate(map(tests.__getitem__, order))
            return max(end, max(map(add, map(ready.__getitem__, order), tails), default=0.0))
        free = [0.0] * len(testers)
        for job in order:
            heapreplace(free, (ready[job] if ready[job] > free[0] else free[0]) + tests[job])
        return max(end, *free)

    return with_one_calendar if len(set(testers)) == 1 else with_own_calendars
