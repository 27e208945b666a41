"""Turns a nearly valid draft of stage 1 into tasks that do each job's work exactly."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solver.model.limits import no_later
from solver.problem.stays import exact_durations
from solver.two_stage.view import Piece, TwoStage


class Task(NamedTuple):
    """A stay of a job on a machine, without its times."""

    job: int
    machine: int
    duration: float


def joined(pieces: Iterable[Piece]) -> list[Piece]:
    """The pieces by start, with those of one job that touch on one machine made one."""
    whole: list[Piece] = []
    last_on: dict[int, int] = {}
    last_of: dict[int, int] = {}
    for piece in sorted(pieces):
        start, end, job, machine = piece
        # Nothing may lie between the two, on the machine or of the job, however short.
        at = last_on.get(machine, -1)
        if at == last_of.get(job) and no_later(start, whole[at].end):
            whole[at] = Piece(whole[at].start, end, job, machine)
        else:
            last_on[machine] = last_of[job] = len(whole)
            whole.append(piece)
    return whole


def tasks_of(problem: TwoStage, draft: Iterable[Piece]) -> list[Task]:
    """In the order of the pieces' starts: no crumbs, and one task for a job that must be one stay."""
    pieces = joined(draft)
    tasks: list[Task | None] = [None] * len(pieces)
    positions = defaultdict(list)
    for position, piece in enumerate(pieces):
        positions[piece.job].append(position)
    for job, own in positions.items():
        if len(own) == 1 or problem.one_stay[job]:
            machine = pieces[own[0]].machine
            tasks[own[0]] = Task(job, machine, problem.times.item(job, machine))
            continue
        wholes = [problem.times.item(job, pieces[at].machine) for at in own]
        lengths = [pieces[at].end - pieces[at].start for at in own]
        for at, duration in exact_durations(wholes, lengths, problem.whole, pieces[-1].end).items():
            tasks[own[at]] = Task(job, pieces[own[at]].machine, duration)
    return list(filter(None, tasks))
