"""Frozen work keeps its machine and its turn. The solver must obey that, but `validate` ignores it."""

from collections import defaultdict, deque
from collections.abc import Collection, Sequence

from solver.model.instance import Instance
from solver.model.line import OperationKey, Segment
from solver.model.previous import first_pieces
from solver.model.result import Violation


def find_freeze_violations(
    instance: Instance, segments: Sequence[Segment], freed: Collection[OperationKey] = ()
) -> list[Violation]:
    """`freed` are frozen operations that the solver found no way to keep."""
    if not instance.remains or not instance.remains.frozen:
        return []
    overruling = set(instance.remains.overruling)
    firsts = {key: piece for key, piece in first_pieces(instance, segments).items() if key not in overruling}
    queues: dict[str, deque[OperationKey]] = defaultdict(deque)
    for key, piece in firsts.items():
        if instance.operation(*key).running_on is None:
            queues[piece.machine].append(key)
    found: dict[str, Violation] = {}
    for key, machine in instance.remains.frozen.items():
        if key in firsts and key not in freed and not (queues[machine] and queues[machine].popleft() == key):
            message = f"Job '{key[0]}' is frozen on '{machine}' at stage {key[1]}, but has lost its turn."
            found.setdefault(machine, Violation("frozen_moved", message, (key[0],), machine))
    return list(found.values())
