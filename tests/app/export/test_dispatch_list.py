import codecs
import csv
import dataclasses
import io
import random
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from app.export import segments_csv
from solver import SetupRule
from tests.app.export.plans import BY_THE_CLOCK, SHOP, WEEKEND, one_job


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


def test_setups_and_lateness_come_after_the_old_columns():
    header, *body = rows(segments_csv(WEEKEND, **BY_THE_CLOCK))
    assert header[:10] == rows(segments_csv(SHOP, **BY_THE_CLOCK))[0]
    assert header[10:] == ["kind", "family", "due", "late_by", "due_at"]
    assert [[row[0], row[3], row[6], *row[10:14]] for row in body] == [
        ["A", "0", "2 × operator", "work", "red", "80", "0"],
        ["B", "6", "setter", "setup", "'=blue", "7.5", "67.5"],
        ["A", "6", "", "work", "red", "80", "0"],
        ["B", "7", "operator", "work", "'=blue", "7.5", "67.5"],
        ["B", "71", "operator", "work", "'=blue", "7.5", "67.5"],
        ["B", "74", "", "work", "'=blue", "7.5", "67.5"],
        ["C", "74", "", "work", "'=blue", "", ""],
    ]
    assert body[4][7:10] == ["2027-03-29 06:00:00", "2027-03-29 09:00:00", "Europe/Berlin"]
    assert body[4][-1] == "2027-03-26 13:30:00"


def test_a_due_date_beyond_the_calendar_has_no_clock_time():
    plan = one_job()
    jobs = [dataclasses.replace(plan.instance.jobs[0], due=-1e8)]
    plan = dataclasses.replace(plan, instance=dataclasses.replace(plan.instance, jobs=jobs))
    assert rows(segments_csv(plan, **BY_THE_CLOCK))[1][-3:] == ["-100000000", "100000010", ""]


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
    ["=1+1", "+1", "-A1", "@SUM(A1)", "\t1", " =1", "'a", "007", "1E5", "3-4", "1.50", "MAR1", "1" * 12],
)
def test_what_a_spreadsheet_would_run_or_change_gets_an_apostrophe(name):
    row = rows(segments_csv(one_job(name)))[1]
    assert row[0] == row[2] == row[6] == f"'{name}"


@pytest.mark.parametrize("name", ["J1", "1001", "5-axis", "Gehäuse 注文", "<script>", 'a,"b"\nc'])
def test_other_ids_are_unchanged(name):
    assert rows(segments_csv(one_job(name)))[1][0] == name


@pytest.mark.parametrize("decimal", ["point", "comma"])
def test_another_separator_cannot_cut_a_formula_out_of_a_text(decimal):
    rng = random.Random(decimal)
    texts = ["y\n=2+2\n", "x;=1+1;", *("".join(rng.choices('a,;\t\r\n" =+@', k=6)) for _ in range(150))]
    for text in texts:
        plan = one_job(text)
        jobs = [dataclasses.replace(plan.instance.jobs[0], family=text)]
        line = dataclasses.replace(plan.instance, jobs=jobs, setup_rules=[SetupRule([text], 1)])
        file = segments_csv(dataclasses.replace(plan, instance=line, setups=plan.segments), decimal=decimal)
        cells = [cell for separator in ",;\t" for row in rows(file, separator) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(("=", "+", "@"))] == []
        own = rows(file, ";" if decimal == "comma" else ",")[1]
        assert own[0].replace("'", "") == own[-1].replace("'", "") == text
