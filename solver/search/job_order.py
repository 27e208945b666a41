"""Where work flows one way, the order on the first machines is enough, and dispatching does the rest."""

from graphlib import CycleError, TopologicalSorter

import numpy as np

from solver.model.numeric import Bools, Ints
from solver.problem.arrays import Problem
from solver.problem.centres import Centres


def levels_of(problem: Problem, listed: Bools) -> Ints | None:
    """[operation]: 0 at the centres where work begins, and from 1 for the others, in the order of the flow.

    None if there are no others, or work comes back, or a later centre has resources, pins or changes.
    """
    centres = Centres.of(problem)
    linked = listed[problem.linked_to]
    earlier, later = (centres.of_operation[each[linked]] for each in (problem.links, problem.linked_to))
    sorter = TopologicalSorter[int]()
    for flow in np.unique(later * centres.count + earlier).tolist():
        sorter.add(*divmod(flow, centres.count))
    try:
        order = np.array(list(sorter.static_order()), np.intp)
    except CycleError:
        return None
    order, levels = order[np.isin(order, later)], np.zeros(centres.count, np.intp)
    levels[order] = 1 + np.arange(len(order))
    follows = (levels[centres.of_operation] > 0) & listed
    machines = levels[centres.of_machine] > 0
    is_dispatchable = not (
        problem.most_units[:, machines].any()
        or (follows & (problem.pinned | ~problem.is_work)).any()
        or (problem.replan and (follows & (problem.replan.machine >= 0)).any())
    )
    return (
        levels[centres.of_operation]
        if is_dispatchable and follows.any() and (listed & ~follows).any()
        else None
    )
