"""The workbook that a planner downloads and fills in."""

from datetime import date, datetime
from functools import cache
from typing import Any

from app.contract.request import ScheduleRequest
from app.tables.writing.cells import Page, page
from app.tables.writing.sheets import RequestSheets
from app.tables.writing.workbook import workbook_of

_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
_NEEDS = ["resources", "demand:operator", "wait (min)", "family", "preemptive", "may_pause"]
_STEP = ["operation", "operation_name", "machine"]

_JOBS = page(
    "jobs",
    ["job", "item", "quantity", "due", "weight", "family", "release", "after", "customer", "attribute:note"],
    [
        ["001", "Hub", 40, datetime(2027, 3, 1, 16), None, "steel", None, None, "North"],
        ["002", "Pin", 200, date(2027, 3, 2), None, "brass", None, None, "South"],
        [
            "003",
            "Hub",
            15,
            datetime(2027, 3, 1, 14),
            3,
            "steel",
            datetime(2027, 3, 1, 7),
            None,
            "South",
            "rush",
        ],
        ["004", "Flange", 10, None, None, "alloy", None, None, "North"],
        ["005", "Axle", 40, date(2027, 3, 2), None, None, None, "001 + 002", "North"],
    ],
)
_ROUTINGS = page(
    "routings",
    ["item", *_STEP, "setup_time (min)", "time (min/pc)", *_NEEDS],
    [
        ["Hub", 10, "cut", "Saw", 5, 0.5],
        ["Hub", 20, "mill", "Milling", None, 3, "operator", None, 30],
        ["Hub", 30, "inspect", "Bench", None, 1],
        ["Pin", 10, "cut", "Saw", 5, 0.1],
        ["Pin", 20, "turn", "M1", None, 0.4, "operator"],
        ["Pin", 20, "turn", "M2", None, 0.5],
        ["Axle", 10, "assemble", "Bench", 10, 2, "crane", 1],
    ],
)
_OPERATIONS = page(
    "operations",
    ["job", *_STEP, "time (min/job)", *_NEEDS, "done", "running_on", "pin_machine", "pin_start"],
    [
        ["004", 10, "cut", "Saw", 20, None, None, None, None, None, None, 0.5, "Saw"],
        ["004", 20, "mill", "Milling", 45, None, "M1:2 + M2:1"],
    ],
)
_PLANT: dict[str, Any] = {
    "start": "2027-03-01T06:00:00+01:00",
    "zone": "Europe/Berlin",
    "machines": [
        {"id": "Saw", "calendar": "days"},
        {"id": "M1", "group": "Milling", "calendar": "days", "family": "steel"},
        {
            "id": "M2",
            "group": "Milling",
            "calendar": "days",
            "downtime": [{"start": "2027-03-01T08:00:00+01:00", "end": "2027-03-01T08:30:00+01:00"}],
        },
        {"id": "Bench", "calendar": "days"},
    ],
    "resources": [{"id": "operator", "capacity": 2, "calendar": "days"}, {"id": "crane", "capacity": 1}],
    "jobs": [],
    "calendars": [
        {
            "id": "days",
            "shifts": [
                {"days": _WEEKDAYS, "start": "06:00", "end": "14:00"},
                {"days": _WEEKDAYS, "start": "14:00", "end": "22:00", "units": 1},
            ],
            "holidays": ["2027-03-26"],
        }
    ],
    "setup_rules": [
        {
            "machines": ["Milling"],
            "default": 15,
            "to": {"alloy": 25},
            "from_to": {"steel": {"brass": 20, "alloy": 30}, "brass": {"steel": 10, "alloy": 35}},
            "resources": ["operator"],
        }
    ],
    "time_step": 1,
}


@cache
def template_workbook() -> bytes:
    plant = RequestSheets(ScheduleRequest.model_validate(_PLANT)).plant_pages()
    return workbook_of([_JOBS, _ROUTINGS, _OPERATIONS, *map(_with_counts, plant)])


def _with_counts(sheet: Page) -> Page:
    """A request has no number of machines, but a planner wants to write one."""
    if sheet.name != "machines":
        return sheet
    rows = [[name, 2 if name == "Bench" else None, *rest] for name, *rest in sheet.rows]
    return page(sheet.name, [sheet.headers[0], "count", *sheet.headers[1:]], rows)
