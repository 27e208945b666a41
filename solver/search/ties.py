"""Breaks ties, window by window: less set-up time, then fewer stays, then the urgent jobs first.

A window's new order is kept only if the whole plan is then no worse.
"""

from math import inf

import numpy as np

from solver.bounds.incumbent import Incumbent, Roughness
from solver.model.budget import Budget
from solver.model.limits import no_later
from solver.model.numeric import Ints, Records, sums
from solver.problem.arrays import Problem
from solver.problem.plan import Plan
from solver.search.annealer.state import BEST, Weights
from solver.search.construction import Construction
from solver.search.cooling import Chain, cool, steering_of
from solver.search.landscape import Landscape
from solver.search.prices import Prices
from solver.search.random_state import random_state_for
from solver.search.sweep import Sweep
from solver.search.tuning import TIE_BREAKING
from solver.search.window import Surroundings, best_entries, search_of

_WINDOW_WORK = 1000, 1.0, 0.3  # fixed, for each entry in it, and for each in the whole list
_PATIENCES = (0.3, 1.0, 6.0)
_DISPATCHING_SHARE = 0.2
_NEVER = 100.0  # for each job: the weight of what must not suffer while the ends are sought
_LESSER = 0.1  # the weight of set-ups and stays beside that
# While set-ups are sought: the weights of the aims and of the ends beside them, and the first temperature.
_AIMS, _ENDS, _SETUP_HEAT = 3.0, 0.01, 0.4


def has_much_to_choose(problem: Problem) -> bool:
    """Whether plans that tie can differ in more than the order of jobs that are all alike."""
    return bool(len(problem.setups.same) or problem.releases.any() or np.ptp(problem.urgencies) > 0)


class Ties:
    def __init__(self, best: Incumbent, landscape: Landscape, seed: int) -> None:
        self._best, self._landscape, self._seed, self._problem = best, landscape, seed, best.problem
        self._prices, self._coolings = Prices.even(best.problem), 0
        self._plan = best.plan  # of the sweep under way
        self._is_careful = False  # whether a window must leave all that is behind it in its place

    def break_them(self, budget: Budget) -> None:
        """Over the budget's phase."""
        problem = self._problem
        # Stays are joined more easily where the later operations follow by themselves.
        passes = [(None if problem.one_stay.all() else self._landscape.levels, False)]
        if has_much_to_choose(problem):
            self._prices = self._landscape.prices(budget)
            with budget.phase(_DISPATCHING_SHARE * budget.work_left, _DISPATCHING_SHARE):
                self._dispatch(budget)
            views = [None] if self._landscape.levels is None else [self._landscape.levels, None]
            aims = [True, False] if self._best.plan.setup_time else [False]
            passes = [(levels, seeks_setups) for seeks_setups in aims for levels in views]
        for done, (levels, seeks_setups) in enumerate(passes):
            share = 1 / (len(passes) - done)
            with budget.phase(share * budget.work_left, share):
                self._sweep(levels, seeks_setups, budget)

    def _dispatch(self, budget: Budget) -> None:
        """A sweep brings a job forward by one window at most, but this by any distance."""
        problem, construction = self._problem, Construction(self._problem)
        work = sums(problem.last_of_job, problem.fastest)[problem.last_of_job]
        for patience in _PATIENCES:
            budget.check(construction.work)
            if (listed := construction.in_order(work / problem.urgencies, patience)).stuck is None:
                self._best.offer(listed.plan())

    def _sweep(self, levels: Ints | None, seeks_setups: bool, budget: Budget) -> None:
        problem, landscape = self._problem, self._landscape
        prices = self._prices.machines
        is_whole = np.zeros(problem.size, dtype=bool) if levels is None else levels > 0
        kept = landscape.list_of(self._best.plan, is_whole)
        if len(kept.entries) == len(problem.fixed) or kept.stuck is not None:
            return
        sweep = Sweep(kept, landscape, prices, levels, budget.work_ahead, splits=True, breaks_ties=True)
        self._plan = kept.plan()
        try:
            while True:
                windows = sweep.windows_left
                with budget.phase(budget.work_left / windows, 1 / windows):
                    self._anneal(sweep, seeks_setups, budget)
                if windows == 1:
                    return
                sweep.advance()
        finally:
            self._best.offer(self._plan)

    def _fenced(self, sweep: Sweep) -> Surroundings:
        """With the times at which the work behind the window needs its jobs and, if careful, its machines."""
        problem, around, listed = self._problem, sweep.around, sweep.with_window(sweep.window)
        stop, timing = len(listed.entries) - sweep.entries_behind, listed.timing
        behind, starts = listed.entries[stop:], timing.starts[stop:]
        needed = np.full(problem.size, inf)
        np.minimum.at(needed, behind["operation"], starts)
        deadlines = np.maximum(problem.dues, timing.operation_ends)
        np.minimum.at(deadlines, problem.links, needed[problem.linked_to] - problem.waits[problem.links])
        weights = np.maximum(around.weights, self._landscape.typical.weight)
        if not self._is_careful:
            return around._replace(deadlines=np.maximum(deadlines, around.deadlines), weights=weights)
        machines, firsts = np.unique(problem.pairs.machine[behind["pair"]], return_index=True)
        awaited, limits = np.full(len(problem.machines), -1), np.full(len(problem.machines), inf)
        awaited[machines], limits[machines] = behind["operation"][firsts], starts[firsts]
        return around._replace(deadlines=deadlines, weights=weights, limits=(awaited, limits))

    def _anneal(self, sweep: Sweep, seeks_setups: bool, budget: Budget) -> None:
        problem, landscape, typical, entries = (
            self._problem,
            self._landscape,
            self._landscape.typical,
            sweep.window,
        )
        budget.check(_WINDOW_WORK[0] + _WINDOW_WORK[1] * len(entries) + _WINDOW_WORK[2] * problem.size)
        around = self._fenced(sweep) if sweep.entries_behind else sweep.around
        if around.levels is not None and around.levels[entries["operation"]].all():
            return
        search = search_of(problem, entries, around)
        urgencies = search.nodes["urgency"][search.nodes["urgency"] > 0]
        weights = self._weights(float(urgencies.sum()), seeks_setups, is_fenced=around.limits is not None)
        scale = typical.time * (1 if seeks_setups else float(np.median(urgencies)))
        hot = max(_SETUP_HEAT * typical.setup * seeks_setups, TIE_BREAKING.hot * scale)
        steering = steering_of(landscape, search, TIE_BREAKING, self._prices, weights, scale)
        self._coolings += 1
        chain = Chain.afresh(
            landscape.data, search, steering, weights, random_state_for((self._seed, self._coolings))
        )
        if chain.search.scores["makespan"][BEST] < inf:
            try:
                cool([chain], hot, TIE_BREAKING.cold * scale, budget, lambda: True, guarded=False)
            finally:
                self._adopt(sweep, best_entries(chain.search))

    def _adopt(self, sweep: Sweep, entries: Records) -> None:
        tried = sweep.with_window(entries).plan()
        if sweep.is_whole or _is_no_worse(tried, self._plan):
            self._plan = tried
            sweep.put(entries)
        else:
            self._is_careful = True

    def _weights(self, urgency: float, seeks_setups: bool, *, is_fenced: bool) -> Weights:
        """`urgency` is that of all the window's jobs. Weights only steer; the best list is ranked exactly."""
        problem, typical, makespan = self._problem, self._landscape.typical, self._best.plan.makespan
        aims, lesser = (_AIMS, 1.0) if seeks_setups else (_NEVER * urgency, _LESSER * _NEVER * urgency)
        return Weights(
            tardiness_first=problem.objective == "tardiness",
            move_cost=problem.replan.move_cost if problem.replan else 0.0,
            tardiness=aims / typical.weight * (problem.has_dues or is_fenced),
            makespan=aims,
            ends=_ENDS / urgency if seeks_setups else 1.0,
            setups=lesser * bool(len(problem.setups.same)),
            change=aims * typical.time * bool(problem.replan),
            stay=lesser * typical.time,
            enough_makespan=makespan,
            least_makespan=makespan,
        )


def _is_no_worse(plan: Plan, other: Plan) -> bool:
    figures = zip((plan.pin_delay, *plan.aims), (other.pin_delay, *other.aims), strict=True)
    if not plan.fits or not all(no_later(own, its) for own, its in figures):
        return False
    return (plan.moves, Roughness.of(plan)) <= (other.moves, Roughness.of(other))
