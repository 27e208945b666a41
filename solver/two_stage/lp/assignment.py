"""The heaviest partial schedule where resources are disjoint or nested: a linear assignment."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

from solver.model.errors import SolverError


class Candidate(NamedTuple):
    """A job that one machine could run. Weights are positive whole numbers, as the solvers need."""

    weight: int
    job: int
    needs: tuple[int, ...]
    key: int  # the caller's own


Menus = Sequence[Sequence[Candidate]]  # each machine's candidates, the heaviest first
Choice = list[Candidate | None]  # for each machine


def assign(menus: Menus, units: Sequence[int]) -> Choice:
    """Each machine takes at most one job, each job one machine, and no resource more than its `units`."""
    choice: Choice = [menu[0] if menu else None for menu in menus]
    if (short := shortage(choice, units)) is not None:
        choice = _give_way(menus, choice, short, units[short])
        if shortage(choice, units) is not None:
            return _by_assignment(menus, units)
    # The best choice under some of the rules is the best under all, if it happens to obey them.
    jobs = [candidate.job for candidate in choice if candidate]
    return choice if len(set(jobs)) == len(jobs) else _by_assignment(menus, units)


def shortage(choice: Choice, units: Sequence[int]) -> int | None:
    """A resource that the choice needs too much of."""
    free = list(units)
    for candidate in choice:
        if candidate:
            for resource in candidate.needs:
                free[resource] -= 1
                if free[resource] < 0:
                    return resource
    return None


def _give_way(menus: Menus, choice: Choice, resource: int, units: int) -> Choice:
    """The best choice under this one resource: the machines that lose least do without it."""
    losses: list[tuple[int, int, Candidate | None]] = []
    for machine, candidate in enumerate(choice):
        if candidate and resource in candidate.needs:
            for other in menus[machine]:
                if resource not in other.needs:
                    losses.append((candidate.weight - other.weight, machine, other))
                    break
            else:
                losses.append((candidate.weight, machine, None))
    losses.sort()
    for _, machine, instead in losses[: len(losses) - units]:
        choice[machine] = instead
    return choice


def _by_assignment(menus: Menus, units: Sequence[int]) -> Choice:
    # A machine first shows its few best, and the weight of the next as a prize for staying idle.
    depths = [3] * len(menus)
    while True:
        shown = [menu[:depth] for menu, depth in zip(menus, depths, strict=True)]
        prizes = [
            menu[depth].weight if depth < len(menu) else 0 for menu, depth in zip(menus, depths, strict=True)
        ]
        choice = _match(shown, prizes, units)
        wanting = [machine for machine, prize in enumerate(prizes) if prize and not choice[machine]]
        if not wanting:
            return choice
        for machine in wanting:
            depths[machine] *= 3


def _match(menus: Menus, idle_prizes: Sequence[int], units: Sequence[int]) -> Choice:
    """A resource with k candidate jobs gets k - W dummy machines that must each take one of those jobs."""
    needs = {candidate.job: candidate.needs for menu in menus for candidate in menu}
    number = {job: index for index, job in enumerate(needs)}
    arcs = [(machine, number[each.job], -each.weight) for machine, menu in enumerate(menus) for each in menu]
    users = defaultdict(list)
    for job, own in needs.items():
        for depth, resource in enumerate(own):
            users[resource, own[:depth]].append(number[job])
    rows = len(menus)
    benched: Counter[int] = Counter()
    for (resource, wider), jobs in sorted(users.items(), reverse=True):
        # Narrower resources come first, and their dummies count for the wider ones around them.
        for _ in range(len(jobs) - units[resource] - benched[resource]):
            arcs += [(rows, job, 0) for job in jobs]
            benched.update(wider)
            rows += 1
    # The mirror image of the graph takes up whatever stays unmatched, so a perfect matching exists.
    arcs += [(rows + job, len(number) + row, 0) for row, job, _ in arcs]
    arcs += [(rows + job, job, 0) for job in range(len(number))]
    arcs += [(machine, len(number) + machine, -prize) for machine, prize in enumerate(idle_prizes)]
    left, right, costs = np.array(arcs, dtype=np.int64).T
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(left, right, costs)
    if solver.solve() != solver.OPTIMAL:
        raise SolverError("The assignment of jobs to machines failed.")
    choice: Choice = [None] * len(menus)
    for machine, menu in enumerate(menus):
        mate = solver.right_mate(machine)
        for candidate in menu:
            if number[candidate.job] == mate:
                choice[machine] = candidate
    return choice
