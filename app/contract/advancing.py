"""What `/advance` reads and writes. The answer is the caller's request, with only what time has changed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from pydantic import Field

import solver
from app.contract.clock import Clock
from app.contract.fields import Id, Input, Moment, WholeNumber
from app.contract.line import LONGEST_ROUTING, MOST_JOBS, MOST_WINDOWS, Downtime, Machine, Resource
from app.contract.reading import Reading
from app.contract.refusals import bad_input
from app.contract.request import PlanRequest
from app.contract.writing import written_segments

Json = dict[str, Any]

_OF_THE_PAST = ("segments", "setups", "elapsed", "lost", "progress")
_OPERATION_PROGRESS = ("done", "running_on", "preemptive", "may_pause")
_SHORT_FORM_PROGRESS = ("stage1_done", "stage2_done", "running_on", "preemptive", "may_pause")


class Lost(Input):
    """A span in which a machine did nothing. What was planned there is not done, nor what had to follow."""

    machine: Id
    """The machine's id."""
    start: Moment
    """When it stopped: a time of the plan, or with `start` an instant."""
    end: Moment
    """When it went on. What lies after `elapsed` becomes downtime."""


class Progress(Input):
    """How far a job really is. The operations before this one are done, and those after it have not begun."""

    job: Id
    """The job's id, in one entry at most."""
    stage: WholeNumber = Field(json_schema_extra={"minimum": 1, "maximum": LONGEST_ROUTING})
    """The operation's place in its job, from 1."""
    done: float
    """The share of it that is done, 0 to 1."""
    running_on: Id | None = None
    """The machine on which it goes on. Left out, it is not running."""


class AdvanceRequest(PlanRequest):
    """A request, a valid plan for it, and how far that has come."""

    elapsed: Moment
    """The new time 0: a time of the plan, or with `start` an instant. It rounds up to `time_step`."""
    lost: list[Lost] = Field(default_factory=list, max_length=MOST_WINDOWS)
    """When machines did nothing, whatever the plan had for them."""
    progress: list[Progress] = Field(default_factory=list, max_length=MOST_JOBS)
    """Where jobs really are, whatever the plan and `lost` say."""


def what_happened(reading: Reading[AdvanceRequest]) -> tuple[float, list[solver.Lost], list[solver.Progress]]:
    """`elapsed`, `lost` and `progress` in the solver's terms."""
    request, faults = reading.request, []

    def time(moment: float | datetime, *path: str | int) -> float:
        if not isinstance(moment, datetime):
            return moment
        if reading.clock:
            return reading.clock.time(moment)
        message = f"{path[0]} is given as an instant, but the request has no start; add one or use a number."
        faults.append(solver.Fault(path, message))
        return 0.0

    elapsed, lost = time(request.elapsed, "elapsed"), []
    for index, entry in enumerate(request.lost):
        start, end = time(entry.start, "lost", index, "start"), time(entry.end, "lost", index, "end")
        if (
            isinstance(entry.start, datetime) and start <= end
        ):  # an instant before the plan counts as its start
            start, end = max(0.0, start), max(0.0, end)
        lost.append(solver.Lost(entry.machine, start, end))
    if faults:
        raise bad_input(faults)
    return elapsed, lost, [solver.Progress(p.job, p.stage, p.done, p.running_on) for p in request.progress]


def advanced_request(document: Json, reading: Reading[AdvanceRequest], later: solver.Instance) -> Json:
    """`document` is what `reading` was read from, and `later` what is left of its instance."""
    assert later.previous is not None
    state = {name: value for name, value in document.items() if name not in _OF_THE_PAST}
    now, clock = later.previous.elapsed, reading.clock
    if clock:
        state["start"] = clock.instant(now).isoformat()
    state["jobs"] = [
        _job(given, old, later.job_by_id[old.id], now)
        for given, old in zip(document["jobs"] or (), reading.instance.jobs, strict=True)
        if old.id in later.job_by_id
    ]
    for field in ("machines", "stage2_machines", "resources"):
        if document.get(field):
            owners = zip(document[field], getattr(reading.request, field), getattr(later, field), strict=True)
            state[field] = [_equipment(*owner, now, clock) for owner in owners]
    if not document.get("stage2_machines") and (named := list(_default_testers_to_name(later))):
        state["stage2_machines"] = named
    state["previous"] = (document.get("previous") or {}) | {
        "segments": list(written_segments(reading.instance, later.previous.segments, clock)),
        "setups": list(written_segments(reading.instance, later.previous.setups, clock, are_setups=True)),
        "elapsed": now,
    }
    return state


def _default_testers_to_name(later: solver.Instance) -> Iterator[Json]:
    """Left implicit, it would lose its family and downtime, and vanish with the last short-form job."""
    would_go = all(job.operations for job in later.jobs)
    for tester in later.stage2_machines:
        has_state = tester.id in later.rule_by_machine or tester.downtime
        if has_state or (would_go and tester.id in _machines_named(later)):
            yield _equipment({"id": tester.id}, Machine(id=tester.id), tester, 0.0, None)


def _machines_named(instance: solver.Instance) -> Iterator[str]:
    for job in instance.jobs:
        for operation in job.operations:
            for table in (operation.times, *operation.demands.values()):
                yield from table if isinstance(table, Mapping) else ()


def _job(given: Json, old: solver.Job, new: solver.Job, now: float) -> Json:
    progress = _differences(old, new, _SHORT_FORM_PROGRESS)
    if new.operations != old.operations:
        progress["operations"] = [
            _changed(operation, _differences(before, after, _OPERATION_PROGRESS) | _pin(operation, after))
            for operation, before, after in zip(
                given["operations"], old.operations, new.operations, strict=True
            )
        ]
    changes = progress | _differences(old, new, ("release", "due"))
    if new.after != old.after:
        awaited = set(new.after)
        changes["after"] = [name for name in given["after"] if str(name) in awaited] or None
    # An instant needs no change when `start` moves, unless a wait has taken the release's place.
    if isinstance(given.get("due"), str):
        changes.pop("due", None)
    if isinstance(given.get("release"), str) and new.release and new.release == round(old.release - now, 9):
        changes.pop("release", None)
    elif given.get("release") or new.release:
        changes["release"] = new.release or None
    return _changed(given, changes)


def _pin(given: Json, new: solver.Operation) -> Json:
    if not (pin := given.get("pin")) or new.pin is None:
        return {"pin": None}
    is_instant = isinstance(pin.get("start"), str) and new.pin.start is not None
    return {"pin": pin if is_instant else _changed(pin, {"start": new.pin.start})}


def _differences(old: object, new: object, fields: Sequence[str]) -> Json:
    return {name: getattr(new, name) for name in fields if getattr(new, name) != getattr(old, name)}


def _changed(given: Json, changes: Json) -> Json:
    return {name: value for name, value in (given | changes).items() if value is not None}


def _equipment(
    given: Json,
    old: Machine | Resource,
    new: solver.Machine | solver.Resource,
    now: float,
    clock: Clock | None,
) -> Json:
    changes: Json = {}
    if isinstance(new, solver.Machine):
        changes = {"family": new.family, "setup_left": new.setup_left and asdict(new.setup_left)}
    if old.downtime or new.downtime:
        kept = list(_windows(given.get("downtime") or [], old.downtime, now, clock))
        # Entries of `lost` that last beyond now come after the machine's own windows.
        changes["downtime"] = kept + [{"start": w.start, "end": w.end} for w in new.downtime[len(kept) :]]
    return _changed(given, changes)


def _windows(given: list[Json], read: Sequence[Downtime], now: float, clock: Clock | None) -> Iterator[Json]:
    for window, times in zip(given, read, strict=True):
        end = clock.time(times.end) if clock and isinstance(times.end, datetime) else window["end"]
        if round(end - now, 9) > 0:
            numbers = (edge for edge in ("start", "end") if not isinstance(window[edge], str))
            yield window | {edge: max(0, round(window[edge] - now, 9)) for edge in numbers}
