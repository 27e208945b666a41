"""Finds places for the unbroken jobs, and lets the LP flow the others around them."""

from collections.abc import Iterator
from math import inf
from random import Random

import numpy as np

from solver.model.budget import Budget
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.bounds.tail_search import TailSearch
from solver.two_stage.plan import Plan
from solver.two_stage.rules import apply_rule
from solver.two_stage.search.branching import Branching
from solver.two_stage.search.fixed_order import SMALL, try_order
from solver.two_stage.search.freezing import Frozen
from solver.two_stage.search.queue_branching import QueueBranching
from solver.two_stage.standing import RestStanding, Standing
from solver.two_stage.tasks import tasks_of
from solver.two_stage.timing import stage1_pieces
from solver.two_stage.view import Piece, TwoStage

_TAIL_STEPS = 300
_PAIRS_TRIED = 200
_LAST_JOBS = (30, 30, 120, 120, 120)


class FixAndOptimise:
    def __init__(self, best: Standing, seed: int) -> None:
        self._best, self._random = best, Random(str(seed))
        self._delays = [1.0, 0.5, 0.0, 0.7, 1.0]

    def run(self, budget: Budget) -> None:
        best, work = self._best, budget.work_left
        if not best.problem.unbroken.any():
            with budget.phase(work / 2, share=0.4):
                polish_end(best, budget)
        plan, counts = best.plan, [min(count, best.problem.size) for count in _LAST_JOBS]
        for count, delay in dict.fromkeys(zip(counts, self._delays, strict=True)):
            if not best.proved:
                with budget.phase(work / 4, share=0.4):
                    _optimise_last(best, plan, count, delay, budget)
        self._delays = [self._random.random() for _ in _LAST_JOBS]


def _optimise_last(best: Standing, plan: Plan, count: int, delay: float, budget: Budget) -> None:
    """Replans the last `count` jobs of a plan.

    The unbroken among them keep only the share `delay` of their wait, so that they leave the end, where
    every moment counts, to jobs that can be cut to size.
    """
    problem = best.problem
    firsts = {piece.job: piece.start for piece in reversed(plan.stage1)}
    since = sorted(firsts.values())[-count] if count < len(firsts) else 0.0
    kept = [piece for piece in plan.stage1 if firsts[piece.job] < since or problem.unbroken[piece.job]]
    starts = {job: since + delay * (start - since) for start, _, job, _ in kept if firsts[job] >= since}
    flow_around(best, _placed(problem, kept, starts), since, budget)


def _placed(problem: TwoStage, pieces: list[Piece], not_before: dict[int, float]) -> list[Piece]:
    """The pieces of some of the jobs, each as early as the others and `not_before` allow."""
    return stage1_pieces(problem, tasks_of(problem, pieces), not_before)


def relocate(best: Standing, rng: Random, budget: Budget) -> None:
    """Moves an unbroken job, or two, to begin or end where something else does. For a few jobs only."""
    problem, tried = best.problem, set()
    plan = None
    while plan is None or best.plan.makespan < plan.makespan:
        plan = best.plan
        unbroken = {piece.job: piece for piece in plan.stage1 if problem.unbroken[piece.job]}
        places = list(_places(plan, best.bound, budget))
        rng.shuffle(places)
        pairs = [rng.choices(places, k=2) for _ in range(_PAIRS_TRIED) if places]
        for moves in (*([place] for place in places), *pairs):
            wanted = list((unbroken | {move.job: move for move in moves}).values())
            pieces = _placed(problem, wanted, {piece.job: piece.start for piece in wanted})
            budget.check(300)
            if tuple(pieces) not in tried:
                tried.add(tuple(pieces))
                budget.check(1500)
                flow_around(best, pieces, 0.0, budget)
            if best.proved:
                return
            if best.plan.makespan < plan.makespan:
                break


def _places(plan: Plan, bound: float, budget: Budget) -> Iterator[Piece]:
    problem = plan.problem
    moments = {0.0, *problem.downtime_edges.tolist(), *(piece.end for piece in plan.stage1)}
    moments |= {piece.start - shift for piece in plan.stage2 for shift in (0, plan.makespan - bound)}
    for job in np.flatnonzero(problem.unbroken).tolist():
        release, last_end = problem.releases.item(job), plan.makespan - problem.stage2_times.item(job)
        for machine, time in enumerate(problem.times[job].tolist()):
            budget.check(2 * len(moments))
            for start in sorted({release, *moments, *(moment - time for moment in moments)}):
                if release <= start < last_end - time:
                    yield Piece(start, start + time, job, machine)


def flow_around(best: Standing, pieces: list[Piece], since: float, budget: Budget) -> None:
    frozen = Frozen(best.problem, pieces, since)
    relaxation = Relaxation(frozen.rest)
    relaxation.prepare(budget)
    if relaxation.bound.value >= best.cutoff:
        return
    relaxation.solve(budget, exact=False)
    if relaxation.allocation is None or relaxation.bound.value >= best.cutoff:
        return
    first = apply_rule(frozen.rest, relaxation.allocation, "A5", 0, budget, staying=True)
    best.offer(frozen.thaw(first))
    inner = RestStanding(relaxation, first, best.cutoff, lambda plan: best.offer(frozen.thaw(plan)))
    polish_end(inner, budget)
    if len(frozen.rest.releases) <= SMALL:
        (Branching(inner, ()) if frozen.rest.plain_stage2 else QueueBranching(inner)).run(budget)


def polish_end(best: Standing, budget: Budget) -> None:
    """Tries the best plan's order with the last jobs that waste least of stage 1."""
    tail = TailSearch(best.relaxation.surrogate).search(inf, _TAIL_STEPS, budget).jobs
    order = [*(job for job in best.plan.order if job not in tail), *reversed(tail)]
    try_order(best, order, 0, len(tail), budget)
