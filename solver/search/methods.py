"""The table of `auto`'s methods, in the order in which they take their turns."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from solver.bounds.falling_prices import MOST_PAIRS
from solver.model.budget import Budget
from solver.problem.arrays import Problem
from solver.problem.fields import AIMS, FLOW, LIST
from solver.search.annealing import Annealing
from solver.search.branching import Branching
from solver.search.fixed_order import SMALL
from solver.search.incumbent import Incumbent
from solver.search.late_bound import LateBound
from solver.search.queue_branching import QueueBranching
from solver.search.refit import Refit, relocate

Step = Callable[[Budget], object]  # works until the budget's phase ends, and returns True once it is spent

_FEW_RELEASES = 25


@dataclass(frozen=True)
class Method:
    name: str  # the same in all the rows of one method
    start: Callable[[Incumbent, int], Step]  # from the incumbent and the seed
    handles: frozenset[str]  # the fields that it honours, or may drop because that only relaxes the line
    seconds: float  # of work in a usual round
    wants: str  # the traits that a line must have for it to pay; one after a `-` it must lack
    makespan_only: bool = False
    least_gap: float = 0.0  # it is left out once the makespan is this near to its bound

    def applies(self, problem: Problem, traits: set[str]) -> bool:
        return problem.fields <= self.handles and all(
            (trait.removeprefix("-") in traits) != trait.startswith("-") for trait in self.wants.split()
        )


def traits_of(problem: Problem) -> set[str]:
    jobs, unbroken = len(problem.releases), problem.unbroken
    linked = problem.resources or problem.stage2_times.any() or problem.replan or problem.running.any()
    fluid = problem.size and not unbroken.any()
    # Many releases make the LP dear, and keep it from being exact.
    few_releases = len(set(problem.releases.tolist())) <= _FEW_RELEASES
    traits = {
        "small": jobs <= SMALL,
        "smallish": jobs <= 3 * SMALL,
        "fluid": fluid,
        "mixed": unbroken.any() and not unbroken.all(),
        "unbroken": unbroken.any(),
        "one_tester": problem.plain_stage2,
        "few_releases": few_releases,
        "exact_lp": problem.fields <= FLOW and fluid and few_releases,
        # No machine ever waits for another, and no job has to stay where it is.
        "queues": problem.size and not linked,
        "only_queues": problem.size and not linked and problem.one_stay.all(),
        "dues": problem.has_dues,
        "few_pairs": problem.times.size <= MOST_PAIRS,
    }
    return {name for name, holds in traits.items() if holds}


def _tree(best: Incumbent, _seed: int) -> Step:
    tree = Branching(best, best.relaxation.good_tail) if best.problem.plain_stage2 else QueueBranching(best)
    return lambda budget: tree.run(budget) or tree.exhausted


def _quench_queues(best: Incumbent, seed: int) -> Step:
    return Annealing(best, seed, queues=True).quench


def _anneal_queues(best: Incumbent, seed: int) -> Step:
    return Annealing(best, seed, queues=True).run


def _anneal_list(best: Incumbent, seed: int) -> Step:
    return Annealing(best, seed).run


def _cp_sat(best: Incumbent, _seed: int) -> Step:
    from solver.search.exact.proof import Proof  # CP-SAT's Python layer is slow to import

    return Proof(best).run


def _late_bound(best: Incumbent, seed: int) -> Step:
    return LateBound(best, seed).run


def _refit(best: Incumbent, seed: int) -> Step:
    return Refit(best, seed).run


def _relocate(best: Incumbent, seed: int) -> Step:
    return partial(relocate, best, random.Random(str(seed)))


_LP = FLOW | AIMS
METHODS = (
    Method("tree", _tree, _LP, 20, "fluid one_tester small", makespan_only=True),
    Method("tree", _tree, _LP, 2, "fluid one_tester few_releases -small", makespan_only=True),
    Method("cp_sat", _cp_sat, LIST, 0.7, "unbroken smallish -small -dues"),
    Method("quench", _quench_queues, LIST, 0.5, "queues dues -small"),
    Method("queue_annealing", _anneal_queues, LIST, 2, "queues -small"),
    Method("list_annealing", _anneal_list, LIST, 0.03, "small"),
    Method("cp_sat", _cp_sat, LIST, 3, "small"),
    Method("list_annealing", _anneal_list, LIST, 0.2, "small"),
    Method("list_annealing", _anneal_list, LIST, 2, "-small -only_queues -exact_lp"),
    Method("list_annealing", _anneal_list, LIST, 2, "-small exact_lp -one_tester"),
    Method("list_annealing", _anneal_list, LIST, 2, "-small exact_lp one_tester", least_gap=0.002),
    Method("lagrangian", _late_bound, LIST, 0.7, "dues few_pairs"),
    Method("refit", _refit, _LP, 1, "mixed", makespan_only=True),
    Method("refit", _refit, _LP, 1, "fluid -small", makespan_only=True),
    Method("tree", _tree, _LP, 3, "fluid small -one_tester", makespan_only=True),
    Method("tree", _tree, _LP, 1, "unbroken small", makespan_only=True),
    Method("relocate", _relocate, _LP, 1, "mixed small", makespan_only=True),
)
