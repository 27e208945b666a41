"""A machine does one thing at a time, while it is up, on the time step."""

from collections.abc import Iterator
from math import inf

import numpy as np

from solver.check.pieces import overlaps, violation
from solver.model.layout import Layout
from solver.model.line import Segment
from solver.model.result import Violation


def machine_violations(layout: Layout) -> Iterator[Violation]:
    instance = layout.instance
    away = {each.id for each in instance.all_machines if each.downtime or each.calendar is not None}
    for name, pieces in layout.all_on.items():
        yield from _violations_on(layout, name, pieces, name in away)


def _violations_on(
    layout: Layout, name: str, pieces: list[Segment], is_ever_away: bool
) -> Iterator[Violation]:
    margin, setups = layout.margin, set(map(id, layout.setups_on.get(name, ())))

    def subject(piece: Segment) -> str:
        return "The set-up for job" if id(piece) in setups else "Job"

    for earlier, piece in overlaps(pieces, margin):
        fault = f"starts while {subject(earlier).lower()} '{earlier.job}' runs there until {earlier.end:.10g}"
        yield violation("machine_overlap", piece, fault, subject=subject(piece), also=earlier.job)

    if not (is_ever_away or layout.instance.time_step):
        return
    starts, ends = np.array([piece.start for piece in pieces]), np.array([piece.end for piece in pieces])
    stops, returns = layout.presences.machine(name).shortages
    real = returns - stops > margin
    stops, returns = np.append(stops[real], inf), np.append(returns[real], inf)
    upcoming = returns.searchsorted(starts + margin, "right")
    for index in np.flatnonzero(ends > stops[upcoming] + margin):
        piece, stop, back = pieces[index], max(0.0, float(stops[upcoming[index]])), returns[upcoming[index]]
        until = f"to {back:.10g}" if back < inf else "on"
        fault = f"runs in the machine's downtime from {stop:.10g} {until}"
        yield violation("machine_downtime", piece, fault, time=max(stop, piece.start), subject=subject(piece))

    if step := layout.instance.time_step:
        times = np.array([starts, ends], dtype=float)
        for index in np.flatnonzero((np.abs(times - np.round(times / step) * step) > margin).any(axis=0)):
            piece = pieces[index]
            fault = f"runs until {piece.end:.10g}, but starts and ends are multiples of {step:.10g}"
            yield violation("off_step", piece, fault, subject=subject(piece))
