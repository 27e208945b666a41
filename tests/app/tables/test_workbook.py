import io
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from app.tables import template_workbook
from tests.app.tables.files import (
    HEADER,
    REQUEST,
    ROWS,
    imported,
    only_fault,
    saved,
    warnings,
    with_sheet_xml,
    workbook,
)

EXAMPLES = Path(__file__).parents[3] / "examples" / "tables"


def with_cell(address, value, number_format=None):
    book = workbook(jobs=ROWS)
    book["jobs"][address] = value
    if number_format:
        book["jobs"][address].number_format = number_format
    return book


def test_the_jobs_are_found_behind_notes_and_below_a_merged_title():
    book = workbook(Notes=[["job", "list"]], Orders=[["Week 12"], [], *([None, *row] for row in ROWS)])
    book["Orders"].merge_cells("A1:F1")
    assert imported(book).request == REQUEST
    assert "Other sheets are left out: 'Notes'" in warnings(book)


def test_two_sheets_of_jobs_need_a_choice():
    book = workbook(March=[HEADER], April=ROWS)
    assert only_fault(book).option == only_fault(book, sheet="May").option == "sheet"
    assert imported(book, sheet="april").request == REQUEST
    book["March"].sheet_state = "hidden"
    assert imported(book).request == REQUEST


@pytest.mark.parametrize(
    ("value", "number_format", "expected"),
    [
        (7, "000", "007"),
        (1234, "000", "1234"),
        (42, '"WO-"0000', "WO-0042"),
        (12345, r"00\-000", "12-345"),
        (1001.0, None, "1001"),
        (1001, "#,##0.00", "1001"),
        (4.1, None, "4.1"),
        ("A_x000D_\nB", None, "A\nB"),
    ],
)
def test_an_id_is_what_the_cell_shows(value, number_format, expected):
    assert imported(with_cell("A2", value, number_format)).request["jobs"][0]["id"] == expected


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize(
    ("value", "number_format", "minutes"),
    [
        (timedelta(hours=26, seconds=30), "[h]:mm:ss", 1560.5),
        (time(1, 30), "h:mm", 90),
        (1.25, "h:mm", 1800),
        (90 / 86400, "mm:ss", 1.5),
        (0.1 + 0.2, None, 0.3),
        (12, "000", 12),
        (12, '0 "min"', 12),
        ("12,5", "@", 12.5),
    ],
)
def test_duration_cells(value, number_format, minutes, epoch):
    book = with_cell("D2", value, number_format)
    book.epoch = epoch
    assert imported(book).request["jobs"][0]["stage2_time"] == minutes


def test_a_unit_in_the_number_format_counts():
    assert imported(with_cell("D2", 1.5, '0.0 "h"')).request["jobs"][0]["stage2_time"] == 90


@pytest.mark.parametrize(
    ("address", "value", "cause"),
    [
        ("B2", "=1+1", "no saved result"),
        ("B2", "#DIV/0!", "#DIV/0!"),
        ("B2", datetime(2027, 5, 1), "not a number"),
        ("B2", True, "not a number"),
        ("B2", "1,234", "decimal mark"),
        ("A2", datetime(2027, 3, 4), "format the column as text"),
        ("A2", 12345678901234567, "15 digits"),
    ],
)
def test_a_fault_names_sheet_row_column_and_cause(address, value, cause):
    fault = only_fault(with_cell(address, value))
    assert str(fault).startswith(f"Sheet 'jobs', row 2, column '{HEADER['AB'.index(address[0])]}': ")
    assert cause in fault.message


def test_a_formula_gives_its_saved_result():
    def calculate(xml):
        return xml.replace(b"</f><v />", b"</f><v>6.5</v>").replace(b"</f><v></v>", b"</f><v>6.5</v>")

    assert imported(with_sheet_xml(with_cell("B2", "=13/2"), calculate)).request == REQUEST


def test_a_wrong_stated_size_loses_no_row():
    assert (
        imported(with_sheet_xml(workbook(jobs=ROWS), lambda xml: xml.replace(b"A1:E3", b"A1"))).request
        == REQUEST
    )


def test_a_merged_cell_counts_for_all_its_rows():
    book = workbook(jobs=ROWS)
    book["jobs"].merge_cells("E2:E3")
    assert [job["resources"] for job in imported(book).request["jobs"]] == [["Prüfer"], ["Prüfer"]]


def test_hidden_rows_are_read_with_a_warning():
    book = workbook(jobs=ROWS)
    book["jobs"].row_dimensions[3].hidden = True
    assert imported(book).request == REQUEST
    assert "Hidden or filtered rows of sheet 'jobs' are read too: 3" in warnings(book)


def plant(*downtime):
    return workbook(
        Jobs=ROWS,
        Resources=[["Resource", "Capacity"], ["Prüfer", 2]],
        Downtime=[["id", "from", "to", "units"], *downtime],
        Settings=[
            ["setting", "value"],
            ["Start", datetime(2027, 3, 27, 6)],
            ["Time zone", "Europe/Berlin"],
            ["stage2_machines", "T1, T2"],
        ],
    )


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_the_other_sheets_and_dates_across_a_change_of_the_clocks(epoch):
    book = plant(
        ["T2", datetime(2027, 3, 27, 22), datetime(2027, 3, 28, 6)], ["Prüfer", 60, timedelta(hours=2), 1]
    )
    book.epoch = epoch
    result = imported(book)
    night = {"start": "2027-03-27T22:00:00+01:00", "end": "2027-03-28T06:00:00+02:00"}
    assert result.time_zone == "Europe/Berlin"
    assert result.request == REQUEST | {
        "start": "2027-03-27T06:00:00+01:00",
        "zone": "Europe/Berlin",
        "stage2_machines": [{"id": "T1"}, {"id": "T2", "downtime": [night]}],
        "resources": [{"id": "Prüfer", "capacity": 2, "downtime": [{"start": 60, "end": 120, "units": 1}]}],
    }


def test_options_win_over_the_sheets():
    options = {"capacities": {"Prüfer": 5}, "start": "2027-07-01 08:00", "stage2_machines": ["rig"]}
    assert imported(plant(), **options).request == REQUEST | {
        "start": "2027-07-01T08:00:00+02:00",
        "zone": "Europe/Berlin",
        "stage2_machines": [{"id": "rig"}],
        "resources": [{"id": "Prüfer", "capacity": 5}],
    }


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        (["M9", 1, 2], "id", "use one of 'M1', 'M2', 'T1', 'T2', 'Prüfer'"),
        (["M1", 5, 2], "to", "ends before it starts"),
        (["M1", 5], "to", "empty"),
        (["M1", datetime(2027, 4, 1), datetime(2027, 4, 1)], "to", "whole day"),
        (["M1", 1, 2, 1], "units", "units"),
        (["Prüfer", 1, 2, 3], "units", "from 1 to 2"),
    ],
)
def test_a_fault_in_downtime_leads_to_its_row(row, column, cause):
    fault = only_fault(plant(["M1", 0, 1], row))
    assert (fault.sheet, fault.row, fault.column) == ("Downtime", 3, column)
    assert cause in fault.message


def test_an_unknown_setting_is_refused():
    assert (
        "not a setting"
        in only_fault(workbook(jobs=ROWS, settings=[["setting", "value"], ["colour", 1]])).message
    )


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unread():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(65 * 2**20))
    assert "unpacks to 65 MB" in only_fault(file.getvalue()).message


def test_a_merge_of_the_whole_sheet_is_not_filled_in():
    merge = b'</sheetData><mergeCells><mergeCell ref="G1:XFD1048576"/></mergeCells>'
    book = workbook(jobs=ROWS + [[f"K{n}", 1, 1, 1] for n in range(200)])
    assert (
        "cells" in only_fault(with_sheet_xml(book, lambda xml: xml.replace(b"</sheetData>", merge))).message
    )


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (saved(workbook(jobs=ROWS))[:900], "damaged"),
        (with_sheet_xml(workbook(jobs=ROWS), lambda xml: xml[:-30]), "damaged"),
        (with_sheet_xml(workbook(jobs=ROWS), lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
    ],
    ids=["cut off", "broken XML", "entities", "xls"],
)
def test_a_file_that_is_no_workbook_is_refused(file, cause):
    assert cause in only_fault(file).message


@pytest.mark.parametrize(
    ("file", "jobs"),
    [(template_workbook(), 5), ((EXAMPLES / "week.xlsx").read_bytes(), 54)],
    ids=["template", "week"],
)
def test_the_ready_made_workbooks_read_without_a_warning(file, jobs):
    result = imported(file)
    assert (len(result.request["jobs"]), result.warnings) == (jobs, [])
