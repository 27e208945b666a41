import re
from datetime import time

import pytest

from tests.app.tables.files import imported, jobs_of, only_fault, warnings, workbook


def mill(header, cell="2", quantity=None):
    extra = [";Qty", f";{quantity}"] if quantity else ["", ""]
    return f"job;stage1:{header};stage2_time (min/job){extra[0]}\nA;{cell};1{extra[1]}"


def times(file, **options):
    return jobs_of(file, time_unit="minute", **options)["A"]["stage1_times"]


@pytest.mark.parametrize(
    ("unit", "cell", "minutes"),
    [
        *[
            (unit, "2", 120)
            for unit in [" hours", " [Std.]", " Std.", " in h", "_hrs", ", Stunden", " (heures)"]
        ],
        *[
            (" (horas)", "2", 120),
            (" (decimal hours)", "1,5", 90),
            (" [Sek]", "90", 1.5),
            (" (In Mins)", "7", 7),
        ],
        *[
            (" (mm:ss)", "2:30", 2.5),
            (" mm:ss", "75:00", 75),
            (" (mm:ss)", "0:02:30", 2.5),
            (" (min:sec)", "0", 0),
        ],
        *[
            (" (hh:mm)", "2:30", 150),
            (" (hr:min)", "2:30", 150),
            (" (mins:secs)", "2:30", 2.5),
            (" [h:mm:ss]", "0:02:30", 2.5),
            (" (h)", "30 min", 30),
            ("", "1,5 Std", 90),
        ],
    ],
)
def test_a_unit_is_understood_and_is_no_part_of_the_name(unit, cell, minutes):
    assert times(mill("Mill" + unit, cell)) == {"Mill": minutes}


@pytest.mark.parametrize(
    "unit",
    ["(Tage)", "days", "[d]", "(jours)", "(pcs/h)", "pcs/h", "(Stk./Std.)", "(parts per hour)",
     "(min/kg)", "UPH", "(kg/h)", "(Industrieminuten)", "(1/100 h)", "(m)", "(pcs)", "Std"],
)  # fmt: skip
def test_any_other_unit_is_refused_by_name(unit):
    fault = only_fault(mill(f"Mill {unit}"))
    assert (fault.row, fault.column) == (1, f"stage1:Mill {unit}")
    assert f"'{unit.strip('()[]')}'" in fault.message


@pytest.mark.parametrize(
    "header",
    ["job,stage1:M,stage2_time (moons)", "job,stage1:hours on M,stage2", "job,Stage 1 (h): M,stage2"],
)
def test_a_unit_that_cannot_be_placed_is_refused(header):
    assert re.search("'(moons|hours|h)'", only_fault(header + "\nA,1,1").message)


@pytest.mark.parametrize(
    "name",
    [
        "Line H",
        "Press (A)",
        "Press (D)",
        "Mill (new)",
        "Night shift",
        "Second",
        "Saw A/S",
        "Line 2/3",
        "Cut/Release",
        "h",
    ],
)
def test_a_name_that_is_no_unit_stays_whole(name):
    assert times(mill(name)) == {name: 2}


@pytest.mark.parametrize("name", ["Mill 1", "Press-120", "Line 2/3", "110", "Bench work"])
@pytest.mark.parametrize(("unit", "minutes"), [("(min)", 2), ("[h]", 120), ("(h/pc)", 360)])
def test_the_end_of_a_name_does_not_run_into_its_unit(name, unit, minutes):
    assert times(mill(f"{name} {unit}", quantity=3)) == {name: minutes}


def test_a_number_is_part_of_a_unit_only_inside_its_brackets():
    assert times(mill("Mill 2 hours")) == {"Mill 2": 120}
    assert "cannot be given in '15 min'" in only_fault(mill("Mill 2 (15 min)")).message
    assert "cannot be given in '1/100 h'" in only_fault(mill("Mill 1/100 h")).message
    assert "cannot be given in 'days'" in only_fault(mill("Mill 2 days")).message


def test_a_name_that_ends_like_a_unit_is_told():
    assert "part of a name, not as a unit: 'stage1:Mill (moons)'" in warnings(mill("Mill (moons)"))


@pytest.mark.parametrize("cell", ["2", "2:30:00"])
def test_minutes_and_seconds_must_be_written_so(cell):
    assert "mm:ss" in only_fault(mill("Mill (mm:ss)", cell)).message


def test_what_excel_makes_of_minutes_and_seconds_is_read_as_typed():
    book = workbook(jobs=[["job", "stage1:M (mm:ss)", "stage2 (mm:ss)"], ["A", time(2, 30), time(0, 2, 30)]])
    book["jobs"]["B2"].number_format, book["jobs"]["C2"].number_format = "h:mm", "mm:ss"
    assert jobs_of(book)["A"] == {"stage1_times": {"M": 2.5}, "stage2_time": 2.5}


@pytest.mark.parametrize("number_format", ['0 "Tage"', '0" pcs/h"', '0.0 "min/pc"'])
def test_a_number_format_with_another_unit_is_refused(number_format):
    book = workbook(jobs=[["job", "stage1:M", "stage2"], ["A", 2, 1]])
    book["jobs"]["B2"].number_format = number_format
    assert only_fault(book).column == "stage1:M"


@pytest.mark.parametrize(
    ("unit", "cell", "minutes"),
    [
        *[
            (unit, "2", 100)
            for unit in ["(min/pc)", "min/Stk.", "per piece (min)", "(min) per unit", "(min je Stück)"]
        ],
        *[
            ("(s/pièce)", "90", 75),
            ("(h/100 pcs)", "2", 60),
            ("(mm:ss/pc)", "0:30", 25),
            ("(min/lot)", "2", 2),
        ],
    ],
)
def test_a_time_per_piece_is_multiplied_by_the_quantity(unit, cell, minutes):
    assert times(mill(f"Mill {unit}", cell, quantity="50 pcs")) == {"Mill": minutes}


def test_a_time_per_piece_needs_a_quantity():
    assert "'min/pc' is a time per piece" in only_fault(mill("Mill (min/pc)")).message
    assert "no quantity" in only_fault(mill("Mill"), times_per="piece").message
    assert only_fault(mill("Mill (min/pc)", quantity=" ")).column == "Qty"


def test_a_quantity_beside_times_that_do_not_say_is_asked_about():
    file = mill("Mill", quantity=50)
    result = imported(file)
    assert (times(file), times(file, times_per="piece")) == ({"Mill": 2}, {"Mill": 100})
    assert "say so (times_per=piece): 'stage1:Mill'" in result.warnings[-1]
    assert [(asked.option, asked.answer) for asked in result.questions] == [("times_per", "job")]
    assert "times_per" not in warnings(file, times_per="job")


def test_a_column_of_units_counts_row_by_row():
    file = "job,stage1:M,stage2_time,Einheit\nA,2,1,H\nB,2,1,MIN\n"
    assert [job["stage1_times"]["M"] for job in jobs_of(file).values()] == [120, 2]
    assert "'DAYS'" in only_fault(file + "C,1,,DAYS\n".replace(",,", ",1,")).message
    assert jobs_of("job,stage1:M,stage2_time,Size\nA,2,1,S\n")["A"]["stage1_times"] == {"M": 2}


@pytest.mark.parametrize("header", ["Time unit", "Run time unit", "Zeiteinheit", "UoM"])
def test_a_column_of_units_is_no_time_and_an_unknown_one_is_refused(header):
    file = f"order,operation,work centre,run time,{header}\nA,10,Mill,3,HOURS\nA,20,Test,2,MIN\n"
    assert jobs_of(file)["A"] == {"stage1_times": {"Mill": 180}, "stage2_time": 2}
    fault = only_fault(file.replace("MIN", "HP"))
    assert (fault.row, fault.column) == (3, header)
    assert "'HP'" in fault.message


def test_a_unit_in_a_title_is_told():
    assert "The 'hours' above the header is not read" in warnings(
        "Times in hours\njob,stage1:M,stage2\nA,1,2"
    )
