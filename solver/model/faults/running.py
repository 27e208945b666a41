"""Operations that are running at time 0 and cannot go on as they must."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.model.errors import Fault
from solver.model.faults.setups import setups_left
from solver.model.faults.values import quoted
from solver.model.limits import SHORTEST_SEGMENT, tolerance
from solver.model.line import Job, Line, Operation, Resource, SetupLeft
from solver.model.presence import Presence, Presences
from solver.model.routings import routing_of

_WAY_OUT = "let the job pause (may_pause) or be interrupted"


class _Run(NamedTuple):
    """Work that is sure to last from time 0 to `end`."""

    path: tuple[str | int, ...]
    job: Job
    operation: Operation
    machine: str
    end: float
    stage: int


def running_faults(line: Line, jobs: Sequence[tuple[int, Job]]) -> Iterator[Fault]:
    occupants: dict[str, str] = {}
    runs = []
    for run in _runs(line, jobs):
        if run.machine in occupants:
            both = f"{quoted(occupants[run.machine])} and {quoted(run.job.id)}"
            yield Fault(run.path, f"Jobs {both} are both running on {quoted(run.machine)}; keep one.")
        else:
            occupants[run.machine] = run.job.id
            runs.append(run)
    if runs:
        yield from _setup_faults(line, runs)
        yield from _shortage_faults(line, runs)


def _runs(line: Line, jobs: Sequence[tuple[int, Job]]) -> Iterator[_Run]:
    for index, job in jobs:
        if job.running_on is None and not any(each.running_on for each in job.operations):
            continue
        for at, operation in enumerate(routing_of(line, job)):
            if (machine := operation.running_on) is not None:
                place: tuple[str | int, ...] = ("operations", at) if job.operations else ()
                # Rounding noise in the share that is done must not cost a whole step.
                work = (1 - operation.done) * operation.times[machine]
                end = line.round_up(work - SHORTEST_SEGMENT) if line.time_step else work
                yield _Run(("jobs", index, *place, "running_on"), job, operation, machine, end, at + 1)


def _setup_faults(line: Line, runs: list[_Run]) -> Iterator[Fault]:
    """The only set-up that goes with a running operation is its own, finished."""
    run_on = {run.machine: run for run in runs}
    for _, machine, left in setups_left(line):
        if (run := run_on.get(machine.id)) and left != SetupLeft(run.job.id, run.stage, 0):
            yield Fault(
                run.path,
                f"Job {quoted(run.job.id)} is running on {quoted(machine.id)}, but its setup_left "
                f"is for job {quoted(left.job)}; drop running_on or setup_left.",
            )


def _shortage_faults(line: Line, runs: list[_Run]) -> Iterator[Fault]:
    presences = Presences(line, max(0 if run.operation.may_pause else run.end for run in runs))
    holders = defaultdict(list)
    for run in runs:
        needs = run.operation.units_on(run.machine)
        if not run.operation.may_pause:
            yield from _machine_faults(run, presences.machine(run.machine))
        elif presences.is_pause(run.machine, list(needs), 0, SHORTEST_SEGMENT):
            continue
        for name, units in needs.items():
            # Whether jobs that may pause get in each other's way later on is for the search to find out.
            holders[name].append((run._replace(end=0) if run.operation.may_pause else run, units))
    for resource in line.resources:
        if resource.id in holders:
            yield from _resource_faults(resource, presences.of(resource), holders[resource.id])


def _machine_faults(run: _Run, presence: Presence) -> Iterator[Fault]:
    for window in presence.absences(max(SHORTEST_SEGMENT, run.end - tolerance(run.end) / 4))[:1]:
        yield Fault(
            run.path,
            f"Job {quoted(run.job.id)} runs on {quoted(run.machine)} until {run.end:.10g}, but the machine's "
            f"downtime or time off shift starts at {window.start:.10g}; move that, or {_WAY_OUT}.",
        )


def _resource_faults(
    resource: Resource, presence: Presence, holders: list[tuple[_Run, int]]
) -> Iterator[Fault]:
    holders = sorted(holders, key=lambda holder: holder[0].end)
    ends = np.array([max(1e-12, run.end - tolerance(run.end) / 4) for run, _ in holders])
    # Use only falls with time, so the first shortage is at 0 or where the presence changes.
    times = np.append(0.0, presence.edges[(presence.edges > 0) & (presence.edges < ends[-1])])
    gone = ends.searchsorted(times, "right")
    needed = np.cumsum([units for _, units in reversed(holders)])[::-1][gone]
    present = presence.units[presence.edges.searchsorted(times, "right") - 1]
    for first in np.flatnonzero(needed > present)[:1]:
        users = sorted((run for run, _ in holders[gone[first] :]), key=lambda run: run.path[1])
        names = ", ".join(quoted(run.job.id) for run in users[:10]) + (", …" if users[10:] else "")
        cause, way_out = "its capacity is", "let a job be interrupted"
        if present[first] < resource.capacity:
            cause = "downtime leaves" if resource.calendar is None else "shifts and downtime leave"
            way_out = _WAY_OUT
        yield Fault(
            users[-1].path,
            f"The running jobs ({names}) need {needed[first]} of resource {quoted(resource.id)} at time "
            f"{times[first]:.10g}, but {cause} {present[first]}; add units, or {way_out}.",
        )
