"""From a JSON document to the solver's instance, with every fault on the way in one refusal."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, Generic, TypeVar, cast

from pydantic import ValidationError
from pydantic_core import ErrorDetails

import solver
from app.contract.clock import Clock
from app.contract.jobs import form_faults, solver_job
from app.contract.line import (
    MOST_OPERATIONS,
    MOST_WINDOWS,
    Calendar,
    Downtime,
    Job,
    Machine,
    Pin,
    Resource,
    SetupRule,
)
from app.contract.refusals import MOST_FAULTS, bad_input
from app.contract.request import LONGEST_CALL_SECONDS, PlannedSegment, PlanRequest, Previous, ScheduleRequest
from app.contract.shape_faults import shape_fault, without_tags
from solver import Fault

RequestT = TypeVar("RequestT", bound=ScheduleRequest)
Path = tuple[str | int, ...]
Times = dict[str, float]

# Harmless values for required fields of the wrong shape, so that the rest can still be judged.
_STAND_INS = {
    "id": "",
    "capacity": 10**9,
    "times": {},
    "stage1_times": {},
    "stage2_time": 0,
    "start": 0,
    "end": 1e13,
}


class Reading(Generic[RequestT]):
    """A request in the solver's terms. Building one raises `InvalidInputError` with all its faults."""

    def __init__(self, request: RequestT) -> None:
        self.request = request
        self.clock = Clock(request.start, request.time_unit) if request.start else None
        self._faults: list[Fault] = []
        self.segments = self._pieces("segments", request.segments) if isinstance(request, PlanRequest) else ()
        self.setups = self._pieces("setups", request.setups) if isinstance(request, PlanRequest) else ()
        try:
            self.instance = solver.Instance(
                machines=self._machines("machines", request.machines),
                stage2_machines=self._machines("stage2_machines", request.stage2_machines),
                resources=[
                    solver.Resource(
                        item.id, item.capacity, self._downtime(("resources", index), item), item.calendar
                    )
                    for index, item in enumerate(request.resources)
                ],
                jobs=[self._job(index, job) for index, job in enumerate(request.jobs)],
                setup_rules=[_setup_rule(rule) for rule in request.setup_rules],
                calendars=[_calendar(calendar) for calendar in request.calendars],
                start=request.start,
                zone=request.zone,
                time_unit=request.time_unit,
                min_piece=request.min_piece,
                time_step=request.time_step,
                previous=self._previous(request.previous) if request.previous else None,
            )
        except solver.InvalidInputError as error:
            self._faults += error.faults
        if self._faults:
            raise solver.InvalidInputError(self._faults)
        if request.start and request.zone:
            self.clock = Clock(request.start, request.time_unit, self.instance.time_zone)

    def _machines(self, field: str, machines: Sequence[Machine]) -> list[solver.Machine]:
        return [
            solver.Machine(
                m.id, self._downtime((field, index), m), m.family, m.calendar, m.group, _setup_left(m)
            )
            for index, m in enumerate(machines)
        ]

    def _downtime(self, path: Path, owner: Machine | Resource) -> tuple[solver.Window, ...]:
        return tuple(
            self._window((*path, "downtime", index), window, owner.id)
            for index, window in enumerate(owner.downtime)
        )

    def _window(self, path: Path, window: Downtime, owner: str) -> solver.Window:
        subject, units = f"The downtime of '{owner:.200}'", getattr(window, "units", None)
        start = self._time((*path, "start"), window.start, subject)
        end = self._time((*path, "end"), window.end, subject)
        if self.clock is None and datetime in (type(window.start), type(window.end)):
            return solver.Window(0, 0, units)
        if end < start and isinstance(window.end, datetime):
            # Once the past counts as 0, the solver can no longer see this.
            message = (
                f"{subject} until {window.end.isoformat()} ends before it starts; swap or correct the two."
            )
            self._faults.append(Fault((*path, "end"), message))
            return solver.Window(0, 0, units)
        return solver.Window(_from_now_on(window.start, start), _from_now_on(window.end, end), units)

    def _job(self, index: int, job: Job) -> solver.Job:
        release, due = job.release, job.due
        if isinstance(release, datetime):
            subject = f"The release of job '{job.id:.200}'"
            release = _from_now_on(release, self._time(("jobs", index, "release"), release, subject))
        if isinstance(due, datetime):
            due = self._time(("jobs", index, "due"), due, f"The due date of job '{job.id:.200}'")
        self._faults += form_faults(index, job)
        pins = [
            self._pin(("jobs", index, "operations", at, "pin", "start"), each.pin, job.id)
            if each.pin
            else None
            for at, each in enumerate(job.operations)
        ]
        return solver_job(job, release, due, pins)

    def _pin(self, path: Path, pin: Pin, job: str) -> solver.Pin:
        start = pin.start
        if isinstance(start, datetime):
            start = _from_now_on(start, self._time(path, start, f"A pin of job '{job:.200}'"))
        return solver.Pin(pin.machine, start)

    def _pieces(self, field: str, pieces: Sequence[PlannedSegment]) -> tuple[solver.Segment, ...]:
        return tuple(self._piece((field, index), piece) for index, piece in enumerate(pieces))

    def _piece(self, path: Path, piece: PlannedSegment) -> solver.Segment:
        start, end = piece.start, piece.end
        if isinstance(start, datetime):
            start = self._time((*path, "start"), start, f"A start of job '{piece.job:.200}'")
        if isinstance(end, datetime):
            end = self._time((*path, "end"), end, f"An end of job '{piece.job:.200}'")
        return solver.Segment(piece.job, piece.stage, piece.machine, start, end)

    def _previous(self, previous: Previous) -> solver.Previous:
        def in_its_time(path: Path, moment: float | datetime, stamp: datetime | None) -> float:
            moment = stamp if stamp and self.clock else moment
            if isinstance(moment, datetime):
                return self._time(path, moment, "A time of the previous plan") + previous.elapsed
            return moment

        segments, setups = (
            tuple(
                solver.Segment(
                    piece.job,
                    piece.stage,
                    piece.machine,
                    in_its_time(("previous", field, index, "start"), piece.start, piece.start_at),
                    in_its_time(("previous", field, index, "end"), piece.end, piece.end_at),
                )
                for index, piece in enumerate(pieces)
            )
            for field, pieces in [("segments", previous.segments), ("setups", previous.setups)]
        )
        freeze = previous.freeze
        if isinstance(freeze, datetime):
            freeze = _from_now_on(freeze, self._time(("previous", "freeze"), freeze, "The freeze"))
        return solver.Previous(segments, setups, previous.elapsed, freeze, previous.move_cost)

    def _time(self, path: Path, moment: float | datetime, subject: str) -> float:
        if not isinstance(moment, datetime):
            return moment
        if self.clock:
            return self.clock.time(moment)
        if len(self._faults) <= MOST_FAULTS:
            message = (
                f"{subject} is given as an instant, but the request has no start; add one or use a number."
            )
            self._faults.append(Fault(path, message))
        return 0.0


def _setup_left(machine: Machine) -> solver.SetupLeft | None:
    left = machine.setup_left
    return solver.SetupLeft(left.job, left.stage, left.time) if left else None


def _setup_rule(rule: SetupRule) -> solver.SetupRule:
    to, from_to = cast(Times, rule.to), cast(dict[str, Times], rule.from_to)
    return solver.SetupRule(
        tuple(rule.machines), rule.default, rule.same_family, to, from_to, tuple(rule.resources)
    )


def _calendar(calendar: Calendar) -> solver.Calendar:
    shifts = (
        solver.Shift(shift.start, shift.end, tuple(shift.days), shift.units, tuple(shift.dates))
        for shift in calendar.shifts
    )
    return solver.Calendar(calendar.id, tuple(shifts), tuple(calendar.holidays))


def _from_now_on(moment: float | datetime, time: float) -> float:
    """An instant in the past counts as 0, whereas a negative number is a mistake."""
    return max(0.0, time) if isinstance(moment, datetime) else time


def read(document: Any, model: type[RequestT], longest: float = LONGEST_CALL_SECONDS) -> Reading[RequestT]:
    """Raises a 422 `ProblemError`, and may then have changed `document`. `longest` caps the time limit."""
    if (operations := _count(document, ["jobs"], "operations")) > MOST_OPERATIONS:
        message = f"There are {operations:,} operations; send at most {MOST_OPERATIONS:,}."
        raise bad_input([Fault(("jobs",), message)])
    if (windows := _count(document, ["machines", "stage2_machines", "resources"], "downtime")) > MOST_WINDOWS:
        message = f"There are {windows:,} downtime windows; send at most {MOST_WINDOWS:,}."
        raise bad_input([Fault((), message)])
    try:
        return Reading(model.model_validate(document, context={"longest": longest}))
    except solver.InvalidInputError as error:
        raise bad_input(error.faults) from None
    except ValidationError as error:
        errors = [without_tags(each) for each in error.errors(include_url=False)]
    faults = [shape_fault(error, document) for error in errors]
    if len(faults) < MOST_FAULTS:
        faults += _faults_behind(errors, document, model)
    raise bad_input(faults)


def _count(document: Any, owners: Sequence[str], entries: str) -> int:
    """Before they are read: each owner's list may be within the limit, and all together a million."""
    count = 0
    for field in owners:
        with suppress(TypeError, AttributeError):  # a wrong shape gets its own fault
            lists = (owner.get(entries) for owner in document.get(field) if isinstance(owner, dict))
            count += sum(len(each) for each in lists if isinstance(each, list))
    return count


def _faults_behind(errors: list[ErrorDetails], document: Any, model: type[ScheduleRequest]) -> list[Fault]:
    """What the solver would say about the rest once the fields of the wrong shape are mended."""
    mended = [error["loc"] for error in errors]
    # Without one of these, sound references to it would seem to be faults.
    lists = [("resources",), ("machines",), ("stage2_machines",), ("calendars",)]
    if any(path in lists or path[2:] == ("group",) for path in mended):
        return []
    # Without its operations, a job would seem to be in the short form.
    mended += [path[:2] for path in mended if path[2:] == ("operations",)]
    mended += [(*path[:2], "stage2_time") for path in mended if path[2:] == ("stage2_times",)]
    try:
        # Where the shape is too far off to mend, its own faults are all that can be said.
        with suppress(ValidationError, LookupError, TypeError, AttributeError):
            for error in errors:
                _mend(document, error)
            Reading(model.model_validate(document))
    except solver.InvalidInputError as error:
        return [
            fault
            for fault in error.faults
            # Whether a running job fits depends on values that may now be stand-ins.
            if fault.path[-1:] != ("running_on",) and not any(fault.path[: len(p)] == p for p in mended)
        ]
    return []


def _mend(document: Any, error: ErrorDetails) -> None:
    *steps, field = error["loc"] or ("",)
    for step in steps:
        document = document[step]
    if steps[-1:] in (["times"], ["stage1_times"], ["stage2_times"]):
        document[field] = 1
    elif field in _STAND_INS and error["type"] != "extra_forbidden":
        document[field] = _STAND_INS[str(field)]
    else:
        document.pop(field, None)
