"""A JSON request among the files is the plant. It is laid out as sheets, and read like any workbook's."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from app.contract.json_text import parse_json
from app.contract.reading import read
from app.contract.refusals import ProblemError, pointer
from app.contract.request import LONGEST_RUN_SECONDS, ScheduleRequest
from app.tables.faults import Report, TableError, TableFault
from app.tables.files.sheet import Cell, Row, Sheet, sheet_of
from app.tables.options import TableOptions
from app.tables.units import SECONDS
from app.tables.writing.cells import Page, Value
from app.tables.writing.sheets import RequestSheets

_OF_THE_ORDERS = ("jobs", "previous")
_DURATIONS = ("min_piece", "time_step")


def plant_sheets(data: bytes, options: TableOptions, report: Report) -> list[Sheet]:
    try:
        request = read(
            _without_orders(parse_json(data), report), ScheduleRequest, LONGEST_RUN_SECONDS
        ).request
    except ProblemError as error:
        faults = (TableFault(f"{pointer(path)}: {text}" if path else text) for path, text in error.faults)
        raise TableError(*faults) from None
    equipment = request.machines, request.stage2_machines, request.resources
    windows = [window for owners in equipment for owner in owners for window in owner.downtime]
    if options.start and request.start and any(isinstance(window.start, float) for window in windows):
        report.warn(
            "The plant's downtime in plain numbers counts from the start that is given, not from its own"
        )
    pages = [page for page in RequestSheets(request).plant_pages() if page.rows]
    if options.time_unit not in (None, request.time_unit):
        # The one sheet whose headers name no unit.
        for row in (row for page in pages if page.name == "settings" for row in page.rows):
            if row[0] in _DURATIONS and isinstance(row[1], float):
                row[1] = timedelta(seconds=row[1] * SECONDS[request.time_unit])
    return list(map(_sheet, pages))


def _without_orders(document: Any, report: Report) -> Any:
    if not isinstance(document, dict):
        return document
    for field in filter(document.get, _OF_THE_ORDERS):
        report.warn("A JSON request gives only the plant. These of its fields are left out", field)
    return document | {"jobs": [], "previous": None}


def _sheet(page: Page) -> Sheet:
    lines: list[Sequence[Value]] = [page.headers, *page.rows]
    rows = [
        Row(number, {at: _cell(value) for at, value in enumerate(values) if value is not None})
        for number, values in enumerate(lines, 1)
    ]
    return sheet_of(page.name, rows, hidden=False)


def _cell(value: Value) -> Cell:
    return float(value) if isinstance(value, int) else value or 0.0
