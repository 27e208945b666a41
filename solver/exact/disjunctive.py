"""A bound on the makespan: CP-SAT refutes one value after another for a plain job shop that relaxes the line.

Time counts only while some machine is up, and is rounded down to ticks. There an operation in one stay holds
its machine for at least its time, and just before that for its cheapest set-up. Cut short to those, the stays
of any valid plan still do not overlap. Work that may be split only takes its time. Resources are dropped, and
so are waits if the clock ever stands, as they may pass then.
"""

import warnings
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from solver.bounds import sat
from solver.bounds.changeovers import cheapest_ways_in
from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.limits import float_error
from solver.model.numeric import Floats
from solver.problem.supply import Supply
from solver.timing.earliest import heads_from

_MOST_TICKS = 20_000
_WORK_PER_PAIR = 40
# Learning from conflicts does the work. Presolve, the LP and a literal for each two operations only slow it.
_SETTINGS = {
    "use_objective_lb_search": True,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 0,
    "max_size_to_create_precedence_literals_in_disjunctive": 0,
    "use_dynamic_precedence_in_disjunctive": True,
}


class DisjunctiveBound:
    def __init__(self, best: Incumbent) -> None:
        self._best, self._problem = best, best.problem
        machines = np.unique(
            self._problem.pairs.machine[self._problem.is_work[self._problem.pairs.operation]]
        )
        self._clock = Supply.any_up(self._problem.machines[each] for each in machines.tolist())
        length, granularity = self._clock.until(np.array([best.shortest])).item(), self._problem.granularity
        self._tick = (
            granularity if granularity and length <= granularity * _MOST_TICKS else length / _MOST_TICKS
        )

    def run(self, budget: Budget) -> bool:
        """Returns whether the relaxation has no more to give."""
        budget.check(_WORK_PER_PAIR * len(self._problem.pairs.time))
        least, most = self._ticks(self._clock.until(np.array([self._best.bound.value, self._best.shortest])))
        if least >= most:
            return True
        solver, status = sat.run(self._model(least, most), budget, **_SETTINGS)
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            warnings.warn(
                "A relaxation left out a valid schedule and was dropped.", RuntimeWarning, stacklevel=1
            )
            return True
        self._best.prove(self._clock.time_for(np.array([solver.best_objective_bound * self._tick])).item())
        budget.check(sat.work_of(solver))
        return status == cp_model.OPTIMAL

    def _ticks(self, times: Floats) -> list[int]:
        exact = (times / self._tick).clip(max=2 * _MOST_TICKS)
        ticks: list[int] = np.floor(exact + float_error(_MOST_TICKS)).astype(int).tolist()
        return ticks

    def _model(self, least: int, most: int) -> cp_model.CpModel:
        problem, pairs, shop = self._problem, self._problem.pairs, _Shop(most)
        heads = self._ticks(self._clock.until(heads_from(problem, self._best.bounds.ends)))
        setups = self._ticks(cheapest_ways_in(problem))
        ways = list(map(_Way, pairs.machine.tolist(), setups, self._ticks(pairs.time)))
        for head, (first, stop), holds in zip(
            heads, pairwise(pairs.first.tolist()), problem.one_stay & problem.is_work, strict=True
        ):
            shop.add_operation(head, ways[first:stop], holds_its_machine=holds)
        waits = self._ticks(problem.waits * (not len(self._clock.standstills()[0])))
        for earlier, later in problem.link_list:
            shop.model.add(shop.ends[earlier] + waits[earlier] <= shop.starts[later])
        for stays in shop.stays.values():
            shop.model.add_no_overlap(stays)
        makespan = shop.model.new_int_var(least, most, "")
        for last in np.flatnonzero(problem.is_work & problem.is_last).tolist():
            shop.model.add(shop.ends[last] <= makespan)
        shop.model.minimize(makespan)
        return shop.model


class _Way(NamedTuple):
    """To do an operation, in ticks."""

    machine: int
    setup: int
    length: int


class _Shop:
    def __init__(self, horizon: int) -> None:
        self.model, self._horizon = cp_model.CpModel(), horizon
        self.starts: list[cp_model.IntVar] = []
        self.ends: list[cp_model.LinearExprT] = []
        self.stays: dict[int, list[cp_model.IntervalVar]] = defaultdict(list)  # by machine

    def add_operation(self, head: int, ways: list[_Way], *, holds_its_machine: bool) -> None:
        model, latest = self.model, max(head, self._horizon)  # a milestone may come after all work
        start = model.new_int_var(head, latest, "")
        end: cp_model.LinearExprT = start + min(way.length for way in ways)
        if holds_its_machine and len(ways) == 1:
            self._add_stay(start, ways[0], is_chosen=True)
        elif holds_its_machine:
            soonest, end = end, model.new_int_var(head, latest, "")
            model.add(end >= soonest)
            choices = [model.new_bool_var("") for _ in ways]
            model.add_exactly_one(choices)
            for way, is_chosen in zip(ways, choices, strict=True):
                model.add(end >= start + way.length).only_enforce_if(is_chosen)
                self._add_stay(start, way, is_chosen=is_chosen)
        self.starts.append(start)
        self.ends.append(end)

    def _add_stay(self, start: cp_model.IntVar, way: _Way, *, is_chosen: cp_model.LiteralT) -> None:
        if size := way.setup + way.length:
            stay = self.model.new_optional_fixed_size_interval_var(start - way.setup, size, is_chosen, "")
            self.stays[way.machine].append(stay)
