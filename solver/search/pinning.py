"""Keeps the pins: plans the *lead*, the pinned work with its predecessors, and fits the rest in."""

from dataclasses import replace
from math import inf

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.limits import no_later
from solver.model.numeric import Floats, Records
from solver.problem.arrays import Problem, open_entries
from solver.problem.plan import Plan
from solver.search.annealer.state import BEST, Weights
from solver.search.cooling import Chain, cool, steering_of
from solver.search.landscape import Landscape
from solver.search.random_state import random_state_for
from solver.search.tuning import TIE_BREAKING
from solver.search.window import Surroundings, best_entries, search_of
from solver.timing.operation_list import OperationList
from solver.timing.yielding import yielding

_HOT, _COLD = 0.5, 0.01  # typical operations
_ENDS_WEIGHT = 1e-3  # beside the delay: a lead with time in hand leaves more room for the rest
_WORK = 5000, 3000  # of one cooling: fixed, and for each entry of the lead
_TUNING = replace(TIE_BREAKING, far=0.3, waste=2.0)


class Pinning:
    def __init__(self, best: Incumbent, landscape: Landscape, seed: int) -> None:
        self._best, self._landscape, self._seed, self._coolings = best, landscape, seed, 0
        self._problem = problem = best.problem
        self._latest_starts = _latest_starts(problem)
        self._leads = self._latest_starts < inf
        self._leads[problem.fixed["operation"]] = False
        operations = np.flatnonzero(self._leads)
        by_need = open_entries(operations[self._latest_starts[operations].argsort(kind="stable")])
        self._lead = self._after_fixed(by_need)

    def begin(self) -> None:
        """From now on, the incumbent has every plan that misses a pin mended."""
        self._best.offer(self._mended(self._best.plan))
        self._best.mend = self._mended

    def improve(self, most_work: float, share: float, budget: Budget) -> None:
        """Anneals the lead by itself, for the least delay."""
        if self._best.pins_met or not self._leads.any():
            return
        self._lead = min(self._lead, self._lead_of(OperationList.of_plan(self._best.plan)), key=_delay)
        if _delay(self._lead) < inf:
            with budget.phase(min(most_work, _WORK[0] + _WORK[1] * int(self._leads.sum())), share):
                self._anneal(budget)
            self._best.offer(self._mended(self._best.plan))

    def _anneal(self, budget: Budget) -> None:
        problem, landscape, time = self._problem, self._landscape, self._landscape.typical.time
        prices, head = landscape.prices(budget), OperationList(problem, problem.fixed.copy()).timing
        stays, undated = np.ones(problem.size, np.intp), np.full(problem.size, inf)
        around = Surroundings(
            head.state,
            head.operation_ends,
            stays,
            undated,
            problem.weights,
            prices.machines,
            None,
            False,
            True,
        )
        search = search_of(problem, self._lead.entries[len(problem.fixed) :], around)
        search.nodes["urgency"] = search.known["urgency"] = search.nodes["next"] < 0
        weights = Weights(keeps_least_energy=True, ends=_ENDS_WEIGHT, delay=1.0)
        steering = steering_of(landscape, search, _TUNING, prices, weights, time)
        self._coolings += 1
        chain = Chain.afresh(
            landscape.data, search, steering, weights, random_state_for((self._seed, self._coolings))
        )
        scores, least = chain.search.scores, self._best.bounds.pin_delay
        if scores["makespan"][BEST] == inf:
            return
        try:
            cool(
                [chain],
                _HOT * time,
                _COLD * time,
                budget,
                lambda: not no_later(scores["delay"][BEST], least),
                guarded=False,
            )
        finally:
            self._lead = min(self._lead, self._after_fixed(best_entries(chain.search)), key=_delay)

    def _mended(self, plan: Plan) -> Plan:
        """By its own lead if that is good enough, as it then changes least."""
        listed = OperationList.of_plan(plan)
        lead = self._lead_of(listed)
        if not no_later(_delay(lead), _delay(self._lead)):
            lead = self._lead
        return yielding(listed, lead).plan() if listed.stuck is None and _delay(lead) < inf else plan

    def _lead_of(self, listed: OperationList) -> OperationList:
        entries = listed.entries[self._leads[listed.entries["operation"]]]
        firsts = np.sort(np.unique(entries["operation"], return_index=True)[1])
        pairs = entries["pair"][firsts]
        own = self._problem.whole_entries(pairs)
        own[pairs < 0] = entries[firsts][pairs < 0]
        return self._after_fixed(own)

    def _after_fixed(self, entries: Records) -> OperationList:
        listed = OperationList(self._problem, np.concatenate([self._problem.fixed, entries]))
        return min(listed.sorted(), listed, key=_delay)


def _delay(lead: OperationList) -> float:
    problem, operations = lead.problem, lead.entries["operation"]
    if lead.stuck is not None:
        return inf
    return float((lead.timing.starts - problem.releases[operations])[problem.pinned[operations]].sum())


def _latest_starts(problem: Problem) -> Floats:
    """For all pins to be kept; inf where none waits. Each is before those of the work that waits for it."""
    starts = np.where(problem.pinned, problem.releases, inf).tolist()
    gaps = (problem.fastest + problem.waits).tolist()
    for earlier, later in reversed(problem.link_list):
        starts[earlier] = min(starts[earlier], starts[later] - gaps[earlier])
    return np.array(starts)
