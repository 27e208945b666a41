"""Gives the LP a plan from the annealing: unbroken jobs stay whole, and the others flow around them."""

from math import inf

from solver.bounds.tail_search import TailSearch
from solver.budget import Budget
from solver.problem import Piece
from solver.relaxation import Relaxation
from solver.rules import apply_rule
from solver.search.branching import Branching
from solver.search.fixed_order import SMALL, try_order
from solver.search.freezing import Frozen
from solver.search.incumbent import Incumbent
from solver.stage2 import Plan
from solver.timeline import Timeline

_TAIL_STEPS = 300


def refit(best: Incumbent, plan: Plan, count: int, delay: float, budget: Budget) -> None:
    """Replans the last `count` jobs of a plan that has each job on one machine.

    The unbroken among them keep only the share `delay` of their wait, so that they leave the end, where
    every moment counts, to jobs that can be cut to size.
    """
    problem = best.problem
    firsts = sorted({piece.job: piece for piece in reversed(plan.stage1)}.values())
    since = firsts[-count].start if count < len(firsts) else 0.0
    timeline = Timeline(problem)
    for start, _, job, machine in firsts:
        if start < since or problem.unbroken[job]:
            earliest = max(
                timeline.earliest(job, machine), since + delay * (start - since) if start >= since else 0
            )
            timeline.book(
                job, machine, timeline.fit(job, machine, problem.times.item(job, machine), earliest)
            )
    _flow_around(best, timeline.pieces, since, budget)


def _flow_around(best: Incumbent, pieces: list[Piece], since: float, budget: Budget) -> None:
    frozen = Frozen(best.problem, pieces, since)
    relaxation = Relaxation(frozen.rest)
    relaxation.solve(budget, exact=False)
    if relaxation.allocation is None or relaxation.bound.value >= best.cutoff:
        return
    first = apply_rule(frozen.rest, relaxation.allocation, "A5", 0, budget, staying=True)
    best.offer(frozen.thaw(first))
    inner = Incumbent(
        relaxation, first, lambda inner: best.offer(frozen.thaw(inner.plan)), to_beat=best.plan.makespan
    )
    polish_end(inner, budget)
    if len(frozen.rest.releases) <= SMALL and frozen.rest.plain_stage2:
        Branching(inner, ()).run(budget)


def polish_end(best: Incumbent, budget: Budget) -> None:
    """Tries the best plan's order with the last jobs that waste least of stage 1."""
    tail = TailSearch(best.relaxation.surrogate).search(inf, _TAIL_STEPS, budget).jobs
    order = [*(job for job in best.plan.order if job not in tail), *reversed(tail)]
    try_order(best, order, 0, len(tail), budget)
