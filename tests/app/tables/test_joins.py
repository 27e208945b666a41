"""Orders, routings and the plant in sheets or files of their own."""

import json
from itertools import permutations

import pytest

from app.contract.request import ScheduleRequest
from app.tables import request_workbook
from tests.app.tables.files import (
    BERLIN,
    CLEAN,
    REQUEST,
    ROWS,
    imported,
    jobs_of,
    only_fault,
    refusal,
    routings_of,
    warnings,
    workbook,
)

ORDERS = "Order,Item,Qty,Customer\nA,Hub,10,North\nB,Pin,4,\n"
ROUTINGS = (
    "Item,Op,Work centre,Setup,Time (min/pc)\nHub,10,Saw,5,1\nHub,20,Mill,,2\nPin,10,Mill,,3\nNut,10,Tap,,x\n"
)
CENTRES = "Work centre,Machines\nSaw,1\nMill,2\n"
FILES = {"a.csv": ORDERS, "b.csv": ROUTINGS}
JOINED = {"A": [{"Saw": 15}, {"Mill": 20}], "B": [{"Mill": 12}]}
PLANT = {
    "start": "2027-03-01T06:00:00+01:00",
    "machines": [
        {"id": "M1", "group": "Mill", "calendar": "days"},
        {"id": "M2", "group": "Mill", "calendar": "days", "downtime": [{"start": 60, "end": 90}]},
        {"id": "Saw", "calendar": "days"},
    ],
    "resources": [{"id": "setter", "capacity": 1}],
    "jobs": [],
    "calendars": [{"id": "days", "shifts": [{"start": "06:00", "end": "14:00"}]}],
    "setup_rules": [{"machines": ["Mill"], "default": 15, "same_family": 0, "resources": ["setter"]}],
}


def sheets(**texts):
    return workbook(**{name: [line.split(",") for line in text.splitlines()] for name, text in texts.items()})


@pytest.mark.parametrize("texts", list(permutations([ORDERS, ROUTINGS, CENTRES])))
def test_files_and_sheets_are_joined_in_any_order_and_under_any_name(texts):
    result = imported({f"export {number}.csv": text for number, text in enumerate(texts)})
    assert result.request == {
        "machines": [{"id": "Saw"}, {"id": "Mill-1", "group": "Mill"}, {"id": "Mill-2", "group": "Mill"}],
        "jobs": [
            {"id": "A", "quantity": 10, "attributes": {"item": "Hub", "customer": "North"}}
            | {"operations": [{"name": "10", "times": {"Saw": 15}}, {"name": "20", "times": {"Mill": 20}}]},
            {"id": "B", "quantity": 4, "attributes": {"item": "Pin"}}
            | {"operations": [{"name": "10", "times": {"Mill": 12}}]},
        ],
    }
    assert imported(sheets(**dict(zip("xyz", texts, strict=True)))).request == result.request


@pytest.mark.parametrize(
    ("orders", "routings", "cause"),
    [
        (ORDERS + "C,Bolt,1,", ROUTINGS, "'Bolt' of order 'C' has no routing in 'b.csv'"),
        (ORDERS + "C,0815,1,", ROUTINGS + "815,10,Saw,,1", "It has '815'"),
        (ORDERS + "C,,1,", ROUTINGS, "name the item of order 'C'"),
        ("Order,Item\nA,Hub", ROUTINGS, "add a column 'quantity' to the orders"),
        ("Order,Thing,Qty\nA,Hub,1", ROUTINGS, "no column 'item' by which to join"),
        (
            ORDERS,
            ROUTINGS.replace("Work centre", "Where"),
            "Sheet 'b.csv', row 1: There is no column 'machine'",
        ),
        (ORDERS, "Item,BOM,Machine,Cycle time\nHub,1,X,1\nHub,2,Y,1\nPin,3,X,1", "has the routings '1', '2'"),
        (ORDERS, "Item,Machine,Time\nHub,X,1\nPin,X,1", "for one piece"),
        (ORDERS, "Item,Qty,Machine,Cycle time\nHub,50,X,1\nPin,1,X,1", "for the pieces in 'Qty'"),
        (ORDERS, '"Item,Op\nHub', "Sheet 'b.csv'"),
        (ORDERS, "", "Sheet 'b.csv': The file is empty"),
    ],
)
def test_a_join_that_is_not_certain_is_refused_by_name(orders, routings, cause):
    assert cause in str(only_fault({"a.csv": orders, "b.csv": routings}))


@pytest.mark.parametrize(
    ("orders", "times", "options", "routing"),
    [
        (ORDERS, "Item,stage1:X (min/pc),stage1:Y (min/pc),stage2_time (min/pc)\nHub,1,2,3\nPin,1,,0", {},
         [{"X": 10, "Y": 20}, {"stage2": 30}]),
        (ORDERS, "Item,Saw (min/pc),Mill (min/pc)\nHub,1,2\nPin,,3", {"work_centres": "steps"},
         [{"Saw": 10}, {"Mill": 20}]),
        (ORDERS, "Item,Machine,Base qty,Time\nHub,X,100,50\nPin,X,1,1", {}, [{"X": 5}]),
        ("Order,Item,Qty,Machine\nA,Hub,10,X", "Item,Cycle time\nHub,2", {}, [{"X": 20}]),
    ],
)  # fmt: skip
def test_the_times_may_be_one_row_an_item(orders, times, options, routing):
    assert jobs_of({"a.csv": orders, "b.csv": times}, **options)["A"]["operations"]
    assert routings_of({"a.csv": orders, "b.csv": times}, **options)["A"] == routing


def test_a_total_below_the_orders_is_no_order():
    assert routings_of(FILES | {"a.csv": ORDERS + "Total pieces,,14,"}) == JOINED


def test_a_day_with_no_orders_has_no_jobs():
    assert jobs_of(FILES | {"a.csv": "Order,Item,Qty"}) == {}


def test_ids_of_several_columns():
    files = {
        "a.csv": "Order,Pos,Item,Rev,Qty\n7,1,Hub,a,1\n7,2,Hub,b,1",
        "b.csv": "Item,Rev,Machine,Cycle time\nHub,a,X,1\nHub,b,Y,2",
    }
    assert routings_of(files, columns=["Rev=item_part"]) == {"7/1": [{"X": 1}], "7/2": [{"Y": 2}]}


def test_a_list_of_demands_is_named_after_its_items_on_request():
    files = FILES | {"a.csv": "Item,Qty\nHub,10"}
    (asked,) = refusal(files).questions
    assert routings_of(files, columns=[asked.choices[0].value], form="operations") == {"Hub": JOINED["A"]}
    assert routings_of(files, columns=["Item=job"]) == {"Hub": JOINED["A"]}


def test_a_column_for_each_work_centre_goes_with_a_list_of_them():
    files = {"a.csv": "Order,Item,Saw (min),Mill (min)\nA,Hub,15,20", "b.csv": CENTRES}
    assert [asked.option for asked in refusal(files).questions] == ["work_centres"]
    assert routings_of(files, work_centres="steps") == {"A": JOINED["A"]}


def test_the_id_of_the_orders_is_mapped_in_their_operations_too():
    files = {"a.csv": "Los,Qty\nA,10", "b.csv": "Los,Machine,Cycle time\nA,X,2"}
    assert routings_of(files, columns=["Los=job"]) == {"A": [{"X": 20}]}


def test_orders_are_joined_to_their_operations_by_their_ids():
    book = sheets(
        Heads="Order,Due (min),Status\nB,50,Open\nA,90,Open\nC,10,Cancelled\nD,10,Open",
        Steps="Order,Op,Machine,Time\nA,10,X,1\nB,10,X,2\nC,10,X,3\nE,10,X,4",
        Parts="Order,Item,Qty\nA,Screw,4\nA,Nut,4",
    )
    assert {name: job.get("due") for name, job in jobs_of(book).items()} == {"B": 50, "A": 90, "E": None}
    for words in [
        "cancelled are left out: 'C'",
        "no operation are left out: 'D'",
        "too: 'E'",
        "out: 'Parts'",
    ]:
        assert words in warnings(book)


def test_each_file_has_its_own_way_with_numbers_and_separators():
    files = {"a.csv": "Order;Item;Qty;Due (h)\nA;Hub;1.200;2,5", "b.csv": ROUTINGS.replace("5,1", "0,0.5")}
    assert only_fault(files).option == "decimal"
    files["a.csv"] += "\nB;Pin;1.200,5;1"
    assert routings_of(files)["A"][0] == {"Saw": 600}


def test_the_preview_has_each_file_with_keys_and_roles_that_map_it():
    files = {"a.csv": ORDERS, "b.csv": ROUTINGS.replace("Work centre", "Platz"), "c.csv": "Was;Zahl\nMill;2"}
    error = refusal(files)
    preview = error.preview
    assert (preview.file, preview.kind, preview.sheets) == ("a.csv", "orders", list(files))
    assert [(other.sheet, other.kind, other.rows[0][0]) for other in preview.others] == [
        ("b.csv", "routings", "Hub"),
        ("c.csv", "ignore", "Mill"),
    ]
    roles = {kind.kind: [choice.role for choice in kind.roles] for kind in preview.kinds}
    assert "count" in roles["machines"]
    assert "due" not in roles["routings"]
    answers = [error.questions[0].choices[0].value]
    answers += [f"{c.key}={role}" for c, role in zip(preview.others[1].columns, ["id", "count"], strict=True)]
    result = imported(files, columns=answers, tables=["c.csv:machines"])
    assert [machine["id"] for machine in result.request["machines"]] == ["Mill-1", "Mill-2", "Saw"]

    shown = [column for table in (result.preview, *result.preview.others) for column in table.columns]
    again = [f"{c.key}={c.role}" + (f" ({c.unit})" if c.unit else "") for c in shown]
    assert imported(files, columns=again).request == result.request


def test_a_header_without_its_sheet_is_looked_for_in_all():
    files = {
        "a.csv": ORDERS.replace("Item", "Was"),
        "b.csv": ROUTINGS.replace("Item,Op,Work centre", "Was,Op,Platz"),
    }
    assert routings_of(files, columns=["Was=item", "Platz=machine"]) == JOINED
    assert "heads no column" in only_fault(FILES, columns=["b.csv!Platz=machine"]).message


@pytest.mark.parametrize(
    ("more", "option", "answer"),
    [
        (ORDERS.replace("A,", "Z,"), "sheet", {"sheet": "a.csv"}),
        (ROUTINGS.replace("Saw", "Laser"), "table", {"tables": ["b.csv:routings"]}),
        (ROUTINGS.replace("Saw", "Laser"), "table", {"tables": ["c.csv:ignore"]}),
    ],
)
def test_two_files_of_one_kind_need_a_choice(more, option, answer):
    assert only_fault(FILES | {"c.csv": more}).option == option
    assert routings_of(FILES | {"c.csv": more}, **answer) == JOINED


def test_a_file_of_orders_is_not_passed_over_for_one_that_has_times():
    assert only_fault(FILES | {"old.csv": CLEAN}).option == "sheet"
    assert routings_of(FILES | {"old.csv": CLEAN}, sheet="a.csv") == JOINED


@pytest.mark.parametrize("name", ["plant.json", "plant.xlsx"])
def test_a_request_or_a_workbook_without_orders_is_the_plant(name):
    plant = (
        json.dumps(PLANT)
        if name.endswith("json")
        else request_workbook(ScheduleRequest.model_validate(PLANT))
    )
    result = imported({name: plant} | FILES)
    assert result.request | {"jobs": []} == PLANT
    assert routings_of({name: plant} | FILES) == JOINED
    assert not [warning for warning in result.warnings if "left out" in warning]
    fault = only_fault({name: plant, "a.csv": ORDERS, "b.csv": ROUTINGS.replace("Saw", "Sav")})
    assert (fault.sheet, fault.row) == ("b.csv", 2)
    assert "'Sav' is not a machine or a group of the plant" in fault.message


def test_a_plant_keeps_two_stages_short_and_gives_none_of_its_jobs():
    plant = REQUEST | {"jobs": [REQUEST["jobs"][1] | {"id": "old"}], "stage2_machines": [{"id": "T"}]}
    files = {"p.json": json.dumps(plant), "a.csv": CLEAN}
    assert imported(files).request == plant | {"jobs": REQUEST["jobs"]}
    assert "only the plant. These of its fields are left out: jobs" in warnings(files)


def test_a_plants_unit_is_told_where_it_decides_the_plain_numbers():
    files = {"p.json": json.dumps(PLANT | {"time_unit": "hour", "time_step": 0.25})} | FILES
    assert "are read as hours: 'Setup'" in warnings(files)
    assert "not from its own" in warnings(files, **BERLIN)
    request = imported(files, time_unit="minute").request
    assert (request["time_step"], request["setup_rules"][0]["default"]) == (15, 900)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"p.json": '{"machines": [{"id": 1, "colour": 2}]}'}, "Sheet 'p.json': /machines/0/colour"),
        ({"p.json": "{"}, "not JSON"),
        ({"p.json": "{}", "q.json": "{}"}, "only one can be the plant"),
        ({"p.json": json.dumps(PLANT), "shifts.csv": "start,end\n6:00,7:00"}, "both hold shifts"),
    ],
)
def test_a_bad_plant_is_refused(files, cause):
    assert cause in str(only_fault(FILES | files))


def test_a_work_centre_has_its_calendar_downtime_and_set_ups_on_all_its_machines():
    files = FILES | {
        "centres.csv": "Work centre,Machines,Calendar\nSaw,1,days\nMill,2,days",
        "shifts.csv": "calendar,start,end\ndays,6:00,14:00",
        "downtime.csv": "id,start,end\nMill,10,20",
        "setups.csv": "machines,to,time\nmill,red,5",
    }
    request = imported(files, **BERLIN).request
    mill = {"group": "Mill", "calendar": "days", "downtime": [{"start": 10, "end": 20}]}
    assert request["machines"][1:] == [{"id": "Mill-1", **mill}, {"id": "Mill-2", **mill}]
    assert request["setup_rules"] == [{"machines": ["Mill"], "to": {"red": 5}}]


def test_machines_are_listed_with_their_work_centres():
    request = imported(FILES | {"c.csv": "Machine,Work centre\nSaw,Saw\nOld,Mill\nNew,Mill"}).request
    assert request["machines"] == [
        {"id": "Saw"},
        {"id": "Old", "group": "Mill"},
        {"id": "New", "group": "Mill"},
    ]


def test_a_listed_machine_goes_by_the_spelling_of_its_column():
    rows = [["job", "stage1:MILL", "stage2", "demand:op"], ["A", 1, 1, "Mill:1"]]
    book = workbook(jobs=rows, machines=[["id", "stage"], ["Mill", 1]])
    assert jobs_of(book)["A"]["demands"] == {"op": {"MILL": 1}}


def test_a_capacity_is_a_number_of_machines_only_if_the_planner_says_so():
    files = FILES | {"c.csv": "Work centre,Capacity\nSaw,1\nMill,2"}
    result = imported(files)
    assert len(result.request["machines"]) == 2
    (asked,) = (each for each in result.questions if each.option == "column")
    assert len(imported(files, columns=[asked.choices[0].value]).request["machines"]) == 3


def test_machines_that_are_idle_unlisted_or_on_no_calendar_are_told():
    told = warnings(FILES | {"c.csv": CENTRES.replace("Saw", "Sav")})
    assert "No job can use these machines. Check that the orders spell them alike: 'Sav'" in told
    assert "lacks are one machine each: 'Saw'" in told
    book = workbook(jobs=ROWS, machines=[["id", "calendar"], ["M1", "d"], ["M2", "d"]])
    book.create_sheet("shifts").append(["calendar", "start", "end"])
    book["shifts"].append(["d", "6:00", "14:00"])
    assert "on no calendar, and work day and night: 'stage2'" in warnings(book, **BERLIN)


@pytest.mark.parametrize("state", ["visible", "hidden"])
@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Resource", [["Name", "Department"], ["Mill", "Hall 1"]]),
        ("Resources", [["Name", "Capacity"], ["Mill", "40 h a week"]]),
        ("Settings", [["Name", "Value"], ["Colour", "blue"]]),
        ("Settings", [["Language"], ["English"]]),
    ],
)
def test_a_foreign_sheet_with_a_known_name_does_not_block_a_workbook(name, rows, state):
    book = workbook(jobs=ROWS, **{name: rows})
    book[name].sheet_state = state
    assert imported(book).request == REQUEST
    assert f"are left out: '{name}'" in warnings(book)


def test_a_sheet_of_downtime_that_lacks_a_column_is_not_passed_over():
    assert "no column 'end'" in only_fault(workbook(jobs=ROWS, downtime=[["id", "start"], ["M1", 5]])).message


def test_a_header_may_be_merged_over_two_rows():
    rows = [["Order", "Routing", None, None, "Due"], [None, "Op", "Machine", "Time"], ["A", 10, "X", 5, 60]]
    book = workbook(Orders=rows)
    for area in ("A1:A2", "B1:D1", "E1:E2"):
        book["Orders"].merge_cells(area)
    expected = {"A": {"stage1_times": {"X": 5}, "stage2_time": 0, "due": 60}}
    assert jobs_of(book) == jobs_of("Order,Routing,,,Due\n,Op,Machine,Time,\nA,10,X,5,60") == expected
