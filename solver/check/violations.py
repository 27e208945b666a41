"""Judges segments and set-ups against an instance."""

from collections.abc import Iterator, Sequence
from itertools import islice

from solver.check.jobs import job_violations
from solver.check.machines import machine_violations
from solver.check.pieces import violation
from solver.check.resources import resource_violations
from solver.check.setups import setup_violations
from solver.model.instance import Instance
from solver.model.layout import Layout
from solver.model.limits import MAX_TIME, MOST_VIOLATIONS, tolerance
from solver.model.line import Segment
from solver.model.result import Violation
from solver.model.shifts import is_on_calendars, longest_span

# Waiting until the last allowed release, then all the work allowed, ends well before this.
_LATEST = 10 * MAX_TIME


def last_end(segments: Sequence[Segment]) -> float:
    return max((segment.end for segment in segments if 0 <= segment.end <= _LATEST), default=0.0)


def find_violations(
    instance: Instance, segments: Sequence[Segment], setups: Sequence[Segment] = ()
) -> list[Violation]:
    found = list(islice(_violations(instance, segments, setups), MOST_VIOLATIONS + 1))
    if len(found) > MOST_VIOLATIONS:
        message = f"There are more violations; only the first {MOST_VIOLATIONS:,} are listed."
        found[-1] = Violation("more_violations", message)
    return found


def _violations(
    instance: Instance, segments: Sequence[Segment], setups: Sequence[Segment]
) -> Iterator[Violation]:
    jobs, margin = instance.job_by_id, tolerance(last_end(segments))
    machines = {machine.id for machine in instance.all_machines}
    latest = longest_span(instance) if is_on_calendars(instance) else _LATEST
    sound: tuple[list[Segment], list[Segment]] = [], []
    for pieces, kept in zip((segments, setups), sound, strict=True):
        for piece in pieces:
            job, stage, machine, start, end = piece
            has_place = job in jobs and machine in machines and instance.has_place(job, stage, machine)
            if has_place and -margin <= start < end <= latest:
                kept.append(piece)
            else:
                yield _malformed(piece, job in jobs, has_place, latest)
    layout = Layout(instance, *sound)
    for find in (machine_violations, setup_violations, job_violations, resource_violations):
        yield from find(layout)


def _malformed(piece: Segment, job_known: bool, machine_known: bool, latest: float) -> Violation:
    if not job_known:
        return violation("unknown_job", piece, "is not one of the jobs")
    if not machine_known:
        return violation("unknown_machine", piece, f"is on no machine of stage {piece.stage}")
    limit = f"{latest:g}" if latest == _LATEST else f"{latest:.10g}, as a plan on calendars spans five years"
    rule = f"a segment starts at 0 or later and ends after its start, by {limit}"
    return violation("bad_times", piece, f"ends at {piece.end:.10g}; {rule}")
