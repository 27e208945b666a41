"""The table of `auto`'s methods, and the loop that hands out the work."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count
from math import inf

from solver.bounds.falling_prices import MOST_PAIRS
from solver.model.budget import Budget
from solver.problem.arrays import Problem
from solver.problem.fields import AIMS, FLOW, LIST, PLAIN
from solver.search.annealing import Annealing, machines_stand_alone
from solver.search.branching import Branching
from solver.search.fixed_order import SMALL
from solver.search.incumbent import Incumbent
from solver.search.late_bound import LateBound
from solver.search.queue_branching import QueueBranching
from solver.search.refit import Refit, relocate
from solver.search.smoothing import smooth
from solver.search.starts import start_from_lists, start_from_rules

_SECOND = 1e6  # of work
_GROWTH = 4  # from round to round
_LONGEST_ROUND = 4  # growths

Step = Callable[[Budget], object]


@dataclass(frozen=True)
class Method:
    start: Callable[[Incumbent, int], Step]  # from the incumbent and the seed; a step returns True when spent
    handles: frozenset[str]  # the fields that it honours, or may drop because that only relaxes the line
    seconds: float  # of work in the first round
    suits: Callable[[Problem], object] = lambda _: True
    makespan_only: bool = False


def _small(problem: Problem) -> bool:
    return len(problem.releases) <= SMALL


def _flows(problem: Problem) -> bool:
    return problem.size > 0 and not problem.unbroken.any()


def _mixed(problem: Problem) -> bool:
    return bool(problem.unbroken.any() and not problem.unbroken.all())


def _tree(best: Incumbent, _seed: int) -> Step:
    tree = Branching(best, best.relaxation.good_tail) if best.problem.plain_stage2 else QueueBranching(best)
    return lambda budget: tree.run(budget) or tree.exhausted


def _proof(best: Incumbent, _seed: int) -> Step:
    from solver.search.exact.proof import Proof  # CP-SAT's Python layer is slow to import

    return Proof(best).run


METHODS = (
    Method(_tree, FLOW | AIMS, 20, lambda p: _flows(p) and p.plain_stage2 and p.size <= SMALL, True),
    Method(_tree, FLOW | AIMS, 2, lambda p: _flows(p) and p.plain_stage2 and p.size > SMALL, True),
    Method(
        lambda *args: Annealing(*args, queues=True).quench,
        LIST,
        0.5,
        lambda p: p.size and not _small(p) and machines_stand_alone(p) and p.has_dues,
    ),
    Method(
        lambda *args: Annealing(*args, queues=True).run,
        LIST,
        2,
        lambda p: p.size and not _small(p) and machines_stand_alone(p),
    ),
    Method(lambda *args: Annealing(*args).run, LIST, 0.03, _small),
    Method(_proof, LIST, 3, _small),
    Method(lambda *args: Annealing(*args).run, LIST, 0.2, _small),
    Method(
        lambda *args: LateBound(*args).run, LIST, 0.7, lambda p: p.has_dues and p.times.size <= MOST_PAIRS
    ),
    Method(
        lambda *args: Annealing(*args).run,
        LIST,
        2,
        lambda p: not (_small(p) or (machines_stand_alone(p) and p.one_stay.all())),
    ),
    Method(
        lambda *args: Refit(*args).run,
        FLOW | AIMS,
        1,
        lambda p: _mixed(p) or (_flows(p) and not _small(p)),
        True,
    ),
    Method(_proof, FLOW | AIMS, 0.5, lambda p: _mixed(p) and SMALL < len(p.releases) <= 3 * SMALL),
    Method(_tree, FLOW | AIMS, 3, lambda p: _flows(p) and _small(p) and not p.plain_stage2, True),
    Method(_tree, FLOW | AIMS, 1, lambda p: p.unbroken.any() and _small(p), True),
    Method(
        lambda best, seed: partial(relocate, best, random.Random(str(seed))),
        FLOW | AIMS,
        1,
        lambda p: _mixed(p) and _small(p),
        True,
    ),
)


def search(best: Incumbent, seed: int, budget: Budget) -> None:
    """One round of fixed work, or under a time limit ever longer rounds until the proof or the limit."""
    problem = best.problem
    # Each pass over the jobs grows with them, so the work does too.
    second = _SECOND * (1 + problem.times.size / 60_000)
    _start(best, seed, budget)
    methods = [method for method in METHODS if problem.fields <= method.handles and method.suits(problem)]
    steps: dict[Method, Step] = {}
    favour = dict.fromkeys(methods, 1.0)
    finished = None
    for number in count():
        shares = {method: method.seconds * favour[method] for method in favour}
        length = second * _round_length(number, second * sum(shares.values()), budget)
        for method in list(favour):
            share = shares.pop(method)
            if best.done or (method.makespan_only and not _seeks_makespan(best)):
                continue
            if method not in steps:
                steps[method] = method.start(best, seed)
            before, spent = (best.aims, best.least_aims), False
            with budget.phase(share * length, 0.96 * share / (share + sum(shares.values()))):
                spent = steps[method](budget) is True
            paid = (best.aims, best.least_aims) != before
            favour[method] = min(1.0, max(1 / 16, favour[method] * (4 if paid else 1 / 2)))
            if spent:
                del favour[method]
        if best.plan is not finished:
            _finish(best, seed, second, budget)
            finished = best.plan
        if best.done or not favour or not budget.open_ended:
            return
        budget.check(100)


def _round_length(number: int, usual_work: float, budget: Budget) -> float:
    """One long cooling beats several short ones, so a round that leaves no room for the next takes it all."""
    if not budget.open_ended:
        return 1.0
    length: float = _GROWTH ** (min(number, _LONGEST_ROUND) - 1)
    return (
        max(length, 4 * _SECOND * budget.left / usual_work)
        if ((1 + _GROWTH) * length * usual_work > _SECOND * budget.left)
        else length
    )


def _seeks_makespan(best: Incumbent) -> bool:
    """The makespan's own bound is worth having on a small line, whatever the objective."""
    return not best.proved and (
        best.problem.objective == "makespan" or best.first_aim_met or _small(best.problem)
    )


def _start(best: Incumbent, seed: int, budget: Budget) -> None:
    problem, relaxation = best.problem, best.relaxation
    relaxation.prepare(budget)
    best.prove()
    flows = problem.fields <= FLOW and _flows(problem)
    if problem.size and not problem.fields <= PLAIN and not best.done:
        with budget.phase(inf, 0.15):
            start_from_lists(best, seed, budget)
    with budget.phase(inf, 1.0 if flows else 0.4):
        start_from_rules(best, seed, budget)
        if not best.done:
            relaxation.sharpen(best.cutoff, budget)
            best.prove()


def _finish(best: Incumbent, seed: int, second: float, budget: Budget) -> None:
    """Neither aim gains here, but the floor does."""
    share = 1.0 if best.done else 0.4
    smooth(best, second, share, budget)
    if len(best.problem.releases) > 1:
        with budget.phase(min(second / 5, 5000 + 100 * len(best.problem.releases)), share):
            Annealing(best, seed).hurry(budget)
