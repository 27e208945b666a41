"""The six rules of Figielska (2007)."""

import random
from dataclasses import replace
from operator import attrgetter

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Floats, sums
from solver.paper.plain_timing import time_plainly
from solver.problem.arrays import Piece, Problem
from solver.problem.fields import FLOW, PLAIN
from solver.problem.plan import Plan
from solver.problem.tasks import tasks_of
from solver.sequence.dispatch import dispatch
from solver.sequence.listing import Listing
from solver.stage1.allocation import Allocation
from solver.stage1.decomposition import Priorities, decompose

RULES = ("A1", "A2", "A3", "A4", "A5", "A6")


def apply_rule(
    problem: Problem, allocation: Allocation, rule: str, seed: int, budget: Budget, *, staying: bool = False
) -> Plan:
    """Steps 2 to 5; step 1 is the `allocation`, which serves all the rules.

    With `staying`, a job that is running goes on before the weights count.
    """
    stage1_times = sums(allocation.job, allocation.time, problem.size)
    weights = rule_weights(rule, stage1_times, problem.stage2_times[: problem.size], seed)
    priorities = Priorities(weights, (problem.one_stay | staying).astype(float))
    return build_plans(problem, allocation, priorities, budget)[0]


def rule_weights(rule: str, stage1_times: Floats, stage2_times: Floats, seed: int) -> Floats:
    """The paper's w_j, from Z_j (`stage1_times`) and s_j."""
    shortness: Floats = stage1_times.min() / stage1_times
    test_length: Floats = stage2_times / (stage2_times.max() or 1.0)
    match rule:
        case "A1":
            return np.ones(len(stage1_times))
        case "A2":
            rng = random.Random(str(seed))
            return np.array([rng.random() for _ in stage1_times])
        case "A3":
            return shortness
        case "A4":
            return test_length
        case "A5":
            return shortness * test_length
        case _:
            return np.where(stage1_times <= stage2_times * (1 + 1e-9), shortness + 1, test_length)


def build_plans(
    problem: Problem,
    allocation: Allocation,
    priorities: Priorities,
    budget: Budget,
    tester_of: list[int] | None = None,
) -> list[Plan]:
    """Steps 3 to 5, and with `tester_of` a second plan that keeps to it.

    Where jobs cannot be split freely, the partial schedules only give a list of whole jobs its order.
    """
    draft = decompose(problem, replace(allocation, columns=None), priorities, budget)
    if allocation.columns and not _keeps_deadlines(draft, allocation):
        draft = decompose(problem, allocation, priorities, budget)
    budget.check(300 + 12 * len(draft))
    testers = [None, tester_of] if tester_of and len(problem.testers) > 1 else [None]
    if problem.fields <= PLAIN:
        tasks = tasks_of(problem, draft)
        return [time_plainly(problem, tasks, each) for each in testers]
    if (
        problem.fields <= FLOW | {"due", "wait", "stage2_times", "running_test"}
        and not problem.unbroken.any()
    ):
        tasks = tasks_of(problem, draft)
        return [Listing.of_tasks(problem, tasks, each).plan() for each in testers]
    starts, ends, jobs, _ = map(np.array, zip(*draft, strict=True))
    lengths = sums(jobs, ends - starts, problem.size) + 1e-300
    middles = sums(jobs, (ends - starts) * (starts + ends) / 2, problem.size) / lengths
    # The ends of shifts are filled better if a job may wait longer for its turn, but not always.
    patiences = (1.0, 2.0, 4.0) if len(problem.downtime_edges) and problem.size <= 2000 else (1.0,)
    plans = []
    for patience in patiences:
        budget.check()
        plans.append(dispatch(problem, allocation.guide, middles - lengths / 2, patience).plan())
    return [min(plans, key=attrgetter("makespan"))]


def _keeps_deadlines(draft: list[Piece], allocation: Allocation) -> bool:
    tails = allocation.intervals.tails.tolist()
    limit = allocation.makespan + slack(allocation.makespan) / 10
    return all(end + tails[job] <= limit for _, end, job, _ in draft)
