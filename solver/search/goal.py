"""What one sweep aims at: the weights of the energy, and the temperatures that go with them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.problem.arrays import Problem
from solver.search import tuning as tunings
from solver.search.annealer.state import FLOW_LINE, INDEPENDENT, NOW, Search, Weights
from solver.search.tuning import Tuning, View
from solver.search.typical import Typical

_TIE_BREAK = 1e-3  # the weight of what only breaks ties, beside the aim that is sought
_STAY_COST = 1.0  # in first temperatures, as there are many more ways to split than to join
_NEVER = 100.0  # for each operation: the weight of what must not suffer


class Setting(NamedTuple):
    tuning: Tuning
    weights: Weights
    scale: float  # what a move typically does to the energy
    hot: float
    cold: float
    is_guarded: bool = False  # the second aim is sought, and the first must not suffer


@dataclass(frozen=True)
class Goal:
    problem: Problem
    typical: Typical
    seeks_tardiness: bool
    heat: float  # times the usual first temperature
    is_whole: bool  # one window holds all that can move
    makespan: float  # of the list at the start of the sweep

    def setting(self, search: Search, pressure: float, work: float) -> Setting:
        """For a window that has been timed. `pressure` is the weight of the late jobs behind it."""
        problem = self.problem
        move_cost = problem.replan.move_cost if problem.replan else 0.0
        weights = Weights(problem.objective == "tardiness", move_cost, keeps_least_energy=not self.is_whole)
        tuning = tunings.TUNINGS[_view_of(search), self.seeks_tardiness].for_size(
            int(search.scores["count"][NOW]), work
        )
        if self.seeks_tardiness:
            weights, scale = (
                self._for_tardiness(weights, tuning, search, pressure),
                self._late_scale(tuning, search),
            )
        else:
            weights, scale = self._for_makespan(weights, tuning, search), self.typical.time
        hot = max(self.heat * tuning.hot, tuning.cold) * scale
        weights = weights._replace(
            change=(move_cost + _TIE_BREAK * scale) * bool(problem.replan), stay=_STAY_COST * hot
        )
        is_guarded = self.is_whole and problem.has_dues and weights.tardiness_first != self.seeks_tardiness
        return Setting(tuning, weights, scale, hot, tuning.cold * scale, is_guarded)

    def _for_tardiness(self, weights: Weights, tuning: Tuning, search: Search, pressure: float) -> Weights:
        # The prices of independent queues add up to their number, and otherwise to 1.
        level = tuning.level * self.typical.weight + tuning.pressure * pressure / search.machines[
            "price"
        ].sum().clip(1)
        enough = 0.0 if weights.tardiness_first else max(self.makespan, search.scores["makespan"].item(NOW))
        makespan = (
            tuning.other_aim
            * self.typical.weight
            * (1 if weights.tardiness_first or self.is_whole else _NEVER**2)
        )
        return weights._replace(tardiness=1.0, makespan=makespan, level=float(level), enough_makespan=enough)

    def _for_makespan(self, weights: Weights, tuning: Tuning, search: Search) -> Weights:
        other, enough = _TIE_BREAK, 0.0
        if weights.tardiness_first:
            other, enough = (
                tuning.other_aim * (1 if self.is_whole else _NEVER),
                search.scores["tardiness"].item(NOW),
            )
        tardiness = other / self.typical.weight * self.problem.has_dues
        return weights._replace(
            tardiness=tardiness, makespan=1.0, level=float(tuning.level), enough_tardiness=enough
        )

    def _late_scale(self, tuning: Tuning, search: Search) -> float:
        typical, nodes = self.typical, search.known[search.known["duration"] > 0]
        usual, jobs = typical.time * typical.weight, max(1, np.count_nonzero(nodes["next"] < 0))
        # The temperature that suits a late plan would undo one that is nearly on time.
        scale = min(usual, max(search.scores["tardiness"].item(NOW) / jobs, tuning.least_heat * usual))
        late_weight = nodes["weight"] @ (nodes["end"] > nodes["due"]) / max(1, typical.machines)
        return float(scale + tuning.setup_heat * typical.setup * late_weight)


def _view_of(search: Search) -> View:
    if search.mode in (INDEPENDENT, FLOW_LINE):
        return "queues" if search.mode == INDEPENDENT else "flow line"
    listed = search.nodes[: search.scores["count"][NOW]]
    has_routings = (
        (listed["previous"] >= 0) & (listed["operation"] != search.nodes["operation"][listed["previous"]])
    ).any()
    return "operation list" if has_routings else "job order"
