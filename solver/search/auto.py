"""The loop that hands out `auto`'s work, more of it to the methods that have lately paid."""

import logging
from itertools import count

from solver.model.budget import Budget
from solver.search.methods import METHODS, Method, Step
from solver.search.situation import Situation
from solver.search.starting import start
from solver.search.ties import Ties, has_much_to_choose
from solver.two_stage.search.smoothing import smooth

log = logging.getLogger(__name__)

_SECOND = 1e6  # of work
_GROWTH = 4  # from round to round
_MOST_GROWTHS = 4
_PAIRS_PER_SECOND = 60_000  # each pass grows with the line, so a usual round does too
_FAVOURS, _REWARD, _PENALTY = (1 / 16, 1.0), 4, 1 / 2  # of a method's share, after it has or has not paid
_METHODS_SHARE, _FINISHING_SHARE = 0.96, 0.4  # of the time that is left
_PINS_SHARE = 0.3  # likewise, and of a usual second
# Fixed, for each operation, and the most in usual seconds.
_BRIEF_TIES, _THOROUGH_TIES = (3000, 35, 0.2), (12_000, 1500, 1.5)
_TIES_SHARE = 0.05  # of the work so far, while the search goes on


def search(line: Situation, budget: Budget) -> None:
    """One round of fixed work, or under a time limit ever longer rounds until the proof or the limit."""
    best, second = line.best, _SECOND * (1 + len(line.problem.pairs.time) / _PAIRS_PER_SECOND)
    _keep_pins(line, second, budget)
    start(line, budget)
    log.debug("start: %.3g s, aims %s", budget.elapsed, best.aims)
    favour = {} if best.done else {method: 1.0 for method in METHODS if method.suits(line)}
    steps: dict[Method, Step] = {}
    finished = None
    for number in count():
        shares = {method: method.seconds * favour[method] for method in favour}
        usual_work = second * sum(_wanted(line, shares).values())
        length = second * _round_length(number, usual_work, budget)
        if number:
            _keep_pins(line, length, budget)
        for method, share in list(shares.items()):
            wanted = _wanted(line, shares)
            del shares[method]
            if method not in wanted:
                continue
            if method not in steps:
                steps[method] = method.start(line)
            before, began, spent = (best.aims, best.least_aims), budget.elapsed, False
            try:
                with budget.phase(share * length, _METHODS_SHARE * share / sum(wanted.values())):
                    spent = steps[method](budget) is True
            finally:
                seconds, after = budget.elapsed - began, (best.aims, best.least_aims)
                log.debug("%s: %.3g s, aims and bounds from %s to %s", method.name, seconds, before, after)
            favour[method] *= _REWARD if after != before else _PENALTY
            favour[method] = min(max(favour[method], _FAVOURS[0]), _FAVOURS[1])
            if spent:
                del favour[method]
        if best.plan is not finished:
            _finish(line, second, budget)
            finished = best.plan
        if not budget.open_ended or not _wanted(line, favour):
            return
        budget.check(100)


def _keep_pins(line: Situation, work: float, budget: Budget) -> None:
    if line.pinning:
        line.pinning.improve(_PINS_SHARE * work, _PINS_SHARE, budget)


def _wanted(line: Situation, shares: dict[Method, float]) -> dict[Method, float]:
    """The shares of the methods that could still gain something.

    The makespan's own bound is worth having on a small line, whatever the objective.
    """
    if (best := line.best).done:
        return {}
    seeks_makespan = not best.proved and (
        best.problem.objective == "makespan" or best.first_aim_met or line.is_small
    )
    return {
        method: share
        for method, share in shares.items()
        if (seeks_makespan or not method.makespan_only) and best.gap >= method.least_gap(line)
    }


def _round_length(number: int, usual_work: float, budget: Budget) -> float:
    """One long cooling beats several short ones, so a round that leaves no room for the next takes it all."""
    if not budget.open_ended or not usual_work:
        return 1.0
    length, room = float(_GROWTH ** (min(number, _MOST_GROWTHS) - 1)), _SECOND * budget.left / usual_work
    return length if (1 + _GROWTH) * length < room else _GROWTH * room


def _finish(line: Situation, second: float, budget: Budget) -> None:
    """Neither aim gains here, but the floor does."""
    problem, share = line.problem, 1.0 if line.best.done else _FINISHING_SHARE
    if (line.is_preemptive or line.is_mixed) and not (problem.has_dues or problem.replan):
        smooth(line.standing, second, share, budget)
    if problem.size > 1:
        with budget.phase(_work_for_ties(line, second, budget), share):
            Ties(line.best, line.real, line.seed).break_them(budget)


def _work_for_ties(line: Situation, second: float, budget: Budget) -> float:
    brief, thorough = (
        min(fixed + each * line.problem.size, most * second)
        for fixed, each, most in (_BRIEF_TIES, _THOROUGH_TIES)
    )
    if not has_much_to_choose(line.problem):
        return brief
    return thorough if line.best.done else min(thorough, max(brief, _TIES_SHARE * budget.work))
