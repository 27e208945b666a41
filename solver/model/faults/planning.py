"""Faults of what shapes the plan: the size of its pieces, and the plan before it."""

from collections.abc import Iterator

from solver.model.errors import Fault
from solver.model.faults.values import is_count, quoted
from solver.model.limits import MAX_DURATION, MAX_ROUTING, MAX_TIME, MIN_DURATION
from solver.model.line import Line, Previous


def planning_faults(line: Line) -> Iterator[Fault]:
    yield from _range_faults(("min_piece",), line.min_piece, 0, MAX_DURATION)
    yield from _range_faults(("time_step",), line.time_step, MIN_DURATION, MAX_DURATION)
    if previous := line.previous:
        yield from _range_faults(("previous", "elapsed"), previous.elapsed, -MAX_TIME, MAX_TIME)
        yield from _range_faults(("previous", "freeze"), previous.freeze, 0, MAX_TIME)
        yield from _range_faults(("previous", "move_cost"), previous.move_cost, 0, MAX_TIME)
        yield from _piece_faults(previous)


def _range_faults(path: tuple[str, ...], value: float | None, least: float, most: float) -> Iterator[Fault]:
    if value is not None and not least <= value <= most:
        message = f"{'.'.join(path)} is {value}; use a number from {least:g} to {most:g}, or leave it out."
        yield Fault(path, message)


def _piece_faults(previous: Previous) -> Iterator[Fault]:
    for field, pieces in [("segments", previous.segments), ("setups", previous.setups)]:
        for index, (job, stage, _, start, end) in enumerate(pieces):
            if not is_count(stage, 1, MAX_ROUTING):
                message = f"The previous plan has job {quoted(job)} at stage {stage}; use 1 to {MAX_ROUTING}."
                yield Fault(("previous", field, index, "stage"), message)
            if not -10 * MAX_TIME <= start <= end <= 10 * MAX_TIME:
                message = (
                    f"The previous plan has job {quoted(job)} from {start:.10g} to {end:.10g}; "
                    f"let it end after it starts, and within {10 * MAX_TIME:g} of time 0."
                )
                yield Fault(("previous", field, index, "end"), message)
