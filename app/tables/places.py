"""Checks the finished request as `/schedule` would, and leads each fault back to its cell."""

from typing import Any

from app.contract.reading import read
from app.contract.refusals import ProblemError
from app.contract.request import ScheduleRequest
from app.tables.faults import Report, TableFault
from app.tables.find import Tables
from app.tables.jobs import machine_ids
from app.tables.sheet import Row
from app.tables.table import STAGE1
from solver import Fault

# For a list of the request and a position in it, the rows that its downtime windows came from.
DowntimeRows = dict[tuple[str, int], list[Row]]


def report_request_faults(
    request: dict[str, Any], tables: Tables, downtime: DowntimeRows, report: Report
) -> None:
    try:
        read(request, ScheduleRequest)
    except ProblemError as error:
        for fault in error.faults:
            report.fault(_placed(fault, tables, downtime))


def _placed(fault: Fault, tables: Tables, downtime: DowntimeRows) -> TableFault:
    jobs, message = tables.jobs, fault.message
    match fault.path:
        case ("jobs", int(index), "stage1_times", machine):
            return jobs.place(message, jobs.rows[index], f"{STAGE1}{machine}")
        case ("jobs", int(index), field, *_):
            return jobs.place(message, jobs.rows[index], "job" if field == "id" else str(field))
        case (str(field), int(index), "downtime", int(position), *edge) if tables.downtime:
            return tables.downtime.place(
                message, downtime[field, index][position], str(edge[0]) if edge else None
            )
        case ("machines", int(index), *_):
            return jobs.place(message, jobs.header, STAGE1 + machine_ids(jobs)[index])
        case ("resources", int(index), *_) if tables.resources and index < len(tables.resources.rows):
            return tables.resources.place(message, tables.resources.rows[index], "id")
    return TableFault(message)
