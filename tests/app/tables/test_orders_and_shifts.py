"""Due dates, priorities, demands, set-ups and calendars, as a planner types them."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.app.tables.files import BERLIN, ROWS, imported, jobs_of, only_fault, warnings, workbook

END_OF_MARCH_4 = "2027-03-05T00:00:00+01:00"


def with_column(header, *cells):
    return f"job;stage1:M;stage2;{header}\n" + "".join(f"J{n};1;1;{cell}\n" for n, cell in enumerate(cells))


def values(field, file, **options):
    return [job.get(field) for job in jobs_of(file, **options).values()]


@pytest.mark.parametrize(
    ("cell", "due"),
    [
        *[(cell, END_OF_MARCH_4) for cell in ["2027-03-04", "4.3.2027", "20270304", "2027-03-04 24:00"]],
        *[("2027-03-28", "2027-03-29T00:00:00+02:00"), ("2027-03-04 00:00", "2027-03-04T00:00:00+01:00")],
        *[("0", 0), ("-30", -30), ("2 h", 120)],
    ],
)
def test_a_due_date_with_no_time_is_the_end_of_its_day(cell, due):
    assert values("due", with_column("Due date", cell), **BERLIN) == [due]


def test_a_date_cell_is_a_whole_day_unless_it_shows_a_time():
    book = workbook(
        jobs=[
            ["job", "stage1:M", "stage2", "due"],
            ["A", 1, 1, date(2027, 3, 4)],
            ["B", 1, 1, datetime(2027, 3, 5)],
        ]
    )
    assert values("due", book, **BERLIN) == [END_OF_MARCH_4] * 2
    assert "00:00 is the start of that day" in warnings(book, **BERLIN)


def test_the_end_of_a_day_whose_midnight_is_skipped():
    options = {"start": "2027-09-01 06:00", "time_zone": "America/Santiago"}
    assert values("due", with_column("due", "2027-09-04"), **options) == ["2027-09-05T01:00:00-03:00"]


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("due", "2027-03-04", "set the start"),
        ("Deadline", "week 12", "neither a date"),
        ("Due (days)", "3", "'days'"),
        ("Release date", "2027-03-04", "set the start"),
        ("Weight", "80", "no due dates"),
        ("Priority", "high", "no job has a due date"),
    ],
)
def test_a_column_that_only_has_a_known_header_does_not_stop_the_import(header, cell, cause):
    assert jobs_of(with_column(header, cell)) == {"J0": {"stage1_times": {"M": 1}, "stage2_time": 1}}
    assert cause in warnings(with_column(header, cell))


def test_due_dates_that_are_meant_must_be_readable():
    assert only_fault(with_column("due", "5", "Friday")).row == 3
    assert only_fault(with_column("due", "2027-03-04"), columns=["due=due"]).option == "start"
    assert only_fault("order,machine,time,due\nA,X,1,2027-03-04").option == "start"


def test_a_priority_in_numbers_waits_for_its_direction():
    file = with_column("due;Prio", "9;1", "9;5", "9;20", "9;")
    result = imported(file)
    assert values("weight", file) == [None] * 4
    assert [(asked.option, asked.answer) for asked in result.questions] == [("priority", None)]
    assert "either end may be urgent" in result.warnings[0]
    assert values("weight", file, priority="low_first") == [3, 2, None, None]
    assert values("weight", file, priority="high_first") == [None, 2, 3, None]
    assert values("weight", with_column("due;Prio", "9;A", "9;B"), priority="low_first") == [2, None]


def test_a_priority_in_words_is_clear():
    assert values("weight", with_column("due;Priorität", "9;Hoch", "9;normal", "9;urgent")) == [2, None, 4]


def test_demands_testers_and_waits():
    file = "job,stage1:M1,stage1:M2,stage2:T1,stage2:T2 (h),demand: operator,wait (h),may_pause\n"
    file += "A,1,1,5,,2,0.5,yes\nB,1,1,5,1,m1:2 + M2:1,,\n"
    jobs = jobs_of(file, capacities={"operator": 2}, time_unit="minute")
    assert [job["stage2_times"] for job in jobs.values()] == [{"T1": 5}, {"T1": 5, "T2": 60}]
    assert [job["demands"] for job in jobs.values()] == [{"operator": 2}, {"operator": {"M1": 2, "M2": 1}}]
    assert jobs["A"].items() >= {"wait": 30, "preemptive": False, "may_pause": True}.items()
    assert only_fault(file).column == "demand: operator"


def rules(**sheets):
    return imported(workbook(jobs=ROWS, **sheets)).request["setup_rules"]


@pytest.mark.parametrize(
    "rows",
    [
        [["From", "To", "Time"], ["red", "blue", 30], ["blue", "red", "1:00"], [None, "red", 15]],
        [
            ["machines", "from", "to", "time (h)"],
            *(["M2, m1", *row] for row in [["red", "blue", 0.5], ["blue", "red", 1], ["*", "red", 0.25]]),
        ],
        [[None, "red", "blue"], ["red", "-", 30], ["blue", 60], ["*", 15]],
        [
            ["Changeovers"],
            [],
            [None, "from \\ to (h)", "red", "blue"],
            [None, "red", None, 0.5],
            [None, "blue", 1],
            [None, "*", 0.25],
        ],
    ],
)
def test_set_ups_as_a_list_or_a_matrix(rows):
    (rule,) = rules(Setups=rows)
    assert sorted(rule.pop("machines")) == ["M1", "M2"]
    assert rule == {"from_to": {"red": {"blue": 30}, "blue": {"red": 60}}, "to": {"red": 15}}


def test_rules_and_matrices_meet_by_their_machines():
    assert rules(
        setup_rules=[["machines", "default", "resources"], ["M1", 10, "prüfer"]],
        setups_m1=[["M1", "a", "b"], ["a", 0, 5]],
        setups_m2=[["M2", "a", "b"], ["b", 7]],
    ) == [
        {"machines": ["M1"], "default": 10, "resources": ["Prüfer"], "from_to": {"a": {"a": 0, "b": 5}}},
        {"machines": ["M2"], "from_to": {"b": {"a": 7}}},
    ]


SHIFTS = [
    ["Calendar", "Days", "From", "To", "Units"],
    ["days", "Mo-Fr", time(6), "14:00"],
    ["days", "sat, Sunday", "10:00 PM", timedelta(hours=24), 1],
    ["nights", "sun-tue", "22:00", "6:00"],
]


def test_shifts_and_holidays():
    book = workbook(
        jobs=ROWS,
        Shifts=SHIFTS,
        Holidays=[
            ["calendar", "date", "until"],
            [None, date(2027, 3, 26)],
            ["Nights", "1.4.2027", "2.4.2027"],
        ],
        Machines=[["machine", "calendar", "family"], ["M2", "nights", "red"]],
        Resources=[["id", "capacity", "calendar"], ["Prüfer", 2, "days"], ["crane", 0]],
    )
    request = imported(book, **BERLIN).request
    assert request["machines"] == [{"id": "M1"}, {"id": "M2", "family": "red", "calendar": "nights"}]
    assert request["resources"] == [
        {"id": "Prüfer", "capacity": 2, "calendar": "days"},
        {"id": "crane", "capacity": 0},
    ]
    days, nights = request["calendars"]
    assert days["shifts"] == [
        {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00"},
        {"days": ["sat", "sun"], "start": "22:00", "end": "24:00", "units": 1},
    ]
    assert nights["shifts"] == [{"days": ["sun", "mon", "tue"], "start": "22:00", "end": "06:00"}]
    assert (days["holidays"], nights["holidays"]) == (
        ["2027-03-26"],
        ["2027-03-26", "2027-04-01", "2027-04-02"],
    )
    assert only_fault(book).option == "start"


@pytest.mark.parametrize(
    ("sheet", "rows", "place", "cause"),
    [
        ("shifts", [*SHIFTS, ["x", "weekdays", "6:00", "7:00"]], (5, "Days"), "not a day"),
        ("shifts", [*SHIFTS, ["x", None, 6, "7:00"]], (5, "From"), "not a time of day"),
        ("shifts", [*SHIFTS, ["x", None, "24:00", "7:00"]], (5, "From"), "starts at 24:00"),
        ("machines", [["id", "calendar"], ["M1", "days"]], (2, "calendar"), "not a calendar"),
        ("machines", [["id", "family"], ["M9", "red"]], (2, "id"), "use one of 'M1'"),
        ("setups", [["from", "to", "time"], ["a", "b", 1], ["a", "b", 2]], (3, "time"), "Another row"),
        ("setups", [["from", "to", "time"], ["a", "b", -1]], (2, "time"), "-1"),
        ("setups", [[None, "a", "b"], ["a", 1, 1], ["b", 1, -1]], (3, "b"), "-1"),
        ("setups", [["M9", "a", "b"], ["a", 1, 1]], (1, "M9"), "corner"),
        ("settings", [["setting", "value"], ["objective", "fame"]], (2, "value"), "tardiness"),
    ],
)
def test_a_fault_in_another_sheet_leads_to_its_cell(sheet, rows, place, cause):
    fault = only_fault(workbook(jobs=ROWS, **{sheet: rows}), **BERLIN)
    assert (fault.sheet, fault.row, fault.column) == (sheet, *place)
    assert cause in fault.message


@pytest.mark.parametrize("sheet", ["Shifts", "Machines", "Setup", "Holidays", "Previous"])
def test_a_sheet_that_only_has_a_known_name_is_left_out(sheet):
    book = workbook(jobs=ROWS, **{sheet: [["Name", "Phone"], ["Office", "ask at the gate"]]})
    assert imported(book).request == imported(workbook(jobs=ROWS)).request
    assert f"are left out: '{sheet}'" in warnings(book)
