"""Lays a request out as the sheets that `read_table` reads."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, time
from typing import NamedTuple, TypeVar

from app.contract.line import Job
from app.contract.request import PlannedSegment, ScheduleRequest
from app.tables.cells.dates import YEARS, in_zone
from app.tables.cells.names import SEPARATORS, escape, escaped
from app.tables.columns.headings import split_name
from app.tables.faults import CellError
from app.tables.parts.calendars import WEEK
from app.tables.parts.setups import ANY
from app.tables.units import SYMBOLS
from solver import load_zone

Value = str | float | datetime | date | None
Number = TypeVar("Number", int, float)

_LEAST_IN_A_MATRIX = 4
_WIDEST_MATRIX = 16_000


class Page(NamedTuple):
    """`kind` finds the notes on its headers."""

    name: str
    kind: str
    headers: list[str]
    rows: list[list[Value]]


class RequestSheets:
    def __init__(self, request: ScheduleRequest) -> None:
        self._request = request
        self._unit = SYMBOLS[request.time_unit]
        self._zone = load_zone(request.zone) if request.zone else None

    def pages(self) -> Iterator[Page]:
        previous = self._request.previous
        yield self._jobs()
        yield from self._equipment()
        yield from self._calendars()
        yield self._downtime()
        yield from self._setups()
        yield self._settings()
        yield self._pieces("previous", previous.segments if previous else [])
        yield self._pieces("previous_setups", previous.setups if previous else [])

    def _jobs(self) -> Page:
        request, jobs = self._request, self._request.jobs
        machines = [machine.id for machine in request.machines]
        testers = list(dict.fromkeys(name for job in jobs for name in job.stage2_times or ()))
        demanded = list(dict.fromkeys(name for job in jobs for name in job.demands))
        headers = [
            "job",
            *(f"stage1:{self._with_unit(escaped(name))}" for name in machines),
            self._timed("stage2_time"),
            *(f"stage2:{self._with_unit(escaped(name))}" for name in testers),
            self._moment_header("due", [job.due for job in jobs]),
            *["weight", "family", "resources"],
            *(f"demand:{escaped(name)}" for name in demanded),
            self._moment_header("release", [job.release or None for job in jobs]),
            self._timed("wait"),
            *["preemptive", "may_pause", "running_on", "stage1_done", "stage2_done"],
        ]
        return _page("jobs", headers, [self._job(job, machines, testers, demanded) for job in jobs])

    def _job(self, job: Job, machines: list[str], testers: list[str], demanded: list[str]) -> list[Value]:
        return [
            escaped(job.id),
            *map(job.stage1_times.get, machines),
            job.stage2_time,
            *map((job.stage2_times or {}).get, testers),
            self._moment(job.due, is_due=True),
            None if job.weight == 1 else job.weight,
            _name(job.family),
            _names(job.resources),
            *(_demand(job.demands.get(name)) for name in demanded),
            self._moment(job.release or None),
            job.wait or None,
            "no" if not job.preemptive else "yes" if job.running_on or job.may_pause else None,
            "yes" if job.may_pause else None,
            _name(job.running_on),
            job.stage1_done or None,
            job.stage2_done or None,
        ]

    def _equipment(self) -> Iterator[Page]:
        request = self._request
        stages = enumerate([request.machines, request.stage2_machines], 1)
        yield _page(
            "machines",
            ["id", "stage", "family", "calendar"],
            [[escaped(m.id), n, _name(m.family), _name(m.calendar)] for n, stage in stages for m in stage],
        )
        yield _page(
            "resources",
            ["id", "capacity", "calendar"],
            [[escaped(item.id), item.capacity, _name(item.calendar)] for item in request.resources],
        )

    def _calendars(self) -> Iterator[Page]:
        calendars = self._request.calendars
        yield _page(
            "shifts",
            ["calendar", "days", "start", "end", "units"],
            [[escaped(c.id), _days(s.days), s.start, s.end, s.units] for c in calendars for s in c.shifts],
        )
        yield _page(
            "holidays",
            ["calendar", "date", "until"],
            [[escaped(c.id), d if d.year in YEARS else d.isoformat()] for c in calendars for d in c.holidays],
        )

    def _downtime(self) -> Page:
        request = self._request
        rows: list[list[Value]] = [
            [escaped(machine.id), None, self._moment(window.start), self._moment(window.end)]
            for machine in request.machines + request.stage2_machines
            for window in machine.downtime
        ]
        rows += [
            [None, escaped(resource.id), self._moment(window.start), self._moment(window.end), window.units]
            for resource in request.resources
            for window in resource.downtime
        ]
        # Without a unit, a window that ends when it starts is taken for a slip.
        edges = [0.0 if row[2] == row[3] else edge for row in rows for edge in row[2:4]]
        start, end = (self._moment_header(name, edges) for name in ("start", "end"))
        return _page("downtime", ["machine", "resource", start, end, "units"], rows)

    def _setups(self) -> Iterator[Page]:
        rules = self._request.setup_rules
        yield _page(
            "setup_rules",
            ["machines", self._timed("default"), self._timed("same_family"), "resources"],
            [
                [_names(rule.machines), rule.default, rule.same_family, _names(rule.resources)]
                for rule in rules
            ],
        )
        listed: list[list[Value]] = []
        matrices: list[Page] = []
        for rule in rules:
            machines = _names(rule.machines)
            listed += [[machines, None, _family(new), time] for new, time in _filled(rule.to).items()]
            from_to = {old: row for old, times in rule.from_to.items() if (row := _filled(times))}
            if matrix := self._matrix(machines, from_to, len(matrices) + 1):
                matrices.append(matrix)
                continue
            pairs = ((old, new, time) for old, times in from_to.items() for new, time in times.items())
            listed += [[machines, _family(old), _family(new), time] for old, new, time in pairs]
        yield _page("setups", ["machines", "from", "to", self._timed("time")], listed)
        yield from matrices

    def _matrix(
        self, machines: str | None, rows: Mapping[str, Mapping[str, float]], number: int
    ) -> Page | None:
        """None where most of it would be empty."""
        columns = list(dict.fromkeys(new for times in rows.values() for new in times))
        count = sum(map(len, rows.values()))
        if count < max(_LEAST_IN_A_MATRIX, len(rows) * len(columns) / 4) or len(columns) > _WIDEST_MATRIX:
            return None
        return Page(
            f"setup matrix {number}",
            "setup matrix",
            [self._with_unit(machines or ""), *map(_family, columns)],
            [[_family(old), *map(times.get, columns)] for old, times in rows.items()],
        )

    def _settings(self) -> Page:
        request, options, previous = self._request, self._request.options, self._request.previous
        values: dict[str, Value] = {
            "start": self._moment(request.start),
            "time_zone": request.zone,
            "time_unit": request.time_unit,
            "stage2_machines": _names([machine.id for machine in request.stage2_machines]),
            "min_piece": request.min_piece or None,
            "time_step": request.time_step,
            "objective": options.objective,
            "algorithm": None if options.algorithm == "auto" else options.algorithm,
            "seed": options.seed or None if abs(options.seed) < 1e15 else str(options.seed),
            "time_limit": options.time_limit,
            "elapsed": previous.elapsed if previous else None,
            "freeze": self._moment(previous.freeze) if previous else None,
            "move_cost": previous.move_cost if previous else None,
        }
        return _page("settings", ["setting", "value"], [list(pair) for pair in values.items()])

    def _pieces(self, name: str, pieces: Sequence[PlannedSegment]) -> Page:
        edges = [edge for piece in pieces for edge in (piece.start, piece.end)]
        start, end = (self._moment_header(edge, edges) for edge in ("start", "end"))
        rows: list[list[Value]] = [
            [
                escaped(piece.job),
                piece.stage,
                escaped(piece.machine),
                *map(self._moment, [piece.start, piece.end, piece.start_at, piece.end_at]),
                _names(piece.resources),
            ]
            for piece in pieces
        ]
        return _page(name, ["job", "stage", "machine", start, end, "start_at", "end_at", "resources"], rows)

    def _timed(self, header: str) -> str:
        return f"{header} ({self._unit})"

    def _with_unit(self, name: str) -> str:
        """The end of a name such as `Mill per piece` must not run into the unit."""
        if split_name(self._timed(name)).name != name:
            name = name[:-1] + escape(name[-1])
        return self._timed(name)

    def _moment_header(self, header: str, moments: Iterable[object]) -> str:
        """A unit says that a number such as 46450 is not a date."""
        return self._timed(header) if any(isinstance(moment, int | float) for moment in moments) else header

    def _moment(self, moment: float | datetime | None, is_due: bool = False) -> Value:
        """A date cell where the zone gives the same instant back, or else text with the offset."""
        if not isinstance(moment, datetime):
            return moment
        clock = moment.replace(tzinfo=None)
        fits_a_cell = (
            not clock.microsecond and clock.year in YEARS and not (is_due and clock.time() == time())
        )
        with suppress(CellError):
            if self._zone and fits_a_cell and in_zone(clock, self._zone).utcoffset() == moment.utcoffset():
                return clock
        return moment.isoformat()


def _page(name: str, headers: list[str], rows: list[list[Value]]) -> Page:
    return Page(name, name, headers, rows)


def _name(name: str | None) -> str | None:
    return name and escaped(name)


def _family(name: str) -> str:
    return escape(ANY) if name == ANY else escaped(name)


def _names(names: Sequence[str]) -> str | None:
    return " + ".join(escaped(name, SEPARATORS) for name in names) or None


def _filled(table: Mapping[str, Number | None] | None) -> dict[str, Number]:
    return {name: value for name, value in (table or {}).items() if value is not None}


def _demand(demand: int | Mapping[str, int | None] | None) -> Value:
    if isinstance(demand, Mapping):
        return (
            " + ".join(f"{escaped(name, SEPARATORS)}:{units}" for name, units in _filled(demand).items()) or 0
        )
    return demand


def _days(days: Sequence[str]) -> str | None:
    week = [day for day in WEEK if day in days]
    if len(week) in (0, len(WEEK)):
        return None
    is_a_run = list(days) == list(WEEK[WEEK.index(week[0]) : WEEK.index(week[-1]) + 1])
    return f"{week[0]}-{week[-1]}" if is_a_run and len(week) > 2 else " + ".join(days)
