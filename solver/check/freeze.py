"""Frozen jobs keep their machine and their turn. That binds the solver, but is no part of being valid."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from solver.model.instance import Instance
from solver.model.line import Segment
from solver.model.previous import first_pieces
from solver.model.result import Violation


def find_freeze_violations(
    instance: Instance, segments: Sequence[Segment], freed: Collection[str] = ()
) -> list[Violation]:
    """`freed` are frozen jobs that fit none of their machine's shifts, and so need not stay."""
    if not instance.remains or not instance.remains.frozen:
        return []
    firsts, queues = first_pieces(segments), defaultdict(list)
    for name, piece in firsts.items():
        if instance.job_by_id[name].running_on is None:
            queues[piece.machine].append(name)
    found = []
    for machine, frozen in instance.remains.frozen.items():
        for place, name in enumerate(name for name in frozen if name in firsts and name not in freed):
            if queues[machine][place : place + 1] != [name]:
                message = f"Job '{name}' is frozen as number {place + 1} on '{machine}', but has moved."
                found.append(Violation("frozen_moved", message, (name,), machine))
                break
    return found
