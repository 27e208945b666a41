"""The workbook that a planner downloads and fills in."""

from functools import cache
from typing import Any

from app.contract.request import ScheduleRequest
from app.tables.writing.workbook import request_workbook

_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
_JOBS: list[dict[str, Any]] = [
    {"stage1_times": {"M1": 60, "M2": 100}, "stage2_time": 20, "resources": ["operator"], "family": "steel"},
    {"stage1_times": {"M2": 80}, "stage2_times": {"T1": 45, "T2": 60}, "family": "brass", "wait": 30},
    {
        "stage1_times": {"M1": 90, "M2": 75},
        "stage2_time": 30,
        "resources": ["operator", "crane"],
        "family": "steel",
        "release": "2027-03-01T07:00:00+01:00",
        "due": "2027-03-01T12:00:00+01:00",
        "weight": 3,
    },
    {
        "stage1_times": {"M1": 45},
        "stage2_time": 25,
        "demands": {"operator": 2},
        "family": "alloy",
        "due": "2027-03-01T14:00:00+01:00",
        "preemptive": False,
        "may_pause": True,
    },
    {"stage1_times": {"M1": 120, "M2": 110}, "stage2_time": 35, "demands": {"operator": {"M1": 2, "M2": 1}}},
]
_REQUEST = {
    "start": "2027-03-01T06:00:00+01:00",
    "zone": "Europe/Berlin",
    "machines": [
        {"id": "M1", "calendar": "days", "family": "steel"},
        {
            "id": "M2",
            "calendar": "days",
            "downtime": [{"start": "2027-03-01T08:00:00+01:00", "end": "2027-03-01T08:30:00+01:00"}],
        },
    ],
    "stage2_machines": [{"id": "T1"}, {"id": "T2"}],
    "resources": [{"id": "operator", "capacity": 2, "calendar": "days"}, {"id": "crane", "capacity": 1}],
    "jobs": [{"id": f"{number:03}", **job} for number, job in enumerate(_JOBS, 1)],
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
            "machines": ["M1", "M2"],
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
    return request_workbook(ScheduleRequest.model_validate(_REQUEST))
