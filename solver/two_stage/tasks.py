"""Turns a nearly valid draft of stage 1 into tasks that do each job's work exactly."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.model.limits import SHORTEST_SEGMENT, no_later, slack
from solver.problem.arrays import Piece, Problem
from solver.problem.steps import work_in_steps


class Task(NamedTuple):
    """A stay of a job on a machine, without its times."""

    job: int
    machine: int
    duration: float


def joined(pieces: Iterable[Piece], pausing: Problem | None = None) -> list[Piece]:
    """The pieces by start, with those of one job that touch on one machine made one.

    With `pausing`, so are those that downtime parts. The result is then as long as their work together.
    """
    edges = set(pausing.downtime_edges.tolist()) if pausing else set()
    last_end: dict[int, float] = {}
    whole: list[Piece] = []
    last_on: dict[int, int] = {}
    last_of: dict[int, int] = {}
    for piece in sorted(pieces):
        start, end, job, machine = piece
        # Nothing may lie between the two, on the machine or of the job, however short.
        at = last_on.get(machine, -1)
        if at == last_of.get(job) and no_later(start, last_end[job]):
            whole[at] = Piece(whole[at].start, end - (last_end[job] - whole[at].end), job, machine)
        elif at == last_of.get(job) and last_end[job] in edges:
            whole[at] = Piece(whole[at].start, whole[at].end + end - start, job, machine)
        else:
            last_on[machine] = last_of[job] = len(whole)
            whole.append(piece)
        last_end[job] = end
    return whole


def tasks_of(problem: Problem, draft: Iterable[Piece], *, over_pauses: bool = False) -> list[Task]:
    """In the order of the pieces' starts: no crumbs, and one task for a job that must be one stay."""
    pieces = joined(draft, problem if over_pauses else None)
    tasks: list[Task | None] = [None] * len(pieces)
    positions = defaultdict(list)
    for position, piece in enumerate(pieces):
        positions[piece.job].append(position)
    crumb = max(SHORTEST_SEGMENT, 1e-11 * pieces[-1].end) if pieces else 0.0
    for job, own in positions.items():
        if len(own) == 1 or problem.one_stay[job]:
            machine = pieces[own[0]].machine
            tasks[own[0]] = Task(job, machine, _rounded(problem, problem.times.item(job, machine)))
        else:
            for at, duration in _durations(problem, {at: pieces[at] for at in own}, crumb).items():
                tasks[at] = Task(job, pieces[at].machine, duration)
    return list(filter(None, tasks))


def _durations(problem: Problem, pieces: dict[int, Piece], crumb: float) -> dict[int, float]:
    """Of one job's pieces. Where they hold too much work, or too little each, the smallest are dropped."""
    wholes = {at: problem.times.item(job, machine) for at, (_, _, job, machine) in pieces.items()}
    durations = {at: _rounded(problem, end - start) for at, (start, end, _, _) in pieces.items()}
    shares = {at: durations[at] / wholes[at] for at in pieces}
    least = problem.min_piece - slack(problem.min_piece)
    kept = sorted(pieces, key=shares.__getitem__, reverse=True)
    kept[1:] = [at for at in kept[1:] if shares[at] * wholes[kept[0]] >= crumb and durations[at] >= least]
    while True:
        # The fastest machine makes up the difference, which a slow one would magnify.
        main = min(kept, key=lambda at: (wholes[at], -shares[at]))
        rest = (1.0 - sum(shares[at] for at in kept if at != main)) * wholes[main]
        if len(kept) == 1 or (rest > 0 and min(rest, durations[kept[0]]) >= least):
            return {at: _rounded(problem, rest) if at == main else durations[at] for at in kept}
        kept.pop()


def _rounded(problem: Problem, duration: float) -> float:
    if problem.step:
        return work_in_steps(np.array([duration]), problem.step).item()
    return max(duration, SHORTEST_SEGMENT)
