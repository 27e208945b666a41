"""Finds places for the unbroken jobs, and lets the LP flow the others around them."""

from collections.abc import Iterator
from math import inf
from random import Random

import numpy as np

from solver.bounds.grain import grain_of
from solver.bounds.relaxation import Relaxation
from solver.bounds.tail_search import TailSearch
from solver.model.budget import Budget
from solver.paper.rules import apply_rule
from solver.problem.arrays import Piece
from solver.search.branching import Branching
from solver.search.fixed_order import SMALL, try_order
from solver.search.freezing import Frozen
from solver.search.incumbent import Incumbent
from solver.search.queue_branching import QueueBranching
from solver.search.whole_jobs import replan_last
from solver.sequence.stage2 import Plan, add_stage2
from solver.sequence.timeline import Task, Timeline

_TAIL_STEPS = 300
_PAIRS_TRIED = 200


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
            task = Task(job, machine, problem.times.item(job, machine))
            timeline.add(task, since + delay * (start - since) if start >= since else 0)
    _flow_around(best, timeline.pieces, since, budget)


def relocate(best: Incumbent, rng: Random, budget: Budget) -> None:
    """Moves an unbroken job, or two, to begin or end where something else does. For a few jobs only."""
    problem, tried = best.problem, set()
    plan = None
    while plan is None or best.plan.makespan < plan.makespan:
        plan = best.plan
        unbroken = {piece.job: piece for piece in plan.stage1 if problem.unbroken[piece.job]}
        places = list(_places(plan, best.bound.value))
        rng.shuffle(places)
        pairs = [rng.choices(places, k=2) for _ in range(_PAIRS_TRIED) if places]
        for moves in (*([place] for place in places), *pairs):
            timeline = Timeline(problem)
            for start, _, job, machine in sorted((unbroken | {move.job: move for move in moves}).values()):
                timeline.add(Task(job, machine, problem.times.item(job, machine)), start)
            if (pieces := tuple(timeline.pieces)) not in tried:
                tried.add(pieces)
                budget.check(1500)
                _flow_around(best, timeline.pieces, 0.0, budget)
            if best.proved:
                return
            if best.plan.makespan < plan.makespan:
                break


def _places(plan: Plan, bound: float) -> Iterator[Piece]:
    problem = plan.problem
    moments = {0.0, *problem.downtime_edges.tolist(), *(piece.end for piece in plan.stage1)}
    moments |= {piece.start - shift for piece in plan.stage2 for shift in (0, plan.makespan - bound)}
    for job in np.flatnonzero(problem.unbroken).tolist():
        release, last_end = problem.releases.item(job), plan.makespan - problem.stage2_times.item(job)
        for machine, time in enumerate(problem.times[job].tolist()):
            for start in sorted({release, *moments, *(moment - time for moment in moments)}):
                if release <= start < last_end - time:
                    yield Piece(start, start + time, job, machine)


def _flow_around(best: Incumbent, pieces: list[Piece], since: float, budget: Budget) -> None:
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
    inner = Incumbent(
        relaxation, first, lambda inner: best.offer(frozen.thaw(inner.plan)), to_beat=best.plan.makespan
    )
    polish_end(inner, budget)
    if len(frozen.rest.releases) <= SMALL:
        (Branching(inner, ()) if frozen.rest.plain_stage2 else QueueBranching(inner)).run(budget)


def unbroken_alone(best: Incumbent, budget: Budget) -> None:
    """A bound, and places for the unbroken jobs: CP-SAT leaves out stage 1 of the other jobs.

    Those jobs reach stage 2 as early as they could on an empty line, which no schedule can beat.
    """
    problem = best.problem
    if (grain := grain_of(problem)) is None:
        return
    arrivals = (grain * np.floor(best.relaxation.arrivals / grain + 1e-9)).tolist()
    free = [Piece(arrivals[job], arrivals[job], job, 0) for job in np.flatnonzero(~problem.unbroken).tolist()]
    frozen = Frozen(problem, free, 0.0)
    first = add_stage2(frozen.rest, frozen.narrow(best.plan).stage1)
    inner = Incumbent(Relaxation(frozen.rest), first, lambda inner: best.prove(inner.bound.value))
    replan_last(inner, len(problem.releases), budget)
    if frozen.rest.size and not best.proved:
        placed = frozen.thaw(inner.plan).stage1
        _flow_around(best, [piece for piece in placed if problem.unbroken[piece.job]], 0.0, budget)


def polish_end(best: Incumbent, budget: Budget) -> None:
    """Tries the best plan's order with the last jobs that waste least of stage 1."""
    tail = TailSearch(best.relaxation.surrogate).search(inf, _TAIL_STEPS, budget).jobs
    order = [*(job for job in best.plan.order if job not in tail), *reversed(tail)]
    try_order(best, order, 0, len(tail), budget)
