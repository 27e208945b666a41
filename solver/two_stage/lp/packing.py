"""The heaviest partial schedule where resources overlap. That is NP-hard: a short search, then CP-SAT."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, compress, pairwise

from ortools.sat.python import cp_model

from solver.bounds import sat
from solver.model.budget import Budget
from solver.two_stage.lp.assignment import Candidate, Choice, Menus

_PICK_WORK = 10  # to put one candidate into CP-SAT's model


def weight_of(choice: Choice) -> int:
    return sum(candidate.weight for candidate in choice if candidate)


def pack(menus: Menus, units: Sequence[int], effort: int) -> tuple[Choice, bool]:
    """Depth first, greedy at first, for about `effort` more tries. Also says whether that proved it best."""
    machines = sorted(
        (machine for machine, menu in enumerate(menus) if menu), key=lambda at: -menus[at][0].weight
    )
    ahead = [*accumulate((menus[machine][0].weight for machine in reversed(machines)), initial=0)][::-1]
    free, taken = list(units), set()
    current: Choice = [None] * len(menus)
    best, best_weight = current.copy(), -1

    # Machines with the same menu take its jobs in order, or each choice would be tried in every permutation.
    has_twin = [*(menus[one] == menus[other] for one, other in pairwise(machines)), False]

    def descend(depth: int, weight: int, first: int) -> None:
        nonlocal best, best_weight, effort
        if depth == len(machines):
            best, best_weight = current.copy(), weight
            return
        machine, rest = machines[depth], weight + ahead[depth + 1]
        for at in range(first, len(menus[machine])):
            gain, job, needs, _ = candidate = menus[machine][at]
            if rest + gain <= best_weight or (effort < 0 <= best_weight):
                return
            effort -= 1
            for resource in needs:
                if not free[resource]:
                    break
            else:
                if job in taken:
                    continue
                taken.add(job)
                for resource in needs:
                    free[resource] -= 1
                current[machine] = candidate
                descend(depth + 1, weight + gain, (at + 1) * has_twin[depth])
                current[machine] = None
                for resource in needs:
                    free[resource] += 1
                taken.remove(job)
        if rest > best_weight:
            descend(depth + 1, weight, len(menus[machine]) * has_twin[depth])

    descend(0, 0, 0)
    return best, effort >= 0


def pack_exactly(menus: Menus, units: Sequence[int], budget: Budget) -> Choice:
    model = cp_model.CpModel()
    twins: dict[tuple[Candidate, ...], list[int]] = defaultdict(list)
    for machine, own_menu in enumerate(menus):
        twins[tuple(own_menu)].append(machine)
    picks = []
    of_job, of_resource = defaultdict(list), defaultdict(list)
    for menu, machines in twins.items():
        budget.check(_PICK_WORK * len(menu))
        picks.append(own := [model.new_bool_var("") for _ in menu])
        model.add(cp_model.LinearExpr.sum(own) <= len(machines))
        for candidate, pick in zip(menu, own, strict=True):
            of_job[candidate.job, candidate.needs].append((candidate.weight, pick))
    # As much as possible is stated on jobs and not on pairs, or equal machines would repeat every dead end.
    terms = []
    for (_, needs), pairs in of_job.items():
        budget.check()
        runs, least = model.new_bool_var(""), min(weight for weight, _ in pairs)
        model.add_exactly_one([~runs, *(pick for _, pick in pairs)])
        terms += [least * runs, *((weight - least) * pick for weight, pick in pairs if weight > least)]
        for resource in needs:
            of_resource[resource].append(runs)
    for resource, users in of_resource.items():
        model.add(cp_model.LinearExpr.sum(users) <= units[resource])
    model.maximize(cp_model.LinearExpr.sum(terms))
    solver, status = sat.run(model, budget, linearization_level=2, cp_model_presolve=False)
    budget.check(sat.work_of(solver))
    if status != cp_model.OPTIMAL:
        raise budget.exceeded()
    choice: Choice = [None] * len(menus)
    for (menu, machines), own in zip(twins.items(), picks, strict=True):
        for machine, candidate in zip(machines, compress(menu, map(solver.value, own)), strict=False):
            choice[machine] = candidate
    return choice
