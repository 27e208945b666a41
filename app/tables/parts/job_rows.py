"""Reads the times of a table with one row a job, and a column for each machine."""

import math

from app.tables.cells.names import is_total
from app.tables.columns.job_columns import WORK_TIMES
from app.tables.columns.layout import Column
from app.tables.columns.table import Table
from app.tables.faults import CellError, TableError, TableFault
from app.tables.files.sheet import Row
from app.tables.parts.context import Context
from app.tables.parts.work import MAX_JOBS, Routing, Work, WorkTimes

_MOST_TIMES = 1_000_000


def read_job_rows(table: Table, times: WorkTimes, context: Context) -> Routing:
    _drop_totals(table, context)
    machines, testers = table.of_role("stage1"), table.of_role("stage2")
    _check_size(table, {column.position for column in machines + testers})

    def times_on(row: Row, columns: list[Column]) -> dict[str, float]:
        read = ((c.name or "", times.read(row, c.key)) for c in columns if c.position in row.cells)
        return {name: time for name, time in read if time is not None}

    jobs = []
    for row in table.rows:
        stage2: float | dict[str, float] | None = times_on(row, testers)
        if stage2 and times.read(row, "stage2_time") is not None:
            table.fault(row, "stage2_time", "The job has times on single testers too; keep one or the other.")
        elif not stage2 and testers and "stage2_time" not in table.columns:
            table.fault(row, testers[0].key, "No tester has a time; write one, or 0 to skip stage 2.")
        elif not stage2:
            stage2 = times.read(row, "stage2_time", if_empty="write the time, or 0 to skip stage 2") or 0
        jobs.append(Work(row, times_on(row, machines), stage2))
    for index, column in enumerate(machines):
        context.origins.add(("machines", index), table, table.header, column.key)
    return Routing([c.name or "" for c in machines], [c.name or "" for c in testers], jobs)


def _check_size(table: Table, positions: set[int]) -> None:
    if (
        len(table.rows) > MAX_JOBS
        or sum(len(positions & row.cells.keys()) for row in table.rows) > _MOST_TIMES
    ):
        message = f"The table has more than {MAX_JOBS:,} jobs or {_MOST_TIMES:,} times; send a smaller one."
        raise TableError(TableFault(message, table.sheet))


def _drop_totals(table: Table, context: Context) -> None:
    """A job may be called Total too, so the row must also add up."""
    column = table.columns.get("stage2_time") or table.of_role(*WORK_TIMES)[-1]
    if not any(is_total(table.cell(row, "job")) for row in table.rows):
        return

    def time_in(row: Row) -> float:
        try:
            return context.numbers.duration(table.cell(row, column.key), column.unit)
        except CellError:
            return 0

    kept, total, subtotal = [], 0.0, 0.0
    for row in table.rows:
        time = time_in(row)
        if is_total(table.cell(row, "job")):
            blank = table.cell(row, column.key) is None
            if blank or any(math.isclose(time, added, rel_tol=1e-3) for added in (total, subtotal)):
                table.leave_out(row, "Totals")
                subtotal = 0
                continue
            context.report.warn(
                "Rows that look like totals but do not add up are read as jobs", f"row {row.number}"
            )
        kept.append(row)
        total, subtotal = total + time, subtotal + time
    table.rows = kept
