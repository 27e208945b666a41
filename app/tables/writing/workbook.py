"""Writes a request as an .xlsx workbook."""

import io
import re
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from app.contract.request import ScheduleRequest
from app.tables.faults import TableError, TableFault
from app.tables.files.archive import Archive
from app.tables.files.sheet import LONGEST_CELL, MAX_CELLS, MAX_ROWS
from app.tables.writing.cells import Page, too_large_to_write
from app.tables.writing.notes import NOTES
from app.tables.writing.sheets import RequestSheets

# As text, so that ids such as 007 and 3-4 stay as they are typed.
_TEXT_COLUMNS = {
    "job",
    "id",
    "family",
    "machine",
    "machines",
    "resource",
    "calendar",
    "from",
    "to",
    "running_on",
    "item",
    "group",
    "after",
    "operation_name",
    "pin_machine",
    "setup_job",
}
_DATE_COLUMNS = {"due", "release", "start_at", "end_at", "value", "pin_start", "dates"}
_MOST_CELLS = 0.75 * MAX_CELLS  # what unpacks to less than /import takes


def request_workbook(request: ScheduleRequest) -> bytes:
    """Raises `TableError` for a request whose workbook could not be read again."""
    return workbook_of(list(RequestSheets(request).pages()))


def workbook_of(pages: list[Page]) -> bytes:
    _check_size(pages)
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        # A fixed date, so that the same request gives the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1)})
        styles = {
            "header": book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3A5F"}),
            "text": book.add_format({"num_format": "@"}),
            "day": book.add_format({"num_format": "yyyy-mm-dd"}),
            "minute": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            "second": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        for page in pages:
            sheet = book.add_worksheet(page.name)
            _write_headers(sheet, page, styles)
            _write_rows(sheet, page, styles)
    Archive(file.getvalue())
    return file.getvalue()


def _check_size(pages: list[Page]) -> None:
    rows = [row for page in pages for row in page.rows]
    if len(rows) > 0.95 * MAX_ROWS or sum(len(row) - row.count(None) for row in rows) > _MOST_CELLS:
        raise too_large_to_write()


def _write_headers(sheet: Any, page: Page, styles: dict[str, Any]) -> None:
    sheet.freeze_panes(1, 1)
    for column, header in enumerate(page.headers):
        is_matrix = page.kind != page.name
        role = re.split("[: ]", header)[0] if not is_matrix else "family" if column else ""
        is_text = role in _TEXT_COLUMNS if not is_matrix else not column
        width = 18 if role in _DATE_COLUMNS or role in ("start", "end") else min(40, max(12, len(header) + 3))
        sheet.set_column(column, column, 22 if not column else width, styles["text"] if is_text else None)
        sheet.write_string(0, column, header, styles["header"])
        if note := NOTES[page.kind].get(role):
            sheet.write_comment(0, column, note, {"author": "flowshop", "width": 340, "height": 130})


def _write_rows(sheet: Any, page: Page, styles: dict[str, Any]) -> None:
    for number, row in enumerate(page.rows, 1):
        for column, value in enumerate(row):
            if value is None:
                continue
            if isinstance(value, str) and len(value) <= LONGEST_CELL:
                sheet.write_string(number, column, value)  # never a formula or a link
            elif isinstance(value, date):
                shown = ("second" if value.second else "minute") if isinstance(value, datetime) else "day"
                sheet.write_datetime(number, column, value, styles[shown])
            elif isinstance(value, int | float) and abs(value) < 1e15:
                sheet.write_number(number, column, float(f"{value:.15g}"))
            else:
                message = "The value is too long for a spreadsheet's cell; keep the request as JSON."
                raise TableError(TableFault(message, page.name, number + 1, page.headers[column]))
