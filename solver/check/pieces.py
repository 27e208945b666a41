"""Helpers for the checks. A piece is a segment of work or of a set-up."""

from collections.abc import Iterator, Sequence
from math import isfinite

from solver.model.limits import MAX_ID_LENGTH
from solver.model.line import Segment
from solver.model.result import Violation, ViolationKind


def violation(
    kind: ViolationKind,
    piece: Segment,
    fault: str,
    *,
    time: float | None = None,
    subject: str = "Job",
    also: str | None = None,
) -> Violation:
    """`also` is another job that is involved."""
    # An id that is not one of the instance's may be of any length.
    job, machine = str(piece.job)[:MAX_ID_LENGTH], str(piece.machine)[:MAX_ID_LENGTH]
    time = piece.start if time is None else time
    message = f"{subject} '{job}' on '{machine}' at {piece.start:.10g} {fault}."
    return Violation(
        kind, message, (job,) if also is None else (also, job), machine, time=time if isfinite(time) else None
    )


def length(pieces: Sequence[Segment]) -> float:
    return sum(piece.end - piece.start for piece in pieces)


def overlaps(pieces: Sequence[Segment], margin: float) -> Iterator[tuple[Segment, Segment]]:
    """Pairs of an earlier piece and one that starts before it has ended. `pieces` are in order of start."""
    longest = pieces[0]
    for piece in pieces[1:]:
        if piece.start < longest.end - margin:
            yield longest, piece
        if piece.end > longest.end:
            longest = piece
