"""Plans by dispatching, which need no LP and no earlier plan."""

from collections.abc import Iterator
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.limits import SHORTEST_SEGMENT
from solver.model.numeric import Floats, ranks_of, sums
from solver.problem.arrays import Problem
from solver.problem.centres import Centres, regrets_of
from solver.search.typical import Typical
from solver.timing.dispatch import MOST_TRIALS, Rule, dispatch
from solver.timing.operation_list import OperationList
from solver.two_stage.rules import rule_weights

_BATCHES = (3, 10)  # jobs of a family that go together
_PATIENCES = (1.0, 6.0)
_RECIPE_TRIALS = 60
_RECIPE_STEP = 0.7  # the deviation of the logarithm of a changed parameter
_WORK_PER_LIST, _WORK_PER_OPERATION, _WORK_PER_TRIAL = 700, 1.0, 0.01


class Recipe(NamedTuple):
    """Apparent tardiness cost with set-ups (Lee, Bhaskaran and Pinedo), in logarithms and for routings."""

    reach: float = 8.0  # jobs that compete, for each machine that a job can choose from
    idleness: float = 0.1  # the time that a machine waits for a job that is a typical operation more urgent
    look_ahead: float = 4.0  # typical operations of slack that count as much as a factor e in weight by time
    batching: float = 3.0  # the set-up time that is saved counts so many times
    stretch: float = 2.0  # a job's remaining operations are expected to take so many times their length
    regret: float = 2.0


class Construction:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._typical = problem, Typical.of(problem)
        costs = problem.pairs.time * Centres.of(problem).balancing_prices[problem.pairs.machine]
        self.regrets = regrets_of(problem, costs)
        trials = min(
            MOST_TRIALS, len(costs) * min(len(problem.job_ids), Recipe().reach * len(problem.machines))
        )
        self.work = (
            _WORK_PER_LIST + _WORK_PER_OPERATION * problem.size + _WORK_PER_TRIAL * trials
        )  # of one list

    def first(self) -> OperationList:
        if self._seeks_tardiness:
            return self.by_recipe(Recipe())
        return self.in_order(self.urgency)

    @property
    def _seeks_tardiness(self) -> bool:
        return self._problem.objective == "tardiness" and bool(self._problem.weights.any())

    @cached_property
    def _job_work(self) -> Floats:
        """[operation]: of its whole job."""
        problem = self._problem
        return sums(problem.last_of_job, problem.fastest)[problem.last_of_job] + SHORTEST_SEGMENT

    @cached_property
    def _feed(self) -> Floats:
        """Low for jobs whose work comes late in their routing (Palmer's slope), or else for long ones."""
        problem = self._problem
        if not len(problem.links):
            return -problem.fastest
        places = problem.stages - (problem.stages.max() + 1) / 2
        slopes = sums(problem.last_of_job, places * problem.fastest)[problem.last_of_job]
        feed: Floats = -(slopes + problem.tails) / self._job_work
        return feed

    @cached_property
    def urgency(self) -> Floats:
        """The earliest due date first or, for the makespan, the jobs that soonest feed the later machines."""
        if not self._seeks_tardiness:
            return self._feed
        deadlines = self._problem.deadlines(self._problem.fastest)[0]
        return np.lexsort((self._feed, deadlines)).argsort().astype(float)

    def in_order(
        self, urgency: Floats, patience: float = 1.0, regrets: Floats | None = None
    ) -> OperationList:
        rule = Rule.of(
            patience, self._typical.time, max(self._typical.machines, len(self._problem.machines) // 2)
        )
        return dispatch(self._problem, urgency, self.regrets if regrets is None else regrets, rule)

    def by_paper_rule(self, rule: str, seed: int) -> OperationList:
        """Z_j is a job's first operation that is left, and s_j the rest of its work."""
        problem, urgency = self._problem, np.zeros(self._problem.size)
        firsts = np.unique(problem.last_of_job, return_index=True)[1]
        firsts = firsts[problem.is_work[firsts]]
        if len(firsts):
            own = problem.fastest[firsts]
            urgency[problem.last_of_job[firsts]] = -rule_weights(
                rule, own, self._job_work[firsts] - own, seed
            )
        return self.in_order(urgency)

    def by_recipe(self, recipe: Recipe) -> OperationList:
        problem, typical = self._problem, self._typical
        deadlines, weights = problem.deadlines(recipe.stretch * problem.fastest)
        dated = deadlines < np.inf
        # Work with no due date has more slack than any other.
        deadlines[~dated] = deadlines[dated].max(initial=0) + recipe.look_ahead * typical.time
        worth = np.where(dated, weights, typical.weight) / (
            problem.fastest + problem.rest_of_job + typical.setup / 2 + typical.time / 100
        )
        slope, worth = recipe.idleness, worth.clip(np.finfo(float).tiny)
        rule = Rule(
            reach=max(2, int(recipe.reach * len(problem.machines))),
            rank=0.0,
            setup=recipe.batching,
            regret=recipe.regret,
            slack=slope,
        )
        biases = -slope * recipe.look_ahead * typical.time * (np.log(worth) - np.log(worth.max()))
        return dispatch(problem, self.urgency, self.regrets, rule, biases, deadlines - problem.fastest)

    def others(self) -> Iterator[OperationList]:
        problem = self._problem
        if len(problem.links):  # the most work remaining first
            for haste in (0.02, 0.2):
                rule = Rule(reach=len(problem.job_ids), rank=0.0)
                yield dispatch(
                    problem, -problem.tails, self.regrets, rule, -haste * (problem.tails + problem.fastest)
                )
        for order in self._orders():
            for patience in _PATIENCES:
                yield self.in_order(order, patience)

    def _orders(self) -> Iterator[Floats]:
        problem, lasts = self._problem, self._problem.is_last
        orders = [self.urgency, self._job_work]
        if problem.has_dues:
            # Jobs that will be late anyway go by their worth, and the others by their date.
            orders[1] = -problem.weights / self._job_work
            orders.append((ranks_of(orders[0]) + ranks_of(orders[1])).astype(float))
        yield from orders
        firsts = np.unique(problem.last_of_job, return_index=True)[1]
        families = np.unique(problem.families[firsts], return_inverse=True)[1]
        count = families.max(initial=0) + 1
        for order in orders if len(problem.setups.same) and 2 * count < len(firsts) else ():
            ranks = ranks_of(order[lasts])
            for batch in (*_BATCHES, len(firsts)):
                # Each family goes once in every stretch of the order, at the mean place of its jobs there.
                group = np.unique(ranks // (batch * count) * count + families, return_inverse=True)[1]
                batched = np.zeros(problem.size)
                batched[lasts] = (np.bincount(group, ranks) / np.bincount(group))[group] + group / len(
                    group
                ) ** 2
                yield batched

    def offer_all(self, best: Incumbent, seed: int, budget: Budget) -> None:
        problem, work = self._problem, self.work
        if self._seeks_tardiness and len(problem.job_ids) > len(Recipe._fields):
            with budget.phase(_RECIPE_TRIALS * work, 0.7):
                self._climb(best, Random(str(seed)), work, budget)
        for listed in self.others():
            best.offer(listed.plan())
            if best.done:
                return
            budget.check(work)

    def _climb(self, best: Incumbent, random: Random, work: float, budget: Budget) -> None:
        """Tunes the recipe to this line."""
        recipe = trial = Recipe()
        least = (np.inf, np.inf)
        while not best.first_aim_met:
            best.offer(plan := self.by_recipe(trial).plan())
            if plan.fits and (plan.tardiness, plan.setup_time) < least:
                recipe, least = trial, (plan.tardiness, plan.setup_time)
            trial = Recipe(
                *(
                    value * random.lognormvariate(0, _RECIPE_STEP) ** (random.random() < 0.5)
                    for value in recipe
                )
            )
            budget.check(work)
