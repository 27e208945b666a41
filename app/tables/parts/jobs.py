"""Makes the jobs of a request from their work and their other cells."""

import re
from collections.abc import Callable
from functools import partial

from app.tables.cells.names import Names, as_flag, as_names, as_text, list_parts, means_nothing, unescaped
from app.tables.cells.numbers import tidy
from app.tables.columns.job_columns import drop_if_a_guess
from app.tables.columns.table import Table
from app.tables.faults import CellError, TableError, TableFault, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context, Json, given
from app.tables.parts.moments import Moment
from app.tables.parts.priorities import read_weights
from app.tables.parts.work import Routing, Work, WorkTimes

_ROUNDED_ID = re.compile(r"\d([.,]\d+)?E\+\d\d")
_MOST_RESOURCES = 1_000
_MOST_NEEDS = 1_000_000


class JobReader:
    def __init__(self, table: Table, routing: Routing, times: WorkTimes, resources: Names, context: Context):
        self._table, self._routing, self._times = table, routing, times
        self._resources, self._context, self._report = resources, context, context.report
        self._machines = Names(routing.machines + routing.testers, context.report)
        self._needs_left = _MOST_NEEDS
        self._demands = [(column, self._resource(column.name or "")) for column in table.of_role("demand")]
        table.rows = [work.row for work in routing.jobs]

    def read(self) -> list[Json]:
        table, context = self._table, self._context
        self._drop_unreadable_guesses()
        weights = read_weights(table, context)
        moments = zip(*(context.moments.column(table, key) for key in ("release", "due")), strict=True)
        jobs = []
        for index, (work, (release, due)) in enumerate(zip(self._routing.jobs, moments, strict=True)):
            context.origins.add(("jobs", index), table, work.row)
            weight = weights.get(table.cell(work.row, "priority") or 0)
            jobs.append(self._work(work) | self._terms(work, release, due, weight) | self._state(work.row))
        self._check_families(jobs)
        if not jobs:
            self._report.warn("The table has no jobs")
        return jobs

    def _drop_unreadable_guesses(self) -> None:
        table, context = self._table, self._context
        parsers: dict[str, Callable[[Cell], object]] = {
            "due": partial(context.moments.read, unit=table.unit("due"), is_due=True),
            "release": partial(context.moments.read, unit=table.unit("release")),
            "wait": partial(context.numbers.duration, unit=table.unit("wait")),
            "weight": context.numbers.number,
        }
        for key, parse in parsers.items():
            cells = (table.cell(row, key) for row in table.rows)
            error = _error_of_all([c for c in cells if c is not None and not means_nothing(c)], parse)
            if error and error.option in (None, "start"):
                drop_if_a_guess(table, key, str(error), self._report)
        if "due" not in table.columns and "weight" in table.columns and not table.columns["weight"].mapped:
            header = quoted(table.columns.pop("weight").header)
            self._report.warn(
                f"{header} is left out. A weight is what lateness costs, and there are no due dates"
            )

    def _work(self, work: Work) -> Json:
        for times, stage in [(work.stage1_times, 1), (work.stage2, 2)]:
            if isinstance(times, dict) and 0 in times.values() and any(times.values()):
                self._report.warn(
                    f"A time of 0 makes the job skip stage {stage}. "
                    "If the machine cannot run it, leave the cell empty",
                    f"row {work.row.number}",
                )
        return {
            "id": self._table.read(
                work.row, "job", self._id, if_empty="give the job an id, or delete the row"
            ),
            "stage1_times": work.stage1_times,
            "stage2_times" if isinstance(work.stage2, dict) else "stage2_time": work.stage2,
        }

    def _terms(self, work: Work, release: Moment | None, due: Moment | None, weight: float | None) -> Json:
        read = partial(self._table.read, work.row)
        if "weight" in self._table.columns:
            weight = read("weight", self._context.numbers.number)
        demands = (
            (name, read(c.key, self._demand)) for c, name in self._demands if c.position in work.row.cells
        )
        return given(
            resources=read("resources", self._needs),
            demands={name: demand for name, demand in demands if demand is not None},
            release=release or None,
            due=due,
            weight=None if weight == 1 else weight,
            family=read("family", as_text),
            wait=tidy(work.wait + (self._times.read(work.row, "wait") or 0)) or None,
        )

    def _state(self, row: Row) -> Json:
        read = partial(self._table.read, row)
        running_on = read("running_on", self._machine)
        preemptive, may_pause = read("preemptive", as_flag), read("may_pause", as_flag)
        if preemptive is None:
            preemptive = not (may_pause or (running_on and running_on not in self._routing.testers))
        return given(
            **{key: read(key, partial(self._share, key)) or None for key in ("stage1_done", "stage2_done")},
            running_on=running_on,
            preemptive=None if preemptive else False,
            may_pause=may_pause or None,
        )

    def _id(self, cell: Cell) -> str:
        text = as_text(cell)
        if _ROUNDED_ID.fullmatch(text):
            self._report.warn("These ids look like long numbers that a spreadsheet has rounded", quoted(text))
        return text

    def _needs(self, cell: Cell) -> list[str]:
        if declared := self._resources.find(as_text(cell)):  # its name may hold a separator
            return [declared]
        if isinstance(cell, str) and cell.casefold() == "none":
            self._report.warn("Resources that are written as 'none' are read as empty")
            return []
        return list(map(self._resource, self._counted(as_names(cell))))

    def _resource(self, name: str) -> str:
        if known := self._resources.find(name):
            return known
        if len(self._resources.all) > _MOST_RESOURCES:
            raise TableError(TableFault(f"The table names more than {_MOST_RESOURCES:,} resources."))
        if name.isdecimal():
            self._report.warn(
                "Numbers among the resources are read as names, not as counts. "
                "Check that no decimal comma has shifted a row",
                quoted(name),
            )
        return self._resources.add(name)

    def _demand(self, cell: Cell) -> int | dict[str, int]:
        """`2`, or by machine `M1:2 + M2:1`."""
        count = partial(self._context.numbers.count, least=0)
        if not isinstance(cell, str) or ":" not in cell:
            self._counted([""])
            return count(cell)
        pairs = [part.rpartition(":") for part in self._counted(list_parts(cell))]
        units = {
            self._machines.choose(unescaped(m.strip()), "a machine"): count(n.strip()) for m, _, n in pairs
        }
        if len(units) < len(pairs):
            raise CellError(f"{quoted(cell)} names a machine twice.")
        return units

    def _counted(self, needs: list[str]) -> list[str]:
        self._needs_left -= len(needs)
        if self._needs_left < 0:
            raise TableError(TableFault(f"The jobs list more than {_MOST_NEEDS:,} needs of resources."))
        return needs

    def _share(self, key: str, cell: Cell) -> float:
        unit = self._table.unit(key)
        return self._context.numbers.share(cell, in_percent=bool(unit and unit.form == "%"))

    def _machine(self, cell: Cell) -> str:
        return self._machines.find(as_text(cell)) or as_text(cell)

    def _check_families(self, jobs: list[Json]) -> None:
        spellings: dict[str, str] = {}
        for family in (job["family"] for job in jobs if "family" in job):
            if (first := spellings.setdefault(family.casefold(), family)) != family:
                self._report.warn(
                    "Families that differ only in letter case are different",
                    f"{quoted(first)} and {quoted(family)}",
                )


def _error_of_all(cells: list[Cell], parse: Callable[[Cell], object]) -> CellError | None:
    """The first cell's error, if not one of them can be read."""
    errors = []
    for cell in cells:
        try:
            parse(cell)
        except CellError as error:
            errors.append(error)
        else:
            return None
    return errors[0] if errors else None
