"""Simulated annealing of the best plan: whole where that is affordable, and else window by window."""

import logging
from math import inf

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.limits import no_later
from solver.model.numeric import Records
from solver.search.annealer.state import NOW, TALLY, Weights
from solver.search.cooling import Chain, cool, steering_of
from solver.search.goal import Goal
from solver.search.landscape import Landscape
from solver.search.moves.proposing import Moves
from solver.search.offering import Aims, Offers
from solver.search.random_state import random_state_for
from solver.search.spare_cores import spare_cores
from solver.search.sweep import Sweep
from solver.search.tuning import TIE_BREAKING
from solver.search.window import best_entries, search_of

log = logging.getLogger(__name__)

_HEATS = (1.0, 1.0, 2.0, 0.4)  # by round
_JUDGING = 2  # a window is judged on the whole plan if it gets this many times the work of that
_WINDOW_WORK = 2500, 2.0  # fixed, and for each node


class Annealing:
    def __init__(
        self,
        best: Incumbent,
        landscape: Landscape,
        seed: int,
        *,
        job_order: bool = False,
        splits: bool = True,
        heat: float = 1.0,
    ) -> None:
        self._best, self._landscape, self._seed, self._splits, self._heat = (
            best,
            landscape,
            seed,
            splits,
            heat,
        )
        self._problem, self._levels = landscape.problem, landscape.levels if job_order else None
        self._offers = Offers(best, landscape.simplified)
        self._round = self._chains = 0
        self._longest = 0.0  # seconds of one cooling
        self.tallies = np.zeros(len(Moves._fields), TALLY)

    def run(self, budget: Budget) -> bool:
        """Cools down over the budget's phase. Returns early if nothing can move, and says so."""
        heat, began = self._heat * _HEATS[self._round % len(_HEATS)], budget.elapsed
        if budget.open_ended and self._longest:
            # A short cooling must not undo what a long one has found.
            heat *= min(1.0, budget.left / self._longest) ** 0.5
        self._round += 1
        try:
            while not self._best.done:
                if not self._sweep(heat, budget):
                    return True
                budget.check()
            return False
        finally:
            self._longest = max(self._longest, budget.elapsed - began)
            self._report()

    def _report(self) -> None:
        for name, tally in zip(Moves._fields, self.tallies.tolist(), strict=True):
            if any(tally):
                log.debug("%s: work %.3g, gain %.3g, %d proposed, %d timed, %d accepted", name, *tally)

    def _seeks_tardiness(self) -> bool:
        """The first aim is sought until it is met, and then the second."""
        best = self._best
        return best.plan.tardiness > 0 and (best.problem.objective == "tardiness") != best.first_aim_met

    def _sweep(self, heat: float, budget: Budget) -> bool:
        """Returns whether there was anything to move. It ends early if the aim that it seeks is met."""
        problem, landscape, late = self._problem, self._landscape, self._seeks_tardiness()
        prices = landscape.prices(budget)
        budget.check(self._offers.work)
        is_whole = np.full(problem.size, not self._splits) | (self._levels is not None and self._levels > 0)
        start = landscape.list_of(self._best.plan, is_whole)
        if len(start.entries) == len(problem.fixed) or start.stuck is not None:
            return False
        sweep = Sweep(
            start,
            landscape,
            prices.machines,
            self._levels,
            budget.work_ahead,
            splits=self._splits,
            breaks_ties=False,
        )
        makespan = float((start.timing.operation_ends + problem.tails)[problem.is_work].max(initial=0))
        goal = Goal(problem, landscape.typical, late, heat, sweep.is_whole, makespan)
        is_judged = (
            not sweep.is_whole and budget.work_ahead > _JUDGING * self._offers.work * sweep.windows_left
        )
        aims = self._offers.offer(start) if is_judged else (inf, inf)
        try:
            while True:
                windows, before = sweep.windows_left, sweep.window.copy()
                with budget.phase(budget.work_left / windows, 1 / windows):
                    self._anneal(sweep, goal, budget)
                if is_judged:
                    aims = self._judge(sweep, goal, before, aims, budget)
                if windows == 1 or not self._is_wanted(goal):
                    return True
                sweep.advance()
        finally:
            self._offers.offer(sweep.with_window(sweep.window))

    def _judge(self, sweep: Sweep, goal: Goal, before: Records, aims: Aims, budget: Budget) -> Aims:
        """A window knows little of what it does to the rest, so it is put back if the plan has suffered."""
        budget.work += self._offers.work
        found = self._offers.offer(sweep.with_window(sweep.window))
        counted = 1 if goal.seeks_tardiness == (self._problem.objective == "tardiness") else 2
        if all(map(no_later, found[:counted], aims)):
            return found
        sweep.put(before)
        return aims

    def _is_wanted(self, goal: Goal) -> bool:
        return not self._best.done and self._seeks_tardiness() == goal.seeks_tardiness

    def _anneal(self, sweep: Sweep, goal: Goal, budget: Budget) -> None:
        problem, landscape, entries = self._problem, self._landscape, sweep.window
        budget.check(_WINDOW_WORK[0] + _WINDOW_WORK[1] * len(entries))
        if self._levels is not None and self._levels[entries["operation"]].all():
            return
        search, prices = search_of(problem, entries, sweep.around), landscape.prices(budget)
        steering = steering_of(landscape, search, TIE_BREAKING, prices, Weights(), 0.0)
        Chain(landscape.data, search, steering, Weights(), random_state_for(0)).step(0, 0)
        if search.scores["makespan"][NOW] == inf:
            return
        setting = goal.setting(search, sweep.pressure, budget.work_ahead)
        steering = steering_of(landscape, search, setting.tuning, prices, setting.weights, setting.scale)
        chains = []
        for _ in range(1 + spare_cores() * budget.open_ended):
            self._chains += 1
            chains.append(
                Chain.afresh(
                    landscape.data,
                    search,
                    steering,
                    setting.weights,
                    random_state_for((self._seed, self._chains)),
                )
            )
        self._offers.begin(chains[0].best_aims)

        def goes_on() -> bool:
            if goal.is_whole and self._offers.is_due(chains[0].best_aims, budget):
                self._offers.offer(sweep.with_window(best_entries(chains[0].search)))
            return self._is_wanted(goal)

        try:
            cool(chains, setting.hot, setting.cold, budget, goes_on, guarded=setting.is_guarded)
        finally:
            sweep.put(best_entries(min(chains, key=lambda chain: chain.best_aims).search))
            for name in TALLY.names or ():
                self.tallies[name] += chains[0].search.tallies[name]
