"""The six rules of Figielska (2007)."""

import random
from dataclasses import replace

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Floats, sums
from solver.problem.arrays import Piece, Problem
from solver.sequence.dispatch import dispatch
from solver.sequence.stage2 import Plan, add_stage2
from solver.sequence.timeline import settle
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
    stage1 = build_stage1(
        problem, allocation, Priorities(weights, (problem.unbroken | staying).astype(float)), budget
    )
    return add_stage2(problem, stage1)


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


def build_stage1(
    problem: Problem, allocation: Allocation, priorities: Priorities, budget: Budget
) -> list[Piece]:
    """Step 3. Where some jobs must not be broken, the partial schedules only guide a list scheduler."""
    draft = decompose(problem, replace(allocation, columns=None), priorities, budget)
    if allocation.columns and not _keeps_deadlines(draft, allocation):
        draft = decompose(problem, allocation, priorities, budget)
    budget.check(300 + 12 * len(draft))
    if not problem.unbroken.any():
        return settle(problem, draft)
    starts, ends, jobs, _ = map(np.array, zip(*draft, strict=True))
    lengths = sums(jobs, ends - starts, problem.size) + 1e-300
    middles = sums(jobs, (ends - starts) * (starts + ends) / 2, problem.size) / lengths
    return dispatch(problem, allocation.main_machines(problem), middles - lengths / 2)


def _keeps_deadlines(draft: list[Piece], allocation: Allocation) -> bool:
    tails = allocation.intervals.tails.tolist()
    limit = allocation.makespan + slack(allocation.makespan) / 10
    return all(end + tails[job] <= limit for _, end, job, _ in draft)
