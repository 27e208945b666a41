"""Plans to start from: the paper's rules, and lists in the orders that suit due dates and set-ups."""

from collections.abc import Iterator
from math import inf

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.numeric import Floats
from solver.problem.arrays import Problem
from solver.search.first_plan import urgency
from solver.timing.dispatch import dispatch
from solver.two_stage.bounds.relaxation import LP_WORK
from solver.two_stage.costs import balancing_costs
from solver.two_stage.rules import RULES, apply_rule


def start_from_rules(best: Incumbent, seed: int, budget: Budget) -> None:
    problem, relaxation = best.problem, best.relaxation

    def offer(rules: list[str]) -> None:
        for rule in rules:
            if relaxation.allocation and not best.done:
                best.offer(apply_rule(problem, relaxation.allocation, rule, seed, budget))

    def solve(share: float, *, exact: bool) -> None:
        # With the proof in hand, the LP only adds the paper's figures to the result.
        work = LP_WORK / 16 if best.done else inf if budget.open_ended else LP_WORK
        with budget.phase(work, share):
            relaxation.solve(budget, exact=exact)
        best.prove()

    # The likeliest winners first, in case time runs out.
    rules = ["A5", *(rule for rule in reversed(RULES) if rule != "A5")]
    solve(1.0, exact=False)
    if problem.overlapping and relaxation.allocation:
        offer(rules[:1])
        solve(0.6, exact=True)
    offer(rules)


def start_from_lists(best: Incumbent, _seed: int, budget: Budget) -> None:
    problem = best.problem
    costs = balancing_costs(problem)
    for order in _orders(problem):
        for patience in (1.0, 6.0):
            budget.check(500 + problem.size * (12 + len(problem.machines)))
            best.offer(dispatch(problem, costs, order, patience).plan())


def _orders(problem: Problem) -> Iterator[Floats]:
    size = problem.size
    first = urgency(problem)
    work = problem.fastest + problem.stage2_times[:size]
    worth = problem.weights[:size] * (problem.dues[:size] < inf) / work
    orders = [first, work if not problem.has_dues else -worth]
    if problem.has_dues:
        # Jobs that will be late anyway go by their worth, and the others by their date.
        ranks = [order.argsort(kind="stable").argsort().astype(float) for order in orders]
        orders.append(ranks[0] + ranks[1])
    yield from orders
    if len(problem.setups.same):
        families = np.unique(problem.families[:size], return_inverse=True)[1]
        count = families.max() + 1
        for order in orders if 2 * count < size else ():
            ranks_of = order.argsort(kind="stable").argsort()
            for batch in (3, 10, size):
                # Each family goes once in every stretch of the order, at the mean place of its jobs there.
                group = np.unique(ranks_of // (batch * count) * count + families, return_inverse=True)[1]
                yield (np.bincount(group, ranks_of) / np.bincount(group))[group] + group * 1e-6
