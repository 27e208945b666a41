import codecs
import csv
import io
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from app.export import segments_csv
from tests.app.export.plans import SHOP, one_job


def rows(file, separator=","):
    assert file.startswith(codecs.BOM_UTF8)
    return list(csv.reader(io.StringIO(file.decode("utf-8-sig"), newline=""), delimiter=separator))


def test_one_row_a_segment():
    assert rows(segments_csv(SHOP)) == [
        ["job", "stage", "machine", "start", "end", "duration", "resources"],
        ["A", "1", "M1", "0", "40", "40", "operator"],
        ["B", "1", "M2", "10", "30.5", "20.5", "operator"],
        ["B", "2", "stage2", "30.5", "40.5", "10", ""],
        ["A", "1", "M1", "60", "80", "20", "operator"],
        ["A", "2", "stage2", "80", "100", "20", ""],
    ]


def test_a_decimal_comma_comes_with_semicolons():
    assert rows(segments_csv(SHOP, decimal="comma"), ";")[2] == [
        "B",
        "1",
        "M2",
        "10",
        "30,5",
        "20,5",
        "operator",
    ]


def test_clock_times_count_elapsed_time():
    start, night = datetime.fromisoformat("2027-03-27T22:00:00+01:00"), one_job(length=7.9999999)
    header, row = rows(segments_csv(night, start=start, time_unit="hour"))
    assert header[-3:] == ["start_at", "end_at", "time_zone"]
    assert row[-3:] == ["2027-03-27 22:00:00", "2027-03-28 06:00:00", "UTC+01:00"]
    in_berlin = segments_csv(night, start=start.astimezone(ZoneInfo("Europe/Berlin")), time_unit="hour")
    assert rows(in_berlin)[1][-2:] == ["2027-03-28 07:00:00", "Europe/Berlin"]


@pytest.mark.parametrize(
    "name",
    ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", " =1", "'a", "007", "1E5", "3-4", "1.50", "MAR1", "1" * 12],
)
def test_what_a_spreadsheet_would_run_or_change_gets_an_apostrophe(name):
    row = rows(segments_csv(one_job(name)))[1]
    assert row[0] == row[2] == row[6] == f"'{name}"


@pytest.mark.parametrize("name", ["J1", "1001", "5-axis", "Gehäuse 注文", "<script>", 'a,"b"\nc'])
def test_other_ids_are_unchanged(name):
    assert rows(segments_csv(one_job(name)))[1][0] == name


def test_another_separator_cannot_cut_a_formula_out_of_an_id():
    assert rows(segments_csv(one_job("a;=1+1")), ";")[1][0].startswith("a;=1+1")
