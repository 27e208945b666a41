"""The table of `auto`'s methods, in the order in which they take their turns."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from solver.bounds.lagrangian import LagrangianBound
from solver.bounds.setup_bound import SetupBound, centres_with_setups
from solver.exact.disjunctive import DisjunctiveBound
from solver.exact.proof import Proof
from solver.model.budget import Budget
from solver.problem import plan as general
from solver.search.annealing import Annealing
from solver.search.situation import Situation
from solver.search.tabu_search import TabuSearch
from solver.two_stage.plan import Plan
from solver.two_stage.search.branching import Branching
from solver.two_stage.search.fix_and_optimise import FixAndOptimise, flow_around, relocate
from solver.two_stage.search.queue_branching import QueueBranching

Step = Callable[[Budget], object]  # works until the budget's phase ends, and returns True once it is spent

_AFTER_ANOTHER_VIEW = 0.25  # of the usual heat, so that what that view has found is refined and not lost
_NEAR_ENOUGH = 0.002  # to the bound, for an annealing to be left out where the trees are exact
_WORTH_REFUTING = 0.02  # the gap from which CP-SAT's time is better spent on the bound than on the plan


@dataclass(frozen=True)
class Method:
    name: str
    start: Callable[[Situation], Step]
    seconds: float  # of work in a usual round
    suits: Callable[[Situation], object]
    makespan_only: bool = False
    # It rests while the makespan is this near its bound.
    least_gap: Callable[[Situation], float] = lambda _: 0.0


def _tree(line: Situation) -> Step:
    best = line.standing
    tree = Branching(best, best.relaxation.good_tail) if line.has_one_tester else QueueBranching(best)
    return lambda budget: tree.run(budget) or tree.exhausted


def _cp_sat(line: Situation) -> Step:
    if not (line.is_preemptive or line.has_unbroken):
        return Proof(line.best).run

    def complete(plan: general.Plan, budget: Budget) -> None:
        if unbroken := Plan.of(line.standing.problem, plan).stage1:
            flow_around(line.standing, unbroken, 0.0, budget)

    # The LP splits jobs better, where it knows the line.
    return Proof(line.best, complete, splits=line.problem.has_dues or line.problem.replan is not None).run


def _lagrangian(line: Situation) -> Step:
    best = line.best
    bound = LagrangianBound(line.problem, best.bounds.ends, best.bounds.workloads, best.plan.makespan)

    def run(budget: Budget) -> bool:
        try:
            bound.improve(best.plan.tardiness, budget)
        finally:
            best.prove_tardiness(bound.bound)
        return True

    return run


def _setup_bound(line: Situation) -> Step:
    best = line.best
    centres = [SetupBound(line.problem, each) for each in centres_with_setups(best.bounds)]

    def run(budget: Budget) -> bool:
        for centre in centres:
            while not (centre.is_spent or best.proved):
                budget.check(centre.work)
                centre.improve()
                best.bounds.note(centre.bound)
                best.bounds.round_up()
                best.prove()
        return True

    return run


def _disjunctive_bound(line: Situation) -> Step:
    return DisjunctiveBound(line.best).run


def _job_order(line: Situation) -> Step:
    return Annealing(line.best, line.simplified, line.seed, job_order=True).run


def _tabu_search(line: Situation) -> Step:
    return TabuSearch(line.best, line.simplified, line.seed).run


def _optimistic_job_order(line: Situation) -> Step:
    return Annealing(line.best, line.optimistic, line.seed, job_order=True).run


def _optimistic_tabu_search(line: Situation) -> Step:
    return TabuSearch(line.best, line.optimistic, line.seed).run


def _whole_stays(line: Situation) -> Step:
    return Annealing(line.best, line.simplified, line.seed, splits=False).run


def _operation_list(line: Situation) -> Step:
    return Annealing(line.best, line.simplified, line.seed).run


def _refining(line: Situation) -> Step:
    return Annealing(line.best, line.simplified, line.seed, heat=_AFTER_ANOTHER_VIEW).run


def _in_real_time(line: Situation) -> Step:
    return Annealing(line.best, line.real, line.seed, heat=_AFTER_ANOTHER_VIEW).run


def _small_list(line: Situation) -> Step:
    return Annealing(line.best, line.real, line.seed).run


def _fix_and_optimise(line: Situation) -> Step:
    return FixAndOptimise(line.standing, line.seed).run


def _relocate(line: Situation) -> Step:
    return partial(relocate, line.standing, random.Random(str(line.seed)))


def _trees_will_do(line: Situation) -> float:
    return _NEAR_ENOUGH * (line.is_the_papers and line.has_one_tester)


def _has_another_view(line: Situation) -> bool:
    return line.has_job_order or line.may_split_queues


def _for_the_trees(line: Situation) -> bool:
    return line.is_preemptive and line.has_one_tester


def _annealing(
    name: str, start: Callable[[Situation], Step], seconds: float, suits: Callable[[Situation], bool]
) -> Method:
    return Method(name, start, seconds, lambda s: not s.is_small and suits(s), least_gap=_trees_will_do)


METHODS = (
    Method("tree", _tree, 20, lambda s: _for_the_trees(s) and s.is_small, makespan_only=True),
    Method(
        "tree",
        _tree,
        2,
        lambda s: _for_the_trees(s) and s.has_few_releases and not s.is_small,
        makespan_only=True,
    ),
    Method(
        "cp_sat",
        _cp_sat,
        0.7,
        lambda s: s.is_smallish and s.has_whole_work and not (s.is_small or s.problem.has_dues),
    ),
    Method("operation_list", _small_list, 0.03, lambda s: s.is_small),
    Method("cp_sat", _cp_sat, 3, lambda s: s.is_small),
    Method("operation_list", _small_list, 0.2, lambda s: s.is_small),
    _annealing("optimistic", _optimistic_job_order, 0.8, lambda s: s.has_only_optimistic_job_order),
    _annealing("optimistic", _optimistic_tabu_search, 0.5, lambda s: s.suits_only_optimistic_tabu_search),
    _annealing("whole_stays", _whole_stays, 2, lambda s: s.may_split_queues),
    _annealing("job_order", _job_order, 2, lambda s: s.has_job_order),
    _annealing("tabu_search", _tabu_search, 0.5, lambda s: s.suits_tabu_search and s.has_job_order),
    _annealing("tabu_search", _tabu_search, 2, lambda s: s.suits_tabu_search and not s.has_job_order),
    _annealing("operation_list", _refining, 0.6, lambda s: _has_another_view(s) and not s.suits_tabu_search),
    _annealing(
        "operation_list", _operation_list, 2, lambda s: not (_has_another_view(s) or s.suits_tabu_search)
    ),
    _annealing("real_time", _in_real_time, 0.6, lambda s: not s.simplified.simplified.is_faithful),
    Method("setup_bound", _setup_bound, 0.3, lambda s: s.has_setups, makespan_only=True),
    Method(
        "disjunctive_bound",
        _disjunctive_bound,
        0.3,
        lambda s: s.is_like_a_job_shop and not s.is_small,
        makespan_only=True,
        least_gap=lambda _: _WORTH_REFUTING,
    ),
    Method("lagrangian", _lagrangian, 0.7, lambda s: s.problem.has_dues and s.has_few_pairs),
    Method(
        "fix_and_optimise",
        _fix_and_optimise,
        1,
        lambda s: s.is_mixed or (s.is_preemptive and not s.is_small),
        makespan_only=True,
    ),
    Method(
        "tree",
        _tree,
        3,
        lambda s: s.is_preemptive and s.is_small and not s.has_one_tester,
        makespan_only=True,
    ),
    Method("tree", _tree, 1, lambda s: s.has_unbroken and s.is_small, makespan_only=True),
    Method("relocate", _relocate, 1, lambda s: s.is_mixed and s.is_small, makespan_only=True),
)
