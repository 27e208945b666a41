"""The plan in force, by indices."""

from collections.abc import Collection

import numpy as np

from solver.model.instance import Instance
from solver.model.line import OperationKey
from solver.model.numeric import Records
from solver.model.previous import Remains
from solver.problem.arrays import Problem, Replan
from solver.problem.plan import Plan
from solver.problem.publish import pieces_of
from solver.problem.stays import counted_stays


def replan_of(
    problem: Problem, instance: Instance, remains: Remains, unfit: Collection[OperationKey]
) -> Replan:
    """The `unfit` operations are freed from the freeze, and so is all that waits for them."""
    column = {machine.id: index for index, machine in enumerate(instance.all_machines)}
    machines, ranks = np.full((2, problem.size), -1)
    for rank, (key, piece) in enumerate(remains.firsts.items()):
        if (operation := problem.numbers.get(key)) is not None:
            machines[operation], ranks[operation] = column[piece.machine], rank
    freed = {problem.numbers[key] for key in unfit}
    for earlier, later in problem.link_list if freed else ():
        if earlier in freed:
            freed.add(later)
    frozen = [problem.numbers[key] for key in remains.frozen]
    return Replan(
        machines,
        ranks,
        np.array([operation for operation in frozen if operation not in freed], dtype=np.intp),
        np.array([problem.numbers[key] for key in remains.overruling], dtype=np.intp),
        counted_stays(problem, pieces_of(instance, problem, remains.segments)),
        float(remains.move_cost),
        tuple(problem.keys[operation] for operation in frozen if operation in freed),
    )


def frozen_entries(problem: Problem, replan: Replan) -> Records:
    """In their order, each after the milestones that it waits for. No other work is ahead of those."""
    pairs = problem.pairs.find(replan.frozen, replan.machine[replan.frozen]).tolist()
    listed: dict[int, None] = {}
    for operation, pair in zip(replan.frozen.tolist(), pairs, strict=True):
        milestones, waiting = set(), [operation]
        while waiting:
            at = waiting.pop()
            for each in problem.links[problem.first_link[at] : problem.first_link[at + 1]].tolist():
                own = problem.pairs.first.item(each)
                if not (problem.is_work[each] or own in listed or own in milestones):
                    milestones.add(own)
                    waiting.append(each)
        listed |= dict.fromkeys([*sorted(milestones), pair])
    return problem.whole_entries(np.array(list(listed), dtype=np.intp))


def plan_in_force(problem: Problem, instance: Instance, remains: Remains) -> Plan:
    """It may well be invalid."""
    return Plan(problem, *(pieces_of(instance, problem, own) for own in (remains.segments, remains.setups)))
