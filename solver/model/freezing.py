"""Which operations a freeze holds, and where it gives way."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from solver.model.line import Line, OperationKey, Segment
from solver.model.routings import Routing

Reason = Literal["unable", "released_later", "machine_down", "waits", "pinned"]


class Freed(NamedTuple):
    machine: str
    reason: Reason


def frozen_and_freed(
    line: Line, routings: Mapping[str, Routing], work: Sequence[Segment], freeze: float | None, margin: float
) -> tuple[dict[OperationKey, str], dict[OperationKey, Freed]]:
    """The frozen operations, each with its machine, and those that had to be freed.

    `work` is what is left of the plan in force. It is in order of start, and so are the frozen operations.
    """
    if freeze is None:
        return {}, {}
    pieces: dict[OperationKey, list[Segment]] = defaultdict(list)
    for piece in work:
        if piece.machine not in line.uncounted_machines:
            pieces[piece[:2]].append(piece)
    judge, firsts = _Freeze(line, routings, freeze, margin), []
    for (job, stage), own in pieces.items():
        operation = routings[job][stage - 1]
        if line.uncounted_machines.issuperset(operation.times):
            continue  # a test is never frozen, even if its old tester has left the request
        if own[0].start < freeze - margin and operation.done < 1 and operation.running_on is None:
            soon = (piece for piece in own if piece.start < freeze - margin)
            firsts.append(next((piece for piece in soon if piece.machine in judge.machines), own[0]))
    freed = {}
    for first in sorted(firsts, key=lambda piece: piece.start):
        if reason := judge.reason_to_free(first, pieces[first[:2]]):
            freed[first[:2]] = Freed(first.machine, reason)
        else:
            judge.frozen[first[:2]] = first.machine
    return judge.frozen, freed


class _Freeze:
    def __init__(self, line: Line, routings: Mapping[str, Routing], until: float, margin: float) -> None:
        self._line, self._routings, self._until, self._margin = line, routings, until, margin
        self._jobs = {job.id: job for job in line.jobs}
        self._capacities = {resource.id: resource.capacity for resource in line.resources}
        self.machines = {machine.id: machine for machine in line.all_machines}
        self.frozen: dict[OperationKey, str] = {}

    def reason_to_free(self, first: Segment, own: Sequence[Segment]) -> Reason | None:
        operation = self._routings[first.job][first.stage - 1]
        pin, needs = operation.pin, operation.units_on(first.machine).items()
        if pin and (pin.machine != first.machine or (pin.start or 0) > max(0, first.start) + self._margin):
            return "pinned"
        if first.machine not in operation.times or any(
            units > self._capacities[name] for name, units in needs
        ):
            return "unable"
        if self._line.round_up(self._jobs[first.job].release) >= self._until - self._margin:
            return "released_later"
        if self._is_down(first.machine, own):
            return "machine_down"
        return None if self._waits_only_for_running_or_frozen(first) else "waits"

    def _is_down(self, machine: str, own: Sequence[Segment]) -> bool:
        """Whether downtime that lasts beyond the freeze takes time from one of the pieces."""
        return any(
            min(window.end, piece.end) - max(window.start, piece.start) > self._margin
            for window in self.machines[machine].downtime
            if window.end > self._until + self._margin
            for piece in own
        )

    def _waits_only_for_running_or_frozen(self, first: Segment) -> bool:
        awaited, seen = [(first.job, first.stage - 1)], {first.job}
        while awaited:
            job, stages = awaited.pop()
            left = [pair for pair in enumerate(self._routings[job][:stages], 1) if pair[1].done < 1]
            if not all(each.running_on or (job, stage) in self.frozen for stage, each in left):
                return False
            # If running or frozen work is left here, the jobs before it need no second look.
            others = () if left else set(self._jobs[job].after) - seen
            seen.update(others)
            awaited += [(other, len(self._routings[other])) for other in others]
        return True
