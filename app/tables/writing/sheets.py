"""Lays a request out as the sheets that `read_tables` reads."""

from collections.abc import Iterator, Mapping, Sequence

from app.contract.line import SetupLeft
from app.contract.request import PlannedSegment, ScheduleRequest
from app.tables.cells.dates import YEARS
from app.tables.cells.names import escape, escaped
from app.tables.parts.calendars import WEEK
from app.tables.parts.setups import ANY
from app.tables.writing.cells import Page, TimeWriter, Value, filled, name_cell, names_cell, page
from app.tables.writing.jobs import JobSheets

_LEAST_IN_A_MATRIX = 4
_WIDEST_MATRIX = 16_000


class RequestSheets:
    def __init__(self, request: ScheduleRequest) -> None:
        self._request, self._times = request, TimeWriter(request)

    def pages(self) -> Iterator[Page]:
        yield from JobSheets(self._request).pages()
        yield from self.plant_pages()

    def plant_pages(self) -> Iterator[Page]:
        previous = self._request.previous
        yield from self._equipment()
        yield from self._calendars()
        yield self._downtime()
        yield from self._setups()
        yield self._settings()
        yield self._pieces("previous", previous.segments if previous else [])
        yield self._pieces("previous_setups", previous.setups if previous else [])

    def _equipment(self) -> Iterator[Page]:
        request = self._request
        stages = enumerate([request.machines, request.stage2_machines], 1)
        left = self._times.timed("setup_left")
        yield page(
            "machines",
            ["id", "stage", "family", "calendar", "group", "setup_job", "setup_stage", left],
            [
                [escaped(m.id), n, *map(name_cell, [m.family, m.calendar, m.group]), *_setup(m.setup_left)]
                for n, stage in stages
                for m in stage
            ],
        )
        yield page(
            "resources",
            ["id", "capacity", "calendar"],
            [[escaped(item.id), item.capacity, name_cell(item.calendar)] for item in request.resources],
        )

    def _calendars(self) -> Iterator[Page]:
        calendars = self._request.calendars
        yield page(
            "shifts",
            ["calendar", "days", "start", "end", "units", "dates"],
            [
                [escaped(c.id), _days(s.days), s.start, s.end, s.units, " + ".join(map(str, s.dates)) or None]
                for c in calendars
                for s in c.shifts
            ],
        )
        yield page(
            "holidays",
            ["calendar", "date", "until"],
            [[escaped(c.id), d if d.year in YEARS else d.isoformat()] for c in calendars for d in c.holidays],
        )

    def _downtime(self) -> Page:
        request = self._request
        rows: list[list[Value]] = [
            [escaped(machine.id), None, self._times.moment(window.start), self._times.moment(window.end)]
            for machine in request.machines + request.stage2_machines
            for window in machine.downtime
        ]
        rows += [
            [
                None,
                escaped(resource.id),
                self._times.moment(window.start),
                self._times.moment(window.end),
                window.units,
            ]
            for resource in request.resources
            for window in resource.downtime
        ]
        # Without a unit, a window that ends when it starts is taken for a slip.
        edges = [0.0 if row[2] == row[3] else edge for row in rows for edge in row[2:4]]
        start, end = (self._times.moment_header(name, edges) for name in ("start", "end"))
        return page("downtime", ["machine", "resource", start, end, "units"], rows)

    def _setups(self) -> Iterator[Page]:
        rules = self._request.setup_rules
        yield page(
            "setup_rules",
            ["machines", self._times.timed("default"), self._times.timed("same_family"), "resources"],
            [
                [names_cell(rule.machines), rule.default, rule.same_family, names_cell(rule.resources)]
                for rule in rules
            ],
        )
        listed: list[list[Value]] = []
        matrices: list[Page] = []
        for rule in rules:
            machines = names_cell(rule.machines)
            listed += [[machines, None, _family(new), time] for new, time in filled(rule.to).items()]
            from_to = {old: row for old, times in rule.from_to.items() if (row := filled(times))}
            if matrix := self._matrix(machines, from_to, len(matrices) + 1):
                matrices.append(matrix)
                continue
            pairs = ((old, new, time) for old, times in from_to.items() for new, time in times.items())
            listed += [[machines, _family(old), _family(new), time] for old, new, time in pairs]
        yield page("setups", ["machines", "from", "to", self._times.timed("time")], listed)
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
            [self._times.with_unit(machines or ""), *map(_family, columns)],
            [[_family(old), *map(times.get, columns)] for old, times in rows.items()],
        )

    def _settings(self) -> Page:
        request, options, previous = self._request, self._request.options, self._request.previous
        values: dict[str, Value] = {
            "start": self._times.moment(request.start),
            "time_zone": request.zone,
            "time_unit": request.time_unit,
            "stage2_machines": names_cell([machine.id for machine in request.stage2_machines]),
            "min_piece": request.min_piece or None,
            "time_step": request.time_step,
            "form": "operations" if request.jobs and all(job.operations for job in request.jobs) else None,
            "objective": options.objective,
            "algorithm": None if options.algorithm == "auto" else options.algorithm,
            "seed": options.seed or None if abs(options.seed) < 1e15 else str(options.seed),
            "time_limit": options.time_limit,
            "elapsed": previous.elapsed if previous else None,
            "freeze": self._times.moment(previous.freeze) if previous else None,
            "move_cost": previous.move_cost if previous else None,
        }
        return page("settings", ["setting", "value"], [list(pair) for pair in values.items()])

    def _pieces(self, name: str, pieces: Sequence[PlannedSegment]) -> Page:
        edges = [edge for piece in pieces for edge in (piece.start, piece.end)]
        start, end = (self._times.moment_header(edge, edges) for edge in ("start", "end"))
        rows: list[list[Value]] = [
            [
                escaped(piece.job),
                piece.stage,
                escaped(piece.machine),
                *map(self._times.moment, [piece.start, piece.end, piece.start_at, piece.end_at]),
                names_cell(piece.resources),
            ]
            for piece in pieces
        ]
        return page(name, ["job", "stage", "machine", start, end, "start_at", "end_at", "resources"], rows)


def _setup(left: SetupLeft | None) -> list[Value]:
    return [escaped(left.job), left.stage, left.time] if left else []


def _family(name: str) -> str:
    return escape(ANY) if name == ANY else escaped(name)


def _days(days: Sequence[str]) -> str | None:
    week = [day for day in WEEK if day in days]
    if len(week) in (0, len(WEEK)):
        return None
    is_a_run = list(days) == list(WEEK[WEEK.index(week[0]) : WEEK.index(week[-1]) + 1])
    return f"{week[0]}-{week[-1]}" if is_a_run and len(week) > 2 else " + ".join(days)
