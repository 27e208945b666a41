"""What `/advance` reads and writes. The answer is the caller's own request, changed only where time has."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import solver
from app.contract.clock import Clock
from app.contract.fields import Moment
from app.contract.line import Downtime, Machine, Resource
from app.contract.reading import Reading
from app.contract.request import PlanRequest
from app.contract.writing import written_segments

Json = dict[str, Any]

_OPERATION_PROGRESS = ("done", "running_on", "preemptive", "may_pause")
_SHORT_FORM_PROGRESS = ("stage1_done", "stage2_done", "running_on", "preemptive", "may_pause")


class AdvanceRequest(PlanRequest):
    """A request, a valid plan for it, and how far that has come."""

    elapsed: Moment
    """The new time 0: a time of the plan, or with `start` an instant. It rounds up to `time_step`."""


def advanced_request(document: Json, reading: Reading[AdvanceRequest], later: solver.Instance) -> Json:
    """`document` is what `reading` was read from, and `later` what is left of its instance."""
    assert later.previous is not None
    state = {name: value for name, value in document.items() if name not in ("segments", "setups", "elapsed")}
    now, clock = later.previous.elapsed, reading.clock
    if clock:
        state["start"] = clock.instant(now).isoformat()
    state["jobs"] = [
        _job(given, old, later.job_by_id[old.id])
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
    """Unnamed, it would forget its family, and go with the last job in the short form."""
    would_go = all(job.operations for job in later.jobs)
    for tester in later.stage2_machines:
        if tester.id in later.rule_by_machine or (would_go and tester.id in _machines_named(later)):
            yield _changed({"id": tester.id}, {"family": tester.family})


def _machines_named(instance: solver.Instance) -> Iterator[str]:
    for job in instance.jobs:
        for operation in job.operations:
            for table in (operation.times, *operation.demands.values()):
                yield from table if isinstance(table, Mapping) else ()


def _job(given: Json, old: solver.Job, new: solver.Job) -> Json:
    progress = _differences(old, new, _SHORT_FORM_PROGRESS)
    if new.operations != old.operations:
        progress["operations"] = [
            _changed(operation, _differences(before, after, _OPERATION_PROGRESS))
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
    if isinstance(given.get("release"), str) and new.release and not progress:
        changes.pop("release", None)
    elif given.get("release") or new.release:
        changes["release"] = new.release or None
    return _changed(given, changes)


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
    changes: Json = {"family": getattr(new, "family", None)}
    if old.downtime:
        changes["downtime"] = list(_windows(given["downtime"], old.downtime, now, clock))
    return _changed(given, changes)


def _windows(given: list[Json], read: Sequence[Downtime], now: float, clock: Clock | None) -> Iterator[Json]:
    for window, times in zip(given, read, strict=True):
        end = clock.time(times.end) if clock and isinstance(times.end, datetime) else window["end"]
        if end > now:
            numbers = (edge for edge in ("start", "end") if not isinstance(window[edge], str))
            yield window | {edge: max(0, round(window[edge] - now, 9)) for edge in numbers}
