"""Lays the jobs out: a row for each, and for those with operations a row for each time in another sheet."""

from collections.abc import Iterator, Mapping, Sequence

from app.contract.line import Job, Operation
from app.contract.request import ScheduleRequest
from app.tables.cells.names import EMPTY_TEXT, SEPARATORS, escaped
from app.tables.columns.layout import MOST_COLUMNS
from app.tables.writing.cells import (
    Page,
    TimeWriter,
    Value,
    filled,
    name_cell,
    names_cell,
    page,
    too_large_to_write,
)

Cells = dict[str, Value]

_MOST_PLACES = 20_000_000  # for cells, filled or not
_OF_STAGES = ("preemptive", "may_pause", "running_on", "stage1_done", "stage2_done")


class JobSheets:
    def __init__(self, request: ScheduleRequest) -> None:
        self._request, self._jobs, self._times = request, request.jobs, TimeWriter(request)
        # Beside a quantity, a time must say that it is not for one piece.
        self._work = TimeWriter(
            request, "/job" if any(job.quantity is not None for job in request.jobs) else ""
        )
        self._short = [job for job in request.jobs if not job.operations]
        self._due = self._times.moment_header("due", [job.due for job in request.jobs])
        self._release = self._times.moment_header("release", [job.release or None for job in request.jobs])
        self._wait = self._times.timed("wait")
        pins = [operation.pin for job in request.jobs for operation in job.operations if operation.pin]
        self._pin_start = self._times.moment_header("pin_start", [pin.start for pin in pins])
        short = self._short
        machines = [
            *(machine.id for machine in request.machines),
            *(n for job in short for n in job.stage1_times),
        ]
        self._stage1 = self._time_headers("stage1", machines)
        self._stage2 = self._time_headers(
            "stage2", [name for job in short for name in job.stage2_times or ()]
        )

    def _time_headers(self, stage: str, names: Sequence[str]) -> dict[str, str]:
        return {name: f"{stage}:{self._work.with_unit(escaped(name))}" for name in dict.fromkeys(names)}

    def pages(self) -> Iterator[Page]:
        yield _page("jobs", self._job_headers(), list(map(self._job, self._jobs)))
        if len(self._short) < len(self._jobs):
            rows = [
                row
                for job in self._jobs
                for place, operation in enumerate(job.operations, 1)
                for row in self._operation(job, place, operation)
            ]
            demands = _demand_headers([operation for job in self._jobs for operation in job.operations])
            headers = [
                "job",
                "operation",
                "operation_name",
                "machine",
                self._work.timed("time"),
                "resources",
            ]
            headers += [*demands, self._wait, "family", "preemptive", "may_pause", "done", "running_on"]
            headers += ["pin_machine", self._pin_start]
            yield _page("operations", headers, rows)

    def _job_headers(self) -> list[str]:
        attributes = dict.fromkeys(_attribute_header(name) for job in self._jobs for name in job.attributes)
        terms, kept = [self._due, "weight", "family"], ["after", "quantity", *attributes]
        if self._jobs and not self._short:
            return ["job", *terms, self._release, *kept]
        times = [*self._stage1.values(), self._work.timed("stage2_time"), *self._stage2.values()]
        needs = ["resources", *_demand_headers(self._short), self._release, self._wait]
        return ["job", *times, *terms, *needs, *_OF_STAGES, *kept]

    def _job(self, job: Job) -> Cells:
        cells: Cells = {
            "job": escaped(job.id),
            self._due: self._times.moment(job.due, is_due=True),
            "weight": None if job.weight == 1 else job.weight,
            "family": name_cell(job.family),
            self._release: self._times.moment(job.release or None),
            "after": names_cell(job.after),
            "quantity": job.quantity,
            **{_attribute_header(name): _attribute(value) for name, value in job.attributes.items()},
        }
        return cells if job.operations else cells | self._needs(job) | self._stages(job)

    def _stages(self, job: Job) -> Cells:
        return {
            **{self._stage1[name]: time for name, time in job.stage1_times.items()},
            self._work.timed("stage2_time"): job.stage2_time,
            **{self._stage2[name]: time for name, time in (job.stage2_times or {}).items()},
            "preemptive": "no" if not job.preemptive else "yes" if job.running_on or job.may_pause else None,
            "may_pause": "yes" if job.may_pause else None,
            "stage1_done": job.stage1_done or None,
            "stage2_done": job.stage2_done or None,
        }

    def _operation(self, job: Job, place: int, operation: Operation) -> Iterator[Cells]:
        """Only its first row has what all its alternatives share."""
        shared = self._needs(operation) | {
            "family": name_cell(operation.family),
            "preemptive": "yes" if operation.preemptive else None,
            "may_pause": None if operation.may_pause else "no",
            "done": operation.done or None,
        }
        if pin := operation.pin:
            shared |= {"pin_machine": escaped(pin.machine), self._pin_start: self._times.moment(pin.start)}
        head: Cells = {
            "job": escaped(job.id),
            "operation": place,
            "operation_name": name_cell(operation.name),
        }
        for machine, time in operation.times.items():
            yield head | {"machine": escaped(machine), self._work.timed("time"): time} | shared
            shared = {}

    def _needs(self, work: Job | Operation) -> Cells:
        return {
            "resources": names_cell(work.resources),
            **{f"demand:{escaped(name)}": _demand(demand) for name, demand in work.demands.items()},
            self._wait: work.wait or None,
            "running_on": name_cell(work.running_on),
        }


def _page(name: str, headers: list[str], rows: list[Cells]) -> Page:
    if len(headers) > MOST_COLUMNS or len(headers) * len(rows) > _MOST_PLACES:
        raise too_large_to_write()
    return page(name, headers, [list(map(row.get, headers)) for row in rows])


def _demand_headers(works: Sequence[Job | Operation]) -> list[str]:
    return [
        f"demand:{escaped(name)}" for name in dict.fromkeys(name for work in works for name in work.demands)
    ]


def _demand(demand: int | Mapping[str, int | None] | None) -> Value:
    if isinstance(demand, Mapping):
        return (
            " + ".join(f"{escaped(name, SEPARATORS)}:{units}" for name, units in filled(demand).items()) or 0
        )
    return demand


def _attribute_header(name: str) -> str:
    return f"attribute:{escaped(name, may_label_a_row=False)}"


def _attribute(value: str | float | None) -> Value:
    return escaped(value, may_label_a_row=False) or EMPTY_TEXT if isinstance(value, str) else value
