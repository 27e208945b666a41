"""Drives the annealer over a plan: whole where that is affordable, and else window by window."""

import logging
from collections.abc import Callable
from functools import partial
from math import ceil, inf

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.numeric import Floats, Records
from solver.search import tuning as tunings
from solver.search.annealer.state import FLOW_LINE, INDEPENDENT, NOW, TALLY, Weights
from solver.search.cooling import Chain, cool, steering_of
from solver.search.landscape import Landscape
from solver.search.moves.proposing import Moves
from solver.search.prices import Prices
from solver.search.random_state import random_state_for
from solver.search.spare_cores import spare_cores
from solver.search.tuning import View
from solver.search.window import Surroundings, best_entries, search_of
from solver.timing.earliest import heads_from
from solver.timing.kernel_data import kernel_data_of
from solver.timing.list_timing import time_entries
from solver.timing.operation_list import OperationList
from solver.timing.placing import LOGGED

log = logging.getLogger(__name__)

_HEATS = (1.0, 1.0, 2.0, 0.4)  # by round
_TIE_BREAK = 1e-3
_CLUTTER = 1.0  # of the first temperature, for each stay: there are many more ways to split than to join
_NEVER = 100.0  # for each operation: the weight of an aim that must not suffer
_OFFER_WORK, _OFFERS_APART = (1500, 3), 40  # fixed and for each operation; and how much more lies between two
_WINDOW_WORK = 2500, 1.0  # fixed, and for each node
_LEAST_WINDOW, _WORK_PER_SQUARE = 200, 6.0  # nodes; and a window gets this work for each pair of its nodes
_LONGEST_QUEUE = 200  # slots, where queues are independent
_OVERLAP = 0.5
_QUEUEING = 0.5  # the share of a job's present waiting that its deadlines at a window's edge allow for
_NEARLY_LATE = 2.0  # typical operations of slack, at which a job counts as late by a third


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
        self._simplified, self._typical = landscape.simplified, landscape.typical
        self._problem = problem = landscape.simplified.problem
        self._levels = landscape.levels if job_order else None
        self._aims = Weights(
            problem.objective == "tardiness", problem.replan.move_cost if problem.replan else 0.0
        )
        self._prices: Prices | None = None
        self._round = self._chains = 0
        self._longest = 0.0  # seconds of one cooling
        self.tallies = np.zeros(len(Moves._fields), TALLY)

    def run(self, budget: Budget) -> None:
        """Cools down over the budget's phase, from the best plan."""
        heat, began = self._heat * _HEATS[self._round % len(_HEATS)], budget.elapsed
        if budget.open_ended and self._longest:
            # A short cooling cannot afford to melt what a long one has found.
            heat *= min(1.0, budget.left / self._longest) ** 0.5
        self._round += 1
        try:
            while not self._best.done and self._sweep(heat, budget, breaks_ties=False):
                budget.check()
        finally:
            self._longest = max(self._longest, budget.elapsed - began)
            self._report()

    def break_ties(self, budget: Budget) -> None:
        """Saves set-ups and lets jobs end earlier where neither aim suffers, and nothing is moved or split."""
        self._sweep(1.0, budget, breaks_ties=True)

    def _report(self) -> None:
        for name, (work, gain, proposed, timed, accepted) in zip(
            Moves._fields, self.tallies.tolist(), strict=True
        ):
            if proposed:
                log.debug(
                    "%s: work %.3g, gain %.3g, %d proposed, %d timed, %d accepted",
                    name,
                    work,
                    gain,
                    proposed,
                    timed,
                    accepted,
                )

    def _seeks_tardiness(self) -> bool:
        """The first aim is sought until it is met, and then the second."""
        return self._best.plan.tardiness > 0 and self._aims.tardiness_first != self._best.first_aim_met

    def _start(self) -> OperationList:
        listed = self._simplified.narrow(OperationList.of_plan(self._best.plan))
        entries, problem = listed.entries, self._problem
        is_whole = np.full(len(entries), not self._splits)
        if self._levels is not None:
            is_whole |= self._levels[entries["operation"]] > 0
        is_whole &= ~np.isin(entries["operation"], problem.fixed["operation"])
        is_first = np.isin(np.arange(len(entries)), np.unique(entries["operation"], return_index=True)[1])
        entries["duration"][is_whole] = problem.pairs.whole[entries["pair"][is_whole]]
        return OperationList(problem, entries[is_first | ~is_whole])

    def _sweep(self, heat: float, budget: Budget, *, breaks_ties: bool) -> bool:
        """Anneals each window once, from the first to the last. Returns whether there was anything to move."""
        problem, late = self._problem, self._seeks_tardiness()
        self._prices = self._prices or self._landscape.prices(budget)
        budget.check(self._offer_work)
        start, locked = self._start(), len(problem.fixed)
        if len(start.entries) == locked or start.stuck is not None:
            return False
        around = self._surroundings(start, self._prices, breaks_ties)
        done, pending = [start.entries[:locked]], start.entries[locked:]
        size = self._window_size(pending, around, budget.work_ahead)
        is_whole, pressures = size >= len(pending), self._pressures(start)
        goal = _Goal(self, start, late, breaks_ties, heat, is_whole)
        try:
            while len(pending):
                windows = 1 + max(0, ceil((len(pending) - size) / (size * (1 - _OVERLAP))))
                count = len(pending) if windows == 1 else size
                pressure = pressures[len(pressures) - 1 - (len(pending) - count)]
                if self._levels is not None and self._levels[pending["operation"][:count]].all():
                    break
                found = [pending[:count]]
                try:
                    with budget.phase(budget.work_left / windows, 1 / windows):
                        offer = partial(self._offer, done) if is_whole else None
                        goal.anneal(found, around, pressure, offer, budget)
                finally:
                    pending = np.concatenate([found[0], pending[count:]])
                if windows == 1 or self._best.done or self._seeks_tardiness() != late:
                    break
                pending[: len(found[0])] = window = self._by_start(found[0], around)
                done.append(window[: int(size * (1 - _OVERLAP))])
                self._time(done[-1], around.state, around.ends)
                np.add.at(around.stays, window["operation"], 1)
                np.subtract.at(around.stays, goal.given["operation"], 1)
                pending = pending[len(done[-1]) :]
        finally:
            self._offer(done, pending)
        return True

    def _offer(self, done: list[Records], rest: Records) -> None:
        self._best.offer(
            self._simplified.widen(OperationList(self._problem, np.concatenate([*done, rest]))).plan()
        )

    @property
    def _offer_work(self) -> float:
        return _OFFER_WORK[0] + _OFFER_WORK[1] * self._problem.size

    def _time(self, entries: Records, state: Floats, ends: Floats) -> Floats:
        spans, data = np.full((len(entries), 2), inf), kernel_data_of(self._problem)
        time_entries(data, entries, state, ends, spans, np.zeros(0, LOGGED))
        return spans[:, 0]

    def _by_start(self, entries: Records, around: Surroundings) -> Records:
        return entries[self._time(entries, around.state.copy(), around.ends.copy()).argsort(kind="stable")]

    def _surroundings(self, start: OperationList, prices: Prices, breaks_ties: bool) -> Surroundings:
        problem, ends = self._problem, start.timing.operation_ends
        head = OperationList(problem, start.entries[: len(problem.fixed)]).timing
        spans = np.where(ends > -inf, ends - heads_from(problem, ends), problem.fastest)
        deadlines, weights = problem.deadlines(problem.fastest + _QUEUEING * (spans - problem.fastest))
        stays = np.bincount(start.entries["operation"], minlength=problem.size)
        return Surroundings(
            head.state,
            head.operation_ends,
            stays,
            deadlines,
            weights,
            prices.machines,
            self._levels,
            self._splits,
            breaks_ties,
        )

    def _window_size(self, entries: Records, around: Surroundings, work: float) -> int:
        problem, operations = self._problem, entries["operation"]
        if (
            self._landscape.has_independent_queues
            and not around.breaks_ties
            and (problem.one_stay.all() or not self._splits)
        ):
            return _LONGEST_QUEUE * len(problem.machines)
        listed = 1.0 if self._levels is None else max(0.01, float((self._levels[operations] == 0).mean()))
        return int(
            max(_LEAST_WINDOW, work * (1 - _OVERLAP) / (_WORK_PER_SQUARE * len(entries) * listed)) / listed
        )

    def _pressures(self, start: OperationList) -> Floats:
        """[entry, and one more]: the weight of the jobs from there on that are late, or nearly so."""
        problem, operations = self._problem, start.entries["operation"]
        deadlines, weights = problem.deadlines(problem.fastest)
        slack = (deadlines[operations] - start.timing.ends).clip(0) / (_NEARLY_LATE * self._typical.time)
        is_end = np.isin(
            operations, np.flatnonzero(problem.is_last) - self._simplified.left_out[problem.is_last]
        )
        return np.append((weights[operations] * is_end * np.exp(-slack))[::-1].cumsum()[::-1], 0.0)


class _Goal:
    """What one sweep aims at."""

    def __init__(
        self,
        annealing: Annealing,
        start: OperationList,
        late: bool,
        breaks_ties: bool,
        heat: float,
        is_whole: bool,
    ) -> None:
        self._annealing, self._late, self._breaks_ties, self._heat, self._is_whole = (
            annealing,
            late,
            breaks_ties,
            heat,
            is_whole,
        )
        self._problem, self._typical, self._start = annealing._problem, annealing._typical, start
        ends = start.timing.operation_ends
        self._makespan = float((ends + self._problem.tails)[self._problem.is_work].max(initial=0))

    def anneal(
        self,
        found: list[Records],
        around: Surroundings,
        pressure: float,
        offer: Callable[[Records], None] | None,
        budget: Budget,
    ) -> None:
        annealing, problem, typical, late = self._annealing, self._problem, self._typical, self._late
        self.given = entries = found[0]
        count = 1 + spare_cores() * (budget.open_ended and not self._breaks_ties)
        searches = [search_of(problem, entries, around) for _ in range(count)]
        budget.work += _WINDOW_WORK[0] + _WINDOW_WORK[1] * len(entries)
        search, data, prices = searches[0], kernel_data_of(problem), annealing._prices
        assert prices
        view: View = (
            "queues"
            if search.mode == INDEPENDENT
            else "flow line"
            if search.mode == FLOW_LINE
            else "job order"
            if around.levels is not None or not (search.nodes["previous"][: len(entries)] >= 0).any()
            else "operation list"
        )
        tuning = (
            tunings.TIE_BREAKING
            if self._breaks_ties
            else tunings.TUNINGS[view, late].for_size(int(search.scores["count"][NOW]), budget.work_ahead)
        )
        weights = annealing._aims._replace(keeps_least_energy=not self._is_whole)
        probe = Chain(
            data,
            search,
            steering_of(problem, search, tuning, prices, typical, weights, 1.0),
            weights,
            random_state_for(0),
        )
        probe.step(0, 0)
        now = search.scores[NOW].copy()
        if now["makespan"] == inf:
            return
        scale, guarded = typical.time, False
        if self._breaks_ties:
            never = _NEVER * problem.size
            weights = weights._replace(
                tardiness=never / typical.weight * problem.has_dues,
                makespan=never,
                ends=1.0,
                setups=never / 10 * bool(len(problem.setups.same)),
                change=never * scale * bool(problem.replan),
                stay=never * scale / 10,
                enough_makespan=float(self._makespan),
            )
        else:
            other = tuning.other_aim
            if late:
                nodes = search.known[: len(entries)]
                late_weight = float(nodes["weight"] @ (nodes["end"] > nodes["due"])) / max(
                    1, typical.machines
                )
                scale = typical.time * typical.weight
                scale = min(
                    scale,
                    max(
                        now["tardiness"] / max(1, np.count_nonzero(nodes["next"] < 0)),
                        tuning.least_heat * scale,
                    ),
                )
                scale += tuning.setup_heat * typical.setup * late_weight
                level = tuning.level * typical.weight + pressure / (
                    len(problem.machines) if search.mode == INDEPENDENT else 1
                )
                weights = weights._replace(tardiness=1.0, makespan=other * typical.weight, level=level)
            else:
                other = (other if weights.tardiness_first else _TIE_BREAK) * problem.has_dues
                weights = weights._replace(tardiness=other / typical.weight, makespan=1.0, level=tuning.level)
            weights = weights._replace(
                change=(weights.move_cost + _TIE_BREAK * scale) * bool(problem.replan),
                stay=_CLUTTER * tuning.hot * self._heat * scale,
            )
            guarded = problem.has_dues and weights.tardiness_first != late
            if guarded and late:
                weights = weights._replace(enough_makespan=max(self._makespan, float(now["makespan"])))
            elif guarded:
                weights = weights._replace(enough_tardiness=float(now["tardiness"]))
                if not self._is_whole:
                    weights = weights._replace(tardiness=_NEVER * weights.tardiness)
            guarded &= self._is_whole
        weights = Weights(*(type(usual)(own) for usual, own in zip(Weights(), weights, strict=True)))
        steering = steering_of(problem, search, tuning, prices, typical, weights, float(scale))
        search.progress["is_begun"], search.scores["makespan"][2] = 0, inf
        chains = [
            Chain(data, each, steering, weights, random_state_for((annealing._seed, annealing._chains + at)))
            for at, each in enumerate(searches)
        ]
        annealing._chains += count
        for chain in chains:
            chain.step(0, 0)
        offered, next_offer, best = chains[0].best_aims, 0.0, annealing._best

        def goes_on() -> bool:
            nonlocal offered, next_offer
            if offer and budget.work >= next_offer and chains[0].best_aims < offered:
                offered, next_offer = chains[0].best_aims, budget.work + _OFFERS_APART * annealing._offer_work
                budget.work += annealing._offer_work
                offer(best_entries(chains[0].search))
            return self._breaks_ties or not (best.done or annealing._seeks_tardiness() != late)

        try:
            cool(
                chains,
                max(self._heat * tuning.hot, tuning.cold) * scale,
                tuning.cold * scale,
                budget,
                goes_on,
                guarded=guarded,
            )
        finally:
            found[0] = best_entries(min(chains, key=lambda chain: chain.best_aims).search)
            for name in TALLY.names or ():
                annealing.tallies[name] += search.tallies[name]
