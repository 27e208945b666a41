"""Plans by dispatching, which need no LP and no earlier plan."""

from collections.abc import Iterator
from functools import cached_property
from random import Random
from typing import NamedTuple

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.limits import SHORTEST_SEGMENT
from solver.model.numeric import Bools, Floats, ranks_of, sums
from solver.problem.arrays import Problem
from solver.problem.centres import Centres, regrets_of
from solver.problem.plan import Plan
from solver.search.simplifying import Simplified
from solver.search.typical import Typical
from solver.timing.dispatch import MOST_TRIALS, Rule, dispatch
from solver.timing.operation_list import OperationList
from solver.two_stage.rules import rule_weights

_BATCHES = (3, 10)  # jobs of a family that go together
_PATIENCES = (1.0, 6.0)
# How many recipes are tried on a line, and their share of the time.
_RECIPE_TRIALS, _RECIPES_SHARE = 40, 0.8
_WORK_LEFT_WEIGHTS = (0.02, 0.2)  # the weight of the work that remains, beside the start
_RECIPE_STEP = 0.7  # the deviation of the logarithm of a changed parameter
_WORK_PER_LIST, _WORK_PER_OPERATION, _WORK_PER_TRIAL = 1500, 2.0, 0.004


class Recipe(NamedTuple):
    """Apparent tardiness cost with set-ups (Lee, Bhaskaran and Pinedo), in logarithms and for routings."""

    reach: float = 20.0  # jobs that compete, for each machine
    idleness: float = 0.06  # the time that a machine waits for a job that is a typical operation more urgent
    look_ahead: float = 8.0  # typical operations of slack that count as much as a factor e in weight by time
    batching: float = 1.0  # the set-up time that is saved counts so many times
    stretch: float = 2.0  # a job's remaining operations are expected to take so many times their length
    regret: float = 2.0


class Construction:
    def __init__(self, problem: Problem, skipped: Bools | None = None) -> None:
        """`skipped` as in `dispatch`."""
        self._problem, self._typical, self._skipped = problem, Typical.of(problem), skipped
        costs = problem.pairs.time * Centres.of(problem).balancing_prices[problem.pairs.machine]
        self.regrets = regrets_of(problem, costs)
        trials = min(
            MOST_TRIALS, len(costs) * min(len(problem.job_ids), Recipe().reach * len(problem.machines))
        )
        # That of dispatching one list.
        self.work = _WORK_PER_LIST + _WORK_PER_OPERATION * problem.size + _WORK_PER_TRIAL * trials

    def first(self) -> OperationList:
        if self.seeks_tardiness:
            return self.by_recipe(Recipe())
        return self.in_order(self.urgency)

    @property
    def seeks_tardiness(self) -> bool:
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
        if not self.seeks_tardiness:
            return self._feed
        deadlines = self._problem.deadlines(self._problem.fastest)[0]
        return np.lexsort((self._feed, deadlines)).argsort().astype(float)

    def in_order(
        self, urgency: Floats, patience: float = 1.0, regrets: Floats | None = None
    ) -> OperationList:
        rule = Rule.of(
            patience, self._typical.time, max(self._typical.machines, len(self._problem.machines) // 2)
        )
        return dispatch(
            self._problem, urgency, self.regrets if regrets is None else regrets, rule, skipped=self._skipped
        )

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
        slope, worth = min(1.0, recipe.idleness), worth.clip(np.finfo(float).tiny)
        rule = Rule(
            reach=max(2, int(recipe.reach * len(problem.machines))),
            rank=0.0,
            setup=recipe.batching,
            regret=recipe.regret,
            slack=slope,
        )
        biases = -slope * recipe.look_ahead * typical.time * (np.log(worth) - np.log(worth.max()))
        urgency = np.maximum(deadlines, problem.releases + self._job_work)
        return dispatch(
            problem, urgency, self.regrets, rule, biases, deadlines - problem.fastest, self._skipped
        )

    def others(self) -> Iterator[OperationList]:
        problem = self._problem
        if len(problem.links):  # the most work remaining first
            for weight in _WORK_LEFT_WEIGHTS:
                rule = Rule(reach=len(problem.job_ids), rank=0.0)
                biases = -weight * (problem.tails + problem.fastest)
                yield dispatch(problem, -problem.tails, self.regrets, rule, biases, skipped=self._skipped)
        for order in self._orders():
            for patience in _PATIENCES:
                yield self.in_order(order, patience)

    def _orders(self) -> Iterator[Floats]:
        problem, lasts = self._problem, self._problem.is_last
        orders = [self.urgency, self._job_work]
        if problem.has_dues:
            # Jobs that will be late anyway go by weight over time (WSPT), and the others by due date.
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


def offer_constructions(best: Incumbent, simplified: Simplified, seed: int, budget: Budget) -> None:
    construction = Construction(simplified.problem, simplified.left_out)

    def offer(listed: OperationList) -> Plan:
        if listed.stuck is not None:
            return listed.plan()
        best.offer(plan := simplified.widen(listed).plan())
        return plan

    if construction.seeks_tardiness and len(best.problem.job_ids) > len(Recipe._fields):
        with budget.phase(_RECIPE_TRIALS * construction.work, _RECIPES_SHARE):
            recipe = trial = Recipe()
            least, random = (np.inf, np.inf), Random(str(seed))
            while not best.first_aim_met:
                plan = offer(construction.by_recipe(trial))
                if plan.fits and (plan.tardiness, plan.setup_time) < least:
                    recipe, least = trial, (plan.tardiness, plan.setup_time)
                trial = Recipe(
                    *(each * random.lognormvariate(0, _RECIPE_STEP) ** random.randrange(2) for each in recipe)
                )
                budget.check(construction.work)
    for listed in construction.others():
        offer(listed)
        if best.done:
            return
        budget.check(construction.work)
