"""From a JSON document to the solver's instance, with every fault on the way in one refusal."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, Generic, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

import solver
from app.contract.clock import Clock
from app.contract.refusals import MOST_FAULTS, bad_input
from app.contract.request import (
    LONGEST_CALL_SECONDS,
    Downtime,
    Job,
    Machine,
    PlanRequest,
    Resource,
    ScheduleRequest,
)
from app.contract.shape_faults import shape_fault
from solver import Fault

RequestT = TypeVar("RequestT", bound=ScheduleRequest)
Path = tuple[str | int, ...]

# Harmless values for required fields of the wrong shape, so that the rest can still be judged.
_STAND_INS = {"id": "", "capacity": 10**9, "stage1_times": {}, "stage2_time": 0, "start": 0, "end": 1e13}


class Reading(Generic[RequestT]):
    """A request in the solver's terms. Building one raises `InvalidInputError` with all its faults."""

    def __init__(self, request: RequestT) -> None:
        self.request = request
        self.clock = Clock(request.start, request.time_unit) if request.start else None
        self._faults: list[Fault] = []
        self.segments = self._segments(request) if isinstance(request, PlanRequest) else ()
        try:
            self.instance = solver.Instance(
                machines=self._machines("machines", request.machines),
                stage2_machines=self._machines("stage2_machines", request.stage2_machines),
                resources=[
                    solver.Resource(item.id, item.capacity, self._downtime(("resources", index), item))
                    for index, item in enumerate(request.resources)
                ],
                jobs=[self._job(index, job) for index, job in enumerate(request.jobs)],
            )
        except solver.InvalidInputError as error:
            self._faults += error.faults
        if self._faults:
            raise solver.InvalidInputError(self._faults)

    def _machines(self, field: str, machines: Sequence[Machine]) -> list[solver.Machine]:
        return [solver.Machine(m.id, self._downtime((field, index), m)) for index, m in enumerate(machines)]

    def _downtime(self, path: Path, owner: Machine | Resource) -> tuple[solver.Window, ...]:
        return tuple(
            self._window((*path, "downtime", index), window, owner.id)
            for index, window in enumerate(owner.downtime)
        )

    def _window(self, path: Path, window: Downtime, owner: str) -> solver.Window:
        subject, units = f"The downtime of '{owner}'", getattr(window, "units", None)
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
        release = job.release
        if isinstance(release, datetime):
            subject = f"The release of job '{job.id}'"
            release = _from_now_on(release, self._time(("jobs", index, "release"), release, subject))
        return solver.Job(
            job.id,
            {machine: time for machine, time in job.stage1_times.items() if time is not None},
            job.stage2_time,
            tuple(job.resources),
            release,
            job.stage1_done,
            job.preemptive,
            job.running_on,
        )

    def _segments(self, plan: PlanRequest) -> tuple[solver.Segment, ...]:
        return tuple(
            solver.Segment(
                piece.job,
                piece.stage,
                piece.machine,
                self._time(("segments", index, "start"), piece.start, f"A start of job '{piece.job}'"),
                self._time(("segments", index, "end"), piece.end, f"An end of job '{piece.job}'"),
            )
            for index, piece in enumerate(plan.segments)
        )

    def _time(self, path: Path, moment: float | datetime, subject: str) -> float:
        if not isinstance(moment, datetime):
            return moment
        if self.clock is None:
            message = (
                f"{subject} is given as an instant, but the request has no start; add one or use a number."
            )
            self._faults.append(Fault(path, message))
            return 0.0
        return self.clock.time(moment)


def _from_now_on(moment: float | datetime, time: float) -> float:
    """An instant in the past counts as 0, whereas a negative number is a mistake."""
    return max(0.0, time) if isinstance(moment, datetime) else time


def read(document: Any, model: type[RequestT], longest: float = LONGEST_CALL_SECONDS) -> Reading[RequestT]:
    """Raises a 422 `ProblemError`, and may then have changed `document`. `longest` caps the time limit."""
    try:
        return Reading(model.model_validate(document, context={"longest": longest}))
    except solver.InvalidInputError as error:
        raise bad_input(error.faults) from None
    except ValidationError as error:
        errors = error.errors(include_url=False)
    faults = [shape_fault(error, document) for error in errors]
    if len(faults) < MOST_FAULTS:
        faults += _faults_behind(errors, document, model)
    raise bad_input(faults)


def _faults_behind(errors: list[ErrorDetails], document: Any, model: type[ScheduleRequest]) -> list[Fault]:
    """What the solver would say about the rest once the fields of the wrong shape are mended."""
    mended = [error["loc"] for error in errors]
    if any(path in [("resources",), ("machines",)] for path in mended):
        return []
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
    if steps[-1:] == ["stage1_times"]:
        document[field] = 1
    elif field in _STAND_INS and error["type"] != "extra_forbidden":
        document[field] = _STAND_INS[str(field)]
    else:
        document.pop(field, None)
