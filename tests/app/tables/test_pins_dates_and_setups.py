"""The columns for pins, for shifts on single dates and for a set-up under way."""

import json
from datetime import date

import pytest

from tests.app.tables.files import BERLIN, imported, jobs_of, only_fault, workbook
from tests.app.tables.test_round_trip import meaning, round_trip

SHIFT = {"start": "06:00", "end": "14:00"}
SETUP = {"job": "007", "stage": 1, "time": 2.5}
PLANT = {
    "start": "2027-03-01T06:00:00+01:00",
    "zone": "Europe/Berlin",
    "calendars": [{"id": "days", "shifts": [SHIFT, SHIFT | {"dates": ["2027-03-06", "2027-03-13"]}]}],
    "machines": [{"id": "M1", "calendar": "days", "family": "007", "setup_left": SETUP}, {"id": "M2"}],
    "setup_rules": [{"machines": ["M1"], "default": 10}],
}
ORDERS = "job,operation,machine,time,pin_machine,pin_start\n007,1,M1,5,,\n007,2,M2,5,{},{}\n"


@pytest.mark.parametrize("start", [None, 0, 46450, "2027-03-02T00:00:00+01:00"])
def test_they_come_back_from_a_workbook(start):
    operation = {"times": {"M1": 5, "M2": 6}, "pin": {"machine": "M1", "start": start}}
    request = PLANT | {"jobs": [{"id": "007", "operations": [operation]}]}
    assert meaning(round_trip(request).request) == meaning(request)


def test_a_json_plant_keeps_them():
    request = imported({"plant.json": json.dumps(PLANT), "orders.csv": ORDERS.format("", "")}).request
    assert request["calendars"] == PLANT["calendars"]
    assert request["machines"][0]["setup_left"] == SETUP


def test_a_pin_rules_out_the_short_form():
    assert "stage1_times" in jobs_of(ORDERS.format("", ""))["007"]
    orders = ORDERS.format("M2", 30)
    assert jobs_of(orders)["007"]["operations"][1]["pin"] == {"machine": "M2", "start": 30}
    assert "has a pin" in only_fault(orders, form="short").message


@pytest.mark.parametrize(
    ("machine", "start", "column"),
    [("M1", "", "pin_machine"), ("M2", "soon", "pin_start"), ("", 5, "pin_start")],
)
def test_a_bad_pin_names_its_cell(machine, start, column):
    fault = only_fault(ORDERS.format(machine, start))
    assert (fault.row, fault.column) == (3, column)


def book(setup=(), days=None, dates=None):
    return workbook(
        jobs=[["job", "stage1:M1", "stage2_time"], ["007", 5, 0]],
        machines=[
            ["id", "family", "calendar", "setup_job", "setup_stage", "setup_left"],
            ["M1", "007", "c", *setup],
        ],
        shifts=[["calendar", "start", "end", "days", "dates"], ["c", "06:00", "14:00", days, dates]],
    )


@pytest.mark.parametrize("cell", [date(2027, 3, 6), "Mar 6, 2027", "06.03.2027;"])
def test_a_date_of_a_shift_is_read_in_any_form(cell):
    assert imported(book(dates=cell), **BERLIN).request["calendars"][0]["shifts"][0]["dates"] == [
        "2027-03-06"
    ]


@pytest.mark.parametrize(
    ("cells", "sheet", "column"),
    [
        ({"dates": "2027-03-06 + soon"}, "shifts", "dates"),
        ({"dates": "2027-03-06", "days": "sat"}, "shifts", "dates"),
        ({"setup": [None, 1, 5]}, "machines", "setup_job"),
        ({"setup": ["007", 500, 0]}, "machines", "setup_stage"),
        ({"setup": ["007", 1, 5]}, "machines", "setup_left"),  # the machine has no rule
        ({"setup": ["007", 1, "long"]}, "machines", "setup_left"),
    ],
)
def test_a_bad_cell_of_the_plant_is_named(cells, sheet, column):
    fault = only_fault(book(**cells), **BERLIN)
    assert (fault.sheet, fault.row, fault.column) == (sheet, 2, column)
