import pytest

from tests.app.tables.files import BERLIN, imported, only_fault, warnings


def times_table(*cells, separator=";", header="stage2_time"):
    rows = [["job", "stage1:M1", header], *([f"J{n}", "1", f'"{cell}"'] for n, cell in enumerate(cells))]
    return "\n".join(separator.join(row) for row in rows)


def first_time(file, **options):
    return imported(file, **options).request["jobs"][0]["stage2_time"]


def releases_table(*cells):
    return "job;stage1:M1;stage2_time;release\n" + "".join(
        f"J{n};1;1;{cell}\n" for n, cell in enumerate(cells)
    )


def first_release(*cells, **options):
    return imported(releases_table(*cells), **options).request["jobs"][0]["release"]


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *[
            ("12,5", 12.5),
            ("12.5", 12.5),
            (",5", 0.5),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("12.0", 12),
        ],
        *[("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1,234,567", 1234567), ("1\u202f234,5", 1234.5)],
        *[("1'234.5", 1234.5), ("1 234", 1234), ("1,5E+02", 150), ("１２．５", 12.5)],
        *[
            ("12:30:00 AM", 30),
            ("01:30:00 PM", 810),
            ("1:30", 90),
            ("26:00:30", 1560.5),
            ("90 min", 90),
            ("1,5 h", 90),
            ("1h 30min", 90),
            ("45 s", 0.75),
        ],
    ],
)
def test_a_clear_number_is_read(cell, minutes):
    assert first_time(times_table(cell)) == minutes


@pytest.mark.parametrize(
    "cell",
    ["NaN", "inf", "1e999", "1_000", "1,23,4", "12 5", "ca. 5", "5 m", "2²", "50%", "1:75", "9" * 5000],
)
def test_what_is_not_a_number_is_refused(cell):
    assert only_fault(times_table(cell)).column == "stage2_time"


@pytest.mark.parametrize(
    ("cells", "separator"),
    [
        (["1,234"], ","),
        (["1,234"], ";"),
        (["1.234"], ";"),
        (["1.234"], "\t"),
        (["1,234", "2.5"], ","),
        (["1.234", "2,5"], ","),
        (["1,234", "2,5", "1,234.5"], ";"),
        (["1,234 h"], ";"),
    ],
)
def test_an_ambiguous_number_is_never_guessed(cells, separator):
    fault = only_fault(times_table(*cells, separator=separator))
    assert (fault.row, fault.column, fault.option) == (2, "stage2_time", "decimal")
    assert "1234" in fault.message
    assert "1.234" in fault.message


def test_the_file_or_the_option_settles_the_decimal_mark():
    assert first_time(times_table("1,234", "2,5")) == 1.234
    assert first_time(times_table("1,234", "2,000.5")) == 1234
    assert first_time(times_table("1.234", separator=",")) == 1.234
    assert first_time(times_table("1,234"), decimal="point") == 1234
    assert first_time(times_table("1,234"), decimal="comma") == 1.234
    assert only_fault(times_table("2,5"), decimal="point").option == "decimal"


def test_units_are_converted_to_the_requests():
    assert first_time(times_table("1:30"), time_unit="hour") == 1.5
    in_hours = times_table("2", header="stage2_time (h)")
    assert first_time(in_hours, time_unit="minute") == 120
    assert (first_time(in_hours), imported(in_hours).request["time_unit"]) == (2, "hour")
    assert "read as hours: 'stage1:M1'" in warnings(in_hours)


def test_a_share_under_a_header_in_percent():
    header = "job,stage1:M1,stage2_time,stage1_done (%)\n"
    assert imported(header + "A,1,1,40").request["jobs"][0]["stage1_done"] == 0.4
    assert "0.4% or 40%" in only_fault(header + "A,1,1,0.4").message


@pytest.mark.parametrize(
    "cell",
    [
        *["2027-03-04 14:30", "2027-03-04T14:30:00", "2027/3/4 14:30", "04.03.2027 14:30", "4.3.27 14:30"],
        *["4 Mar 2027 2:30 PM", "March 4, 2027 14:30", "04-Mar-27 14:30", "Thu 4 March 2027, 14:30"],
        *["2027-03-04T14:30+0100", "4. März 2027 14:30", "4 mars 2027 14:30", "04-mar.-2027 14:30"],
        *["Do, 04.03.2027 14:30", "Donnerstag, 4. März 2027 14:30", "jeudi 4 mars 2027 14:30"],
        *["jueves, 4 de marzo de 2027 14:30", "Mar 4, 2027 14:30"],
    ],
)
def test_a_clear_date_is_read(cell):
    assert first_release(cell, **BERLIN) == "2027-03-04T14:30:00+01:00"


def test_an_ambiguous_date_is_never_guessed():
    fault = only_fault(releases_table("03/04/2027", "05/04/2027", "2027-03-20"), **BERLIN)
    assert (fault.row, fault.column, fault.option) == (2, "release", "date_order")
    assert "3 April 2027" in fault.message
    assert "4 March 2027" in fault.message
    assert only_fault(releases_table("03/04/2027", "13/04/2027", "04/13/2027"), **BERLIN).row == 2


def test_the_file_or_the_option_settles_the_date_order():
    april, march = "2027-04-03T00:00:00+02:00", "2027-03-04T00:00:00+01:00"
    assert first_release("03/04/2027", "13/04/2027", **BERLIN) == april
    assert first_release("3/4/27", "3/14/27", **BERLIN) == march
    assert first_release("03/04/27", "15/04/27", **BERLIN) == april
    assert first_release("03/04/2027", date_order="dmy", **BERLIN) == april
    assert first_release("03/04/2027", date_order="mdy", **BERLIN) == march
    assert only_fault(releases_table("13/04/2027"), date_order="mdy", **BERLIN).option == "date_order"


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("2027-02-30", "not a date"),
        ("2027-03-04 25:00", "not a date"),
        ("2027-03-28 02:30", "twice or never"),
        ("2027-10-31 02:30", "twice or never"),
        ("08:30", "time of day"),
        ("46450.25", "lost its format"),
    ],
)
def test_a_doubtful_moment_is_refused(cell, cause):
    assert cause in only_fault(releases_table(cell), **BERLIN).message


def test_dates_need_a_start_and_a_start_needs_a_zone():
    table = releases_table("2027-04-03 06:00")
    assert only_fault(table).option == "start"
    assert only_fault(table, start="2027-03-01 06:00").option == "time_zone"
    assert only_fault(table, start="soon").option == "start"


@pytest.mark.parametrize("zone", ["Mars/Base", "Europe", "/Berlin", "Europe/Berlin/", "x" * 300])
def test_an_unknown_zone_is_refused(zone):
    assert only_fault(releases_table("1"), start="2027-03-01 06:00", time_zone=zone).option == "time_zone"


def test_without_a_zone_clock_times_take_the_offset_of_the_start():
    result = imported(releases_table("2027-04-03 06:00"), start="2027-03-01T06:00:00+01:00")
    assert result.request["jobs"][0]["release"] == "2027-04-03T06:00:00+01:00"
    assert "UTC+01:00" in result.warnings[0]
