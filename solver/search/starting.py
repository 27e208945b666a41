"""What `auto` does before its rounds: the bounds that need no search, dispatching, and the paper's rules."""

from math import inf

from solver.model.budget import Budget
from solver.search.construction import Construction, offer_constructions
from solver.search.situation import Situation
from solver.two_stage.bounds.relaxation import LP_WORK, Relaxation
from solver.two_stage.rules import RULES, apply_rule

# Of the time that is left.
_BOUNDS_SHARE, _DISPATCHING_SHARE, _RULES_SHARE, _COLUMNS_SHARE = 0.3, 0.15, 0.4, 0.6
_LATE_RULES_SHARE = 0.05
_PROVED_LP_WORK = LP_WORK / 16  # with the proof in hand, the LP only adds the paper's figures to the result
_LIKELIEST_FIRST = ("A5", "A6", "A4", "A3", "A2", "A1")


def start(line: Situation, budget: Budget) -> None:
    best, relaxation = line.best, line.relaxation
    if relaxation:
        relaxation.prepare(budget)
    if needs_pricing(relaxation):
        with budget.phase(inf, _BOUNDS_SHARE):
            best.bounds.price(budget)
    best.prove()
    if (
        not (relaxation and relaxation.problem.is_plain and line.is_the_papers)
        and line.problem.size
        and not best.done
    ):
        with budget.phase(inf, _DISPATCHING_SHARE):
            offer_constructions(best, line.simplified.simplified, line.seed, budget)
    with budget.phase(inf, _share_of_the_rules(line)):
        if relaxation:
            _rules_on_the_lp(line, relaxation, budget)
        else:
            _rules_by_dispatching(line, budget)
    best.bounds.round_up()
    best.prove()


def _share_of_the_rules(line: Situation) -> float:
    """They know nothing of due dates."""
    if line.is_the_papers:
        return 1.0
    return (
        _RULES_SHARE if line.best.first_aim_met or line.problem.objective == "makespan" else _LATE_RULES_SHARE
    )


def needs_pricing(relaxation: Relaxation | None) -> bool:
    """Where the LP describes the line, its own bounds on the makespan are the stronger."""
    return relaxation is None or not relaxation.problem.is_exact or relaxation.problem.whole.has_dues


def _rules_by_dispatching(line: Situation, budget: Budget) -> None:
    construction = Construction(line.problem)
    for rule in RULES:
        if not line.best.done:
            budget.check(construction.work)
            line.best.offer(construction.by_paper_rule(rule, line.seed).plan())


def _rules_on_the_lp(line: Situation, relaxation: Relaxation, budget: Budget) -> None:
    best, view = line.best, relaxation.problem

    def offer(rules: tuple[str, ...]) -> None:
        for rule in rules:
            if relaxation.allocation and not best.done:
                line.standing.offer(apply_rule(view, relaxation.allocation, rule, line.seed, budget))

    def solve(share: float, *, exact: bool) -> None:
        with budget.phase(_PROVED_LP_WORK if best.done else inf if budget.open_ended else LP_WORK, share):
            relaxation.solve(budget, exact=exact)
        best.prove()

    solve(1.0, exact=False)
    if view.overlapping and relaxation.allocation:
        offer(_LIKELIEST_FIRST[:1])
        solve(_COLUMNS_SHARE, exact=True)
    offer(_LIKELIEST_FIRST)
    if not best.done:
        relaxation.sharpen(best.cutoff, budget)
