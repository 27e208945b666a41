"""The workbook that a planner downloads and fills in."""

import io
from functools import cache
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

_STAGE1_HELP = (
    "Time of the whole job on this machine. Empty: it cannot run here. Add a column for each machine."
)
_WHEN = "A time since the start, or a date and time once the sheet 'settings' has a start and a time zone."

# For each sheet, its headers with the note shown on each, and its rows.
_SHEETS: dict[str, tuple[dict[str, str], list[list[Any]]]] = {
    "jobs": (
        {
            "job": "One row a job, each with its own id.",
            "stage1:M1": _STAGE1_HELP,
            "stage1:M2": _STAGE1_HELP,
            "stage2_time": "Time at stage 2. 0: the job skips stage 2.",
            "resources": "Optional. What the job holds at stage 1, such as: operator + crane",
            "release": f"Optional. The job cannot start earlier. {_WHEN}",
            "stage1_done": "Optional. The share of stage 1 that is done already, such as 50%.",
            "preemptive": "Optional. no: stage 1 must not be interrupted.",
            "running_on": "Optional. The machine that the job is on now and must finish on.",
        },
        [
            ["001", 60, 100, 20, "operator"],
            ["002", None, 80, 45],
            ["003", 90, 75, 30, "operator + crane", 60],
            ["004", 45, None, 25, "operator", None, None, "no"],
            ["005", 120, 110, 35, "crane"],
        ],
    ),
    "resources": (
        {"id": "The name used in the jobs' resources.", "capacity": "How many there are at any moment."},
        [["operator", 2], ["crane", 1]],
    ),
    "downtime": (
        {
            "id": "A machine of either stage, or a resource.",
            "start": _WHEN,
            "end": _WHEN,
            "units": "Optional, for a resource: how many are away. Empty: all.",
        },
        [["M1", 120, 150], ["operator", 90, 120, 1]],
    ),
    "settings": (
        {
            "setting": "Each is optional.",
            "value": "start: 2027-03-01 06:00\ntime_zone: Europe/Berlin\ntime_unit: second, minute or hour\n"
            "stage2_machines: one or more names, such as tester 1 + tester 2",
        },
        [["start"], ["time_zone"], ["time_unit", "minute"], ["stage2_machines", "tester"]],
    ),
}


@cache
def template_workbook() -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, (headers, rows) in _SHEETS.items():
        sheet = book.create_sheet(name)
        for row in [list(headers), *rows]:
            sheet.append(row)
        sheet.freeze_panes = "A2"
        for column, note in enumerate(headers.values(), 1):
            header = sheet.cell(1, column)
            header.font = Font(bold=True, color="FFFFFF")
            header.fill = PatternFill("solid", start_color="1F3A5F")
            header.comment = Comment(note, "flowshop", height=110, width=320)
            sheet.column_dimensions[get_column_letter(column)].width = 18
        # As text, so that ids such as 007 and 3-4 stay as they are typed.
        for holder in (sheet.column_dimensions["A"], *sheet["A"]):
            holder.number_format = "@"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
