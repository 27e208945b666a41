"""One cooling of one window: what it aims at, how hot it is, and the threads that run it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import no_later
from solver.model.numeric import Records
from solver.problem.arrays import Problem
from solver.search.annealer.energy import ranking
from solver.search.annealer.state import BEST, COUPLED, FLOW_LINE, NOW, Search, Steering, Weights
from solver.search.landscape import Landscape
from solver.search.metropolis import anneal
from solver.search.moves.proposing import Moves
from solver.search.prices import Prices
from solver.search.random_state import RandomState
from solver.search.spare_cores import repeating
from solver.search.tuning import Tuning
from solver.search.window import copy_of
from solver.timing.kernel_data import KernelData

_SLICE = 3000  # of work, between two looks at the clock
_LEAST_SLICES = 20  # of one cooling
_FREEZE = 0.08  # the last share of a cooling, in which the temperature falls to 0
_GUARD_EASES, _GUARD_RISES = 0.98, (1.02, 1.05)  # in each slice; for the tardiness and for the makespan
_GUARD_RANGES = (1, 1e3), (1e2, 1e6)  # times the first weight, likewise


@dataclass
class Chain:
    """One Markov chain."""

    data: KernelData
    search: Search
    steering: Steering
    weights: Weights
    random: RandomState

    @classmethod
    def afresh(
        cls, data: KernelData, search: Search, steering: Steering, weights: Weights, random: RandomState
    ) -> "Chain":
        """On a copy of the search, whose list as it stands is the best so far by these weights."""
        chain = cls(data, copy_of(search), steering, weights, random)
        chain.search.progress["is_begun"], chain.search.scores["makespan"][BEST] = 0, np.inf
        chain.step(0, 0)
        return chain

    def step(self, work: float, temperature: float) -> None:
        anneal(
            self.data, self.search, self.steering, self.weights, self.random, float(work), float(temperature)
        )

    @property
    def best_aims(self) -> tuple[float, float]:
        best = self.search.scores[BEST]
        return ranking(self.weights, best) if best["makespan"] < np.inf else (np.inf, np.inf)

    def guard_first_aim(self, least: Weights) -> None:
        """While it has given up some of the first aim for the second, the price of that rises."""
        weights, now = self.weights, self.search.scores[NOW]
        name, side = ("tardiness", 0) if weights.tardiness_first else ("makespan", 1)
        factor = (
            _GUARD_EASES if no_later(now[name], getattr(weights, f"enough_{name}")) else _GUARD_RISES[side]
        )
        low, high = (each * getattr(least, name) for each in _GUARD_RANGES[side])
        price = min(max(factor * getattr(weights, name), low), high)
        self.weights = weights._replace(makespan=price) if side else weights._replace(tardiness=price)


def steering_of(
    landscape: Landscape,
    search: Search,
    tuning: Tuning,
    prices: Prices,
    weights: Weights,
    scale: float,
) -> Steering:
    """`scale` is what a move typically does to the energy."""
    problem, typical = landscape.problem, landscape.typical
    shares = np.array(_useful(tuning.moves, problem, search, weights)).cumsum()
    return Steering(
        shares=shares / shares[-1],
        regrets=prices.regrets,
        by_regret=prices.by_regret,
        charges=prices.charges,
        time=typical.time,
        weight=typical.weight,
        granularity=problem.granularity or 0.0,
        waste=tuning.waste * typical.time,
        doubt=tuning.doubt * scale,
        near_critical=float(tuning.near_critical),
        far=float(tuning.far),
        blocks=float(tuning.blocks),
    )


def _useful(moves: Moves, problem: Problem, search: Search, weights: Weights) -> Moves:
    """Without those that could change nothing here, or that this way of evaluating cannot follow."""
    listed: Records = search.nodes[: search.scores["count"][NOW]]
    is_coupled, has_setups = (
        search.mode == COUPLED,
        bool((problem.setups.rule_of[listed["machine"]] >= 0).any()),
    )
    families = problem.families[listed["operation"]]
    is_useful = Moves(
        shift=True,
        transfer=(problem.pairs.counts[listed["operation"]] > 1).any(),
        cheap_links=has_setups and search.mode != FLOW_LINE,
        trade_lateness=weights.tardiness > 0 and search.mode != FLOW_LINE,
        join_family=has_setups
        and len(np.unique(families)) < len(np.unique(problem.jobs[listed["operation"]])),
        old_place=is_coupled and problem.replan is not None,
        critical_block=is_coupled,
        shift_job=is_coupled and len(search.levels) == 1 and len(problem.links) > 0,
        overtake=is_coupled and len(problem.resources) > 0,
        tidy=is_coupled,
        split=is_coupled and bool(listed["may_split"].any()),
        best_insertion=search.mode == FLOW_LINE and not weights.tardiness,
    )
    return Moves(*(share * bool(counts) for share, counts in zip(moves, is_useful, strict=True)))


def cool(
    chains: list[Chain],
    hot: float,
    cold: float,
    budget: Budget,
    goes_on: Callable[[], bool],
    *,
    guarded: bool,
) -> None:
    """Over the budget's phase. The first chain runs here, and the others on spare cores."""
    temperature, least = hot, chains[0].weights
    work = min(_SLICE, max(_SLICE / _LEAST_SLICES, budget.work_ahead / _LEAST_SLICES))

    def step(chain: Chain) -> None:
        chain.step(work, temperature)
        if guarded:
            chain.guard_first_aim(least)

    with repeating([partial(step, chain) for chain in chains[1:]]):
        while goes_on():
            step(chains[0])
            budget.check(work)
            progress = budget.progress
            temperature = hot * (cold / hot) ** progress * min(1.0, (1 - progress) / _FREEZE)
