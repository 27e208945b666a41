"""How far a job has come."""

from typing import NamedTuple

from solver.advancing.history import History
from solver.check.pieces import length
from solver.model.line import Job, Operation, Progress, Segment


class Position(NamedTuple):
    """That operation has the share `done`. Those before it are done, and those after it have not begun."""

    stage: int
    done: float
    running_on: str | None
    ready: float | None  # when it can go on; None if the job's release and `after` still decide

    @property
    def is_begun(self) -> bool:
        return bool(self.done or self.running_on)


def planned_position(history: History, job: Job) -> Position | None:
    """None if nothing has changed."""
    routing = history.instance.routings[job.id]
    for stage in range(len(routing), 0, -1):
        key, operation = (job.id, stage), routing[stage - 1]
        own = history.layout.of_operation.get(key, [])
        if key in history.ends:
            # The solver ignores the wait of a finished operation, so what is left of it becomes a release.
            return Position(stage, 1.0, None, history.ends[key] + operation.wait)
        if any(map(history.has_begun, own)):
            return Position(
                stage, _share_done(history, operation, own), _running_on(history, operation, own), 0.0
            )
        if operation.running_on:
            return Position(stage, operation.done, _running_on(history, operation, own), None)
    return None


def _share_done(history: History, operation: Operation, own: list[Segment]) -> float:
    times, machine = operation.times, own[-1].machine
    left = sum(history.undone(piece) / times[piece.machine] for piece in own)
    # On a time step the work was rounded up, and what is left of it will be again. Across machines
    # the spare part of a step stays, as it may be more than a step of the slower one.
    if history.instance.time_step and all(piece.machine == machine for piece in own):
        spare = length(own) - (1 - operation.done) * times[machine]
        left -= max(0.0, spare) / times[machine]
    return min(1.0, max(operation.done, 1 - left))


def _running_on(history: History, operation: Operation, own: list[Segment]) -> str | None:
    """The machine on which it is running. None if it is preemptive, or lost time has cut it short."""
    if operation.preemptive or not own or history.has_passed(own[-1]) or history.is_stopped(own[-1].machine):
        return None
    return own[-1].machine


def reported_position(history: History, entry: Progress) -> Position:
    position = Position(entry.stage, entry.done, entry.running_on, 0.0)
    routing = history.instance.routings[entry.job]
    own = routing[entry.stage - 1]
    if entry.running_on or own.done < entry.done < 1:
        return position
    if 0 < entry.done < 1:
        return position._replace(ready=None) if entry.done == own.done else position
    for stage in range(entry.stage - (entry.done < 1), 0, -1):
        operation = routing[stage - 1]
        if operation.done < 1:
            # Where the plan does not say when it ended, it may have been just now.
            return position._replace(ready=history.ends.get((entry.job, stage), history.now) + operation.wait)
    return position._replace(ready=None)
