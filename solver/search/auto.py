"""The loop that hands out `auto`'s work, more of it to the methods that have lately paid."""

from itertools import count
from math import inf

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.problem.fields import PLAIN
from solver.search.annealing import Annealing
from solver.search.methods import METHODS, Method, Step, traits_of
from solver.search.starts import start_from_lists, start_from_rules
from solver.two_stage.search.smoothing import smooth

_SECOND = 1e6  # of work
_GROWTH = 4  # from round to round
_MOST_GROWTHS = 4


def search(best: Incumbent, seed: int, budget: Budget) -> None:
    """One round of fixed work, or under a time limit ever longer rounds until the proof or the limit."""
    problem, traits = best.problem, traits_of(best.problem)
    # Each pass over the jobs grows with them, so the work does too.
    second = _SECOND * (1 + problem.times.size / 60_000)
    _start(best, traits, seed, budget)
    favour = {method: 1.0 for method in METHODS if method.applies(problem, traits)}
    steps: dict[Method, Step] = {}
    finished = None
    for number in count():
        shares = {method: method.seconds * favour[method] for method in favour}
        usual_work = second * sum(_wanted(best, traits, shares).values())
        length = second * _round_length(number, usual_work, budget)
        for method, share in list(shares.items()):
            wanted = _wanted(best, traits, shares)
            del shares[method]
            if method not in wanted:
                continue
            if method not in steps:
                steps[method] = method.start(best, seed)
            before, spent = (best.aims, best.least_aims), False
            with budget.phase(share * length, 0.96 * share / sum(wanted.values())):
                spent = steps[method](budget) is True
            paid = (best.aims, best.least_aims) != before
            favour[method] = min(1.0, max(1 / 16, favour[method] * (4 if paid else 1 / 2)))
            if spent:
                del favour[method]
        if best.plan is not finished:
            _finish(best, seed, second, budget)
            finished = best.plan
        if not budget.open_ended or not _wanted(best, traits, favour):
            return
        budget.check(100)


def _wanted(best: Incumbent, traits: set[str], shares: dict[Method, float]) -> dict[Method, float]:
    """The shares of the methods that could still gain something.

    The makespan's own bound is worth having on a small line, whatever the objective.
    """
    if best.done:
        return {}
    seeks_makespan = not best.proved and (
        best.problem.objective == "makespan" or best.first_aim_met or "small" in traits
    )
    return {
        method: share
        for method, share in shares.items()
        if (seeks_makespan or not method.makespan_only) and best.gap >= method.least_gap
    }


def _round_length(number: int, usual_work: float, budget: Budget) -> float:
    """One long cooling beats several short ones, so a round that leaves no room for the next takes it all."""
    if not budget.open_ended or not usual_work:
        return 1.0
    length, room = float(_GROWTH ** (min(number, _MOST_GROWTHS) - 1)), _SECOND * budget.left / usual_work
    return length if (1 + _GROWTH) * length < room else _GROWTH * room


def _start(best: Incumbent, traits: set[str], seed: int, budget: Budget) -> None:
    problem, relaxation = best.problem, best.relaxation
    relaxation.prepare(budget)
    best.prove()
    lp_is_exact = "exact_lp" in traits
    if problem.size and not (lp_is_exact and problem.fields <= PLAIN) and not best.done:
        with budget.phase(inf, 0.15):
            start_from_lists(best, seed, budget)
    with budget.phase(inf, 1.0 if lp_is_exact else 0.4):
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
