"""Reads the jobs table: one row a job."""

import math
import re
from functools import partial
from typing import Any

from app.tables.faults import CellError, Report, quoted
from app.tables.numbers import Numbers
from app.tables.sheet import Cell, Row
from app.tables.table import STAGE1, Layout, Table
from app.tables.times import Times
from app.tables.values import Names, as_flag, as_names, as_text

JOBS = Layout(
    {
        "job": ("job", "jobid", "id"),
        "stage2_time": ("stage2time", "stage2"),
        "resources": ("resources", "resource"),
        "release": ("release",),
        "stage1_done": ("stage1done",),
        "preemptive": ("preemptive",),
        "running_on": ("runningon",),
    },
    ("job", STAGE1, "stage2_time"),
    "job, stage1:M1, stage1:M2, stage2_time, resources",
)
_TOTAL = re.compile(r"((grand|sub)[ -]?)?totals?:?|(sum|summe|gesamt):?", re.IGNORECASE)
_ROUNDED_ID = re.compile(r"\d([.,]\d+)?E\+\d\d")


def machine_ids(table: Table) -> list[str]:
    return [key.removeprefix(STAGE1) for key in table.columns if key.startswith(STAGE1)]


def drop_totals(table: Table, numbers: Numbers, report: Report) -> None:
    """A job may be called Total too, so the row must also add up."""

    def stage2_time(row: Row) -> float:
        try:
            return numbers.duration(table.cell(row, "stage2_time"), table.columns["stage2_time"].unit)
        except CellError:
            return 0

    kept, total, subtotal = [], 0.0, 0.0
    for row in table.rows:
        time = stage2_time(row)
        if _TOTAL.fullmatch(str(table.cell(row, "job"))):
            blank = table.cell(row, "stage2_time") is None
            if blank or any(math.isclose(time, added, rel_tol=1e-3) for added in (total, subtotal)):
                table.leave_out(row, "Totals")
                subtotal = 0
                continue
            report.warn("Rows that look like totals but do not add up are read as jobs", f"row {row.number}")
        kept.append(row)
        total, subtotal = total + time, subtotal + time
    table.rows = kept


class JobReader:
    def __init__(self, table: Table, numbers: Numbers, resources: Names, report: Report) -> None:
        self._table = table
        self._numbers = numbers
        self._resources = resources
        self._report = report
        self._machine_ids = machine_ids(table)
        self._machines = Names(self._machine_ids, report)
        self._durations = {
            key: partial(numbers.duration, column_unit=column.unit) for key, column in table.columns.items()
        }
        for key, column in table.columns.items():
            if key.startswith(STAGE1) and not re.search("[:：]", column.header):
                report.warn("Headers without a colon are read as machines", quoted(column.header))

    def read(self, times: Times) -> list[dict[str, Any]]:
        releases = times.column(self._table, "release")
        return [self._job(row, release) for row, release in zip(self._table.rows, releases, strict=True)]

    def _job(self, row: Row, release: float | str | None) -> dict[str, Any]:
        read = partial(self._table.read, row)
        job: dict[str, Any] = {
            "id": read("job", self._id, if_empty="give the job an id, or delete the row"),
            "stage1_times": self._stage1_times(row),
            "stage2_time": read(
                "stage2_time", self._durations["stage2_time"], if_empty="write the time, or 0 to skip stage 2"
            ),
        }
        optional = {
            "resources": read("resources", self._needs),
            "release": release,
            "stage1_done": read("stage1_done", self._share),
            "running_on": read("running_on", self._machine),
        }
        job |= {field: value for field, value in optional.items() if value}
        preemptive = read("preemptive", as_flag)
        if preemptive is False or (preemptive is None and "running_on" in job):
            job["preemptive"] = False
        return job

    def _id(self, cell: Cell) -> str:
        text = as_text(cell)
        if _ROUNDED_ID.fullmatch(text):
            self._report.warn("These ids look like long numbers that a spreadsheet has rounded", quoted(text))
        return text

    def _stage1_times(self, row: Row) -> dict[str, float]:
        times = {
            machine: time
            for machine in self._machine_ids
            if (time := self._table.read(row, STAGE1 + machine, self._durations[STAGE1 + machine]))
            is not None
        }
        if 0 in times.values() and any(times.values()):
            self._report.warn(
                "A time of 0 makes the job skip stage 1. If the machine cannot run it, leave the cell empty",
                f"row {row.number}",
            )
        return times

    def _needs(self, cell: Cell) -> list[str]:
        if declared := self._resources.find(as_text(cell)):  # its name may hold a separator
            return [declared]
        if as_text(cell).casefold() == "none":
            self._report.warn("Resources that are written as 'none' are read as empty")
            return []
        return [self._resources.find(name) or self._new_resource(name) for name in as_names(cell)]

    def _new_resource(self, name: str) -> str:
        if name.isdecimal():
            self._report.warn(
                "Numbers among the resources are read as names, not as counts. "
                "Check that no decimal comma has shifted a row",
                quoted(name),
            )
        return self._resources.add(name)

    def _share(self, cell: Cell) -> float:
        return self._numbers.share(cell, in_percent=self._table.columns["stage1_done"].unit == "%")

    def _machine(self, cell: Cell) -> str:
        return self._machines.find(as_text(cell)) or as_text(cell)
