"""The six rules of Figielska (2007)."""

import random
from dataclasses import replace

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Floats, sums
from solver.problem import plan as general
from solver.problem.centres import regrets_of
from solver.timing.dispatch import Rule, dispatch
from solver.two_stage.lp.allocation import Allocation
from solver.two_stage.lp.decomposition import Priorities, decompose
from solver.two_stage.plan import Plan
from solver.two_stage.tasks import tasks_of
from solver.two_stage.timing import time_tasks, with_tests
from solver.two_stage.view import Piece, TwoStage

RULES = ("A1", "A2", "A3", "A4", "A5", "A6")

# The ends of shifts are filled better if a job may wait longer for its turn, but not always.
_PATIENCES = (1.0, 2.0, 4.0)
_MOST_PATIENT_JOBS = 2000


def apply_rule(
    problem: TwoStage, allocation: Allocation, rule: str, seed: int, budget: Budget, *, staying: bool = False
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
    problem: TwoStage,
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
    if problem.flows:
        tasks = tasks_of(problem, draft)
        return [time_tasks(problem, tasks, each) for each in testers]
    starts, ends, jobs, _ = map(np.array, zip(*draft, strict=True))
    lengths = sums(jobs, ends - starts, problem.size) + np.finfo(float).tiny
    middles = sums(jobs, (ends - starts) * (starts + ends) / 2, problem.size) / lengths
    return [Plan.of(problem, _in_whole_stays(problem, allocation.guide, middles - lengths / 2, budget))]


def _in_whole_stays(problem: TwoStage, costs: Floats, starts: Floats, budget: Budget) -> general.Plan:
    """Jobs go about in the order of their `starts`, and favour the machine where their `costs` are least."""
    whole, numbers, count = problem.whole, problem.numbers, len(problem.machines)
    firsts, urgency, pair_costs = (
        numbers.firsts[: problem.size],
        np.zeros(whole.size),
        whole.pairs.time.copy(),
    )
    urgency[whole.last_of_job[firsts]] = starts
    pairs, columns = whole.pairs.numbers_of(firsts), numbers.machines.searchsorted
    jobs = np.repeat(np.arange(problem.size), whole.pairs.counts[firsts])
    pair_costs[pairs] = costs[jobs, columns(whole.pairs.machine[pairs])]
    regrets, plans = regrets_of(whole, pair_costs), []
    is_patient = len(problem.downtime_edges) and problem.size <= _MOST_PATIENT_JOBS
    for patience in _PATIENCES if is_patient else _PATIENCES[:1]:
        budget.check()
        rule = Rule.of(patience, problem.unit, count)
        listed = dispatch(whole, urgency, regrets, rule, skipped=whole.stages == 2)
        plans.append((with_tests(problem, listed) if listed.stuck is None else listed).plan())
    return min(plans, key=lambda plan: plan.makespan if plan.fits else np.inf)


def _keeps_deadlines(draft: list[Piece], allocation: Allocation) -> bool:
    tails = allocation.intervals.tails.tolist()
    limit = allocation.makespan + slack(allocation.makespan) / 10
    return all(end + tails[job] <= limit for _, end, job, _ in draft)
