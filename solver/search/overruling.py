"""A pin overrules the freeze: its operation goes among the frozen ones, wherever it keeps its time best."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from solver.model.limits import no_later
from solver.model.numeric import Records
from solver.problem.arrays import Problem
from solver.timing.operation_list import OperationList


def with_pins_among_frozen(problem: Problem) -> Problem:
    """The frozen operations keep their order among themselves."""
    if problem.replan is None or not len(overruling := problem.replan.overruling):
        return problem
    fixed = problem.fixed
    overruling = overruling[np.lexsort((overruling, problem.releases[overruling]))]
    for operation in overruling.tolist():
        fixed = _with_pin(problem, fixed, operation)
    # What is fixed comes before all other work on its machine, however late it is.
    for operation in overruling[~np.isin(overruling, problem.replan.frozen)][::-1].tolist():
        if not _is_ahead_of_others(problem, fixed, operation):
            fixed = fixed[fixed["operation"] != operation]
    return replace(problem, fixed=fixed) if OperationList(problem, fixed).stuck is None else problem


def _with_pin(problem: Problem, fixed: Records, operation: int) -> Records:
    """In the last place in which it starts as early as in any."""
    old = np.flatnonzero(fixed["operation"] == operation)
    others, entry = np.delete(fixed, old), problem.whole_entries(problem.pairs.first[[operation]])
    awaited = problem.links[slice(*problem.first_link[operation : operation + 2])]
    if not np.isin(awaited, others["operation"]).all():
        return fixed
    ahead = np.isin(others["operation"], awaited) | problem.running[others["operation"]]
    first, last = int(np.flatnonzero(ahead).max(initial=-1)) + 1, int(old[0]) if len(old) else len(others)

    def start_at(place: int) -> float:
        return float(OperationList(problem, np.concatenate([others[:place], entry])).timing.starts[-1])

    place, earliest = last, start_at(first)
    if not no_later(start_at(last), earliest):
        place = bisect_left(range(last), True, first, key=lambda at: not no_later(start_at(at), earliest)) - 1
    return np.concatenate([others[:place], entry, others[place:]])


def _is_ahead_of_others(problem: Problem, fixed: Records, operation: int) -> bool:
    """Whether a later fixed entry waits for it, or might take its machine or its units."""
    for place in np.flatnonzero(fixed["operation"] == operation).tolist():
        pairs, own, later = problem.pairs, fixed["pair"][place], fixed[place + 1 :]
        last_end = OperationList(problem, fixed).timing.ends[place + 1 :].max(initial=0)
        return bool(
            (pairs.machine[later["pair"]] == pairs.machine[own]).any()
            or operation in problem.links[np.isin(problem.linked_to, later["operation"])]
            or (problem.resources and problem.releases[operation] < last_end)
        )
    return False
