"""Inserts a job into a plan, and keeps the order of all other work."""

from collections.abc import Iterator
from math import inf

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Floats, Ints, Records
from solver.problem.arrays import Problem, open_entries
from solver.problem.plan import Plan
from solver.timing.earliest import heads_from
from solver.timing.operation_list import OperationList

_FEWEST_TRIALS = 8  # places for each operation, however short the time


def inserted(plan: Plan, operations: Ints, limits: Floats, budget: Budget) -> Plan:
    """Each of the job's operations in turn goes where it ends first while no other passes its limit.

    No other job may wait for this one.
    """
    problem, entries = plan.problem, OperationList.of_plan(plan).sorted().entries
    began = budget.elapsed
    listed = OperationList(problem, entries[~np.isin(entries["operation"], operations)])
    limits = np.maximum(limits, listed.timing.operation_ends)
    seconds, place = budget.elapsed - began, len(problem.fixed)
    for left, operation in zip(range(len(operations), 0, -1), operations.tolist(), strict=True):
        trials = max(_FEWEST_TRIALS, int(budget.left / (left * seconds)))
        best, least = (len(listed.entries), open_entries(np.array([operation]))), inf
        for start, at, entry in _places(listed, operation, place, trials):
            if start + problem.fastest[operation] >= least or budget.is_cancelled():
                break
            ends = _with(listed, at, entry).timing.operation_ends
            if 0 <= ends[operation] < least and (ends <= limits + slack(limits)).all():
                best, least = (at, entry), ends[operation]
        listed, place = _with(listed, *best), best[0] + 1
    return listed.plan()


def _with(listed: OperationList, at: int, entry: Records) -> OperationList:
    return OperationList(listed.problem, np.insert(listed.entries, at, entry))


def _places(
    listed: OperationList, operation: int, first: int, most: int
) -> Iterator[tuple[float, int, Records]]:
    """Between any two stays on its machines: the soonest start, the place in the list, and the entry."""
    problem, timing = listed.problem, listed.timing
    ready = heads_from(problem, timing.operation_ends).item(operation)
    when_ready = int(np.maximum.accumulate(timing.starts).searchsorted(ready))
    machines, found = problem.pairs.machine[listed.entries["pair"]], []
    for pair in _pairs_of(problem, operation):
        stays = np.flatnonzero(machines == problem.pairs.machine[pair])
        for before, behind in zip([-1, *stays.tolist()], [*stays.tolist(), len(machines)], strict=True):
            if behind >= first and (behind == len(machines) or timing.ends[behind] > ready):
                start = max(ready, timing.ends.item(before)) if before >= 0 else ready
                found.append((start, max(first, before + 1, min(when_ready, behind)), pair))
    found.sort()
    # Where time is short for all, the early places are tried closely and the late ones sparsely.
    chosen = range(len(found)) if len(found) <= most else np.geomspace(1, len(found), most).astype(int) - 1
    for start, at, pair in (found[each] for each in dict.fromkeys(chosen)):
        yield start, at, problem.whole_entries(np.array([pair]))


def _pairs_of(problem: Problem, operation: int) -> range:
    return range(*problem.pairs.first[operation : operation + 2].tolist())
