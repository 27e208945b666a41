"""Drives the compiled walks: what they aim at, how hot they are, and when their best is offered."""

from functools import partial

import numpy as np

from solver.model.budget import Budget
from solver.model.numeric import Floats
from solver.problem.arrays import Problem
from solver.search import tuning as tunings
from solver.search.incumbent import Incumbent
from solver.search.tuning import Tuning
from solver.sequence.chance import dice_for
from solver.sequence.list_walk import ListWalk
from solver.sequence.listing import listing_of, locked_entries
from solver.sequence.queue_walk import QueueWalk
from solver.sequence.shop import Shop, shop_of
from solver.sequence.spare_cores import repeating, spare_cores
from solver.sequence.steering import Aim, Guide

Walk = ListWalk | QueueWalk

_SLICE = 2000  # of work, between two looks at the clock
_EVEN_PRICE_SHARE = 0.2  # the LP prices a machine with time to spare at 0, but whole jobs can overload it
_HEATS = (1.0, 1.0, 2.0, 0.4)  # by round
_TIE_BREAK = 1e-3


def machines_stand_alone(problem: Problem) -> bool:
    """Whether no machine ever waits for another, and no job has to stay where it is."""
    return not (problem.resources or problem.stage2_times.any() or problem.replan or problem.running.any())


class Annealing:
    def __init__(self, best: Incumbent, seed: int, *, queues: bool = False) -> None:
        problem = best.problem
        self._best, self._problem, self._seed, self._queues = best, problem, seed, queues
        self._unit = _typical_time(problem)
        weights = problem.weights[(problem.dues < np.inf) & (problem.weights > 0)]
        self._weight = float(weights.mean()) if len(weights) else 1.0
        move_cost = problem.replan.move_cost if problem.replan else 0.0
        self._aim = Aim(problem.objective == "tardiness", move_cost)
        self._round = 0
        self.moves = 0

    def run(self, budget: Budget) -> None:
        """Cools down over the budget's phase, from the best plan."""
        best, aim, unit, weight = self._best, self._aim, self._unit, self._weight
        late = aim.tardiness_first and self._problem.has_dues and not best.first_aim_met
        late = late and best.plan.tardiness > 0
        tuning = tunings.TUNINGS[self._queues, late]
        if late:
            aim = aim._replace(tardiness=1.0, makespan=tuning.other_aim * weight, level=tuning.level * weight)
        else:
            other = (tuning.other_aim if aim.tardiness_first else _TIE_BREAK) * self._problem.has_dues
            aim = aim._replace(tardiness=other / weight, makespan=1.0, level=tuning.level)
        scale = unit * weight if late else unit
        aim = aim._replace(change=aim.move_cost + _TIE_BREAK * scale, stay=tuning.cold * scale)
        heat = _HEATS[self._round % len(_HEATS)]
        self._round += 1
        walks = self._walks(aim, tuning, scale, 1 + spare_cores() * budget.open_ended, budget)
        self._cool(walks, heat * tuning.hot * scale, tuning.cold * scale, budget, until_done=True)

    def hurry(self, budget: Budget) -> None:
        """Lets jobs end earlier where neither aim suffers, and nothing is moved or split for it."""
        never, tuning = 100.0 * len(self._problem.releases), tunings.HURRY
        aim = self._aim._replace(
            tardiness=never / self._weight,
            makespan=never,
            ends=1.0,
            change=never * self._unit,
            stay=never * self._unit,
            enough_makespan=self._best.plan.makespan,
        )
        walks = self._walks(aim, tuning, self._unit, 1, budget)
        self._cool(walks, tuning.hot * self._unit, tuning.cold * self._unit, budget, until_done=False)

    def _walks(self, aim: Aim, tuning: Tuning, scale: float, count: int, budget: Budget) -> list[Walk]:
        budget.work += 3 * self._offer_work
        start, (shop, guide) = listing_of(self._best.plan), self._steering(tuning, scale)
        walk = QueueWalk if self._queues else ListWalk
        return [
            walk(start, shop, guide, aim, dice_for((self._seed, self._round, each))) for each in range(count)
        ]

    @property
    def _offer_work(self) -> float:
        return 500 + 15 * len(self._problem.releases)

    def _cool(self, walks: list[Walk], hot: float, cold: float, budget: Budget, *, until_done: bool) -> None:
        """The first walk runs here, and the others on spare cores."""
        best, temperature = self._best, hot
        offered, next_offer = walks[0].best_aims, 0.0

        def step(walk: Walk) -> None:
            walk.step(_SLICE, temperature)

        try:
            with repeating([partial(step, walk) for walk in walks[1:]]):
                while not (until_done and best.done):
                    step(walks[0])
                    temperature = hot * (cold / hot) ** budget.progress
                    if budget.work >= next_offer and walks[0].best_aims < offered:
                        offered, next_offer = walks[0].best_aims, budget.work + 30 * self._offer_work
                        budget.work += self._offer_work
                        best.offer(walks[0].best.plan())
                    budget.check(_SLICE)
        finally:
            self.moves += sum(walk.moves for walk in walks)
            best.offer(min(walks, key=lambda walk: walk.best_aims).best.plan())

    def _steering(self, tuning: Tuning, scale: float) -> tuple[Shop, Guide]:
        problem, shop = self._problem, shop_of(self._problem)
        shop = shop._replace(machines=shop.machines.copy(), resources=shop.resources.copy())
        machines, testers, tested = len(problem.machines), len(problem.testers), problem.stage2_times.any()
        prices, unit_prices = np.ones(machines) / max(1, machines), np.zeros(len(problem.resources))
        if problem.size:
            surrogate = self._best.relaxation.surrogate
            prices = (1 - _EVEN_PRICE_SHARE) * surrogate.machine_prices + _EVEN_PRICE_SHARE * prices
            unit_prices = (1 - _EVEN_PRICE_SHARE) * surrogate.resource_prices
        shop.machines["price"] = np.append(prices, np.full(testers, tested * tuning.tester_price / testers))
        shop.machines["price"] *= machines if self._queues else 1
        shop.resources["price"] = unit_prices
        costs = shop.whole * (prices + (problem.kind_uses @ unit_prices)[problem.kinds, None])
        regrets: Floats = (costs / costs.min(axis=1, keepdims=True, initial=np.inf) - 1) * problem.fastest[
            :, None
        ]
        # Taking the tests as they come is the shortest way through one tester that needs no set-ups.
        own_order = problem.has_dues or testers > 1 or problem.setups.rule_of[-1] >= 0
        return shop, Guide(
            regrets=regrets,
            by_regret=regrets.argsort(axis=1, kind="stable"),
            able=np.count_nonzero(costs < np.inf, axis=1),
            locked=len(locked_entries(problem)),
            waste=tuning.waste * self._unit,
            far_moves=tuning.far_moves,
            doubt=tuning.doubt * scale,
            near_critical=tuning.near_critical,
            test_moves=(tuning.test_moves if problem.size else 1.0) * bool(tested and own_order),
            split_moves=tuning.split_moves * (not problem.one_stay.all()),
            grain=problem.grain or 0.0,
        )


def _typical_time(problem: Problem) -> float:
    """A job's at stage 1, with half the set-up between jobs that are neighbours in the request."""
    if not problem.size:
        return float(problem.stage2_times.max(initial=0)) or 1.0
    families = problem.families[: min(problem.size, 200)]
    if not len(problem.setups.same) or len(families) < 2:
        return problem.unit
    machines = range(len(problem.machines))
    times = np.array([problem.setups.times(machine, families[:-1], families[1:]) for machine in machines])
    return problem.unit + float(np.where(times < np.inf, times, 0).mean()) / 2
