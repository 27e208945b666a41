"""Any number of operations, and the rows that could be read as something that they are not."""

import pytest

from tests.app.tables.files import (
    CLEAN,
    answered,
    imported,
    jobs_of,
    only_fault,
    refusal,
    routings_of,
    warnings,
    workbook,
)

HEADER = "order,operation,work centre,time"


def test_each_operation_has_its_own_times_needs_and_progress():
    file = """order,operation,op name,machine,setup,time (min/pc),qty,resources,demand:crew,wait (h),family,\
preemptive,may_pause,done,running_on
        A,100,trim,Saw,,0.5,,,,,red,,no,,
        A,10,cut,Saw,5,1,,,,,red,,,1,
        A,20,mill,M1,30,2,,operator,M1:2 + M2:1,0.5,blue,,,25%,M1
        A,20,,M2,10,3,,,,,,,,,
        A,30,,Oven,,1,,,,,,yes,,,"""
    job = jobs_of(file.replace("0.5,,", "0.5,40,", 1), capacities={"crew": 2})["A"]
    assert job == {
        "quantity": 40,
        "operations": [
            {"name": "cut", "times": {"Saw": 45}, "family": "red", "done": 1},
            {"name": "mill", "times": {"M1": 110, "M2": 130}, "family": "blue", "resources": ["operator"]}
            | {"demands": {"crew": {"M1": 2, "M2": 1}}, "wait": 30, "done": 0.25, "running_on": "M1"},
            {"times": {"Oven": 40}, "preemptive": True},
            {"name": "trim", "times": {"Saw": 20}, "family": "red", "may_pause": False},
        ],
    }


def test_what_an_order_says_once_is_the_jobs():
    file = f"{HEADER},family,running_on,after,attribute:lot\nA,1,X,1,red,Y,,7\n,2,Y,1\n,3,X,1\nB,1,X,1,,,A,"
    first, second = jobs_of(file).values()
    assert (first["family"], first["attributes"], second["after"]) == ("red", {"lot": "7"}, ["A"])
    assert [operation.get("running_on") for operation in first["operations"]] == [None, "Y", None]


@pytest.mark.parametrize(
    ("rows", "stages", "routing"),
    [
        ("A,1,X,1\nA,2,Y,2\nA,3,Z,3", [], [{"X": 1}, {"Y": 2}, {"Z": 3}]),
        ("A,1,X,1\nA,2,Y,2\nA,3,Z,3", ["X:1", "Y:1", "Z:2"], [{"X": 1}, {"Y": 2}, {"Z": 3}]),
        ("A,1,X,1\nA,2,Y,2\nB,1,Y,1\nB,2,X,1", [], [{"X": 1}, {"Y": 2}]),
        ("A,1,X,1\nA,2,W,9\nA,3,Y,2\nA,4,X,3", ["W:none"], [{"X": 1}, {"Y": 2}, {"X": 3}]),
        ("A,mill,X,1\nA,wash,Y,2\nA,mill,X,3", [], [{"X": 1}, {"Y": 2}, {"X": 3}]),
    ],
)
def test_what_does_not_fit_two_stages_becomes_operations(rows, stages, routing):
    job = jobs_of(f"{HEADER}\n{rows}", stages=stages)["A"]
    assert [operation["times"] for operation in job["operations"]] == routing


def test_a_work_centre_becomes_a_wait_anywhere_but_first():
    file = f"{HEADER}\nA,1,X,1\nA,2,Y,2\nA,3,Dry,9\nA,4,X,3"
    assert [each.get("wait") for each in jobs_of(file, stages=["Dry:wait"])["A"]["operations"]] == [
        None,
        9,
        None,
    ]
    assert "begins with a wait" in only_fault(file, stages=["X:wait"], form="operations").message


def test_two_stages_become_operations_with_their_defaults_on_request():
    file = "job,stage1:M,stage2_time,resources,stage2_done\nA,5,2,op,\nB,4,0,,\nC,,3,,0.5"
    request = imported(file, form="operations").request
    assert request["stage2_machines"] == [{"id": "stage2"}]
    assert [job["operations"] for job in request["jobs"]] == [
        [{"times": {"M": 5}, "resources": ["op"]}, {"times": {"stage2": 2}}],
        [{"times": {"M": 4}}],
        [{"times": {"M": 0}}, {"times": {"stage2": 3}, "done": 0.5}],
    ]


def test_the_short_form_tells_what_it_cannot_hold_and_asks():
    file = f"{HEADER},resources\nA,10,Mill,5,\nA,20,Test,1,inspector"
    assert "for stage 1 only. With form=operations" in warnings(file)
    assert answered(file, "form") == "short"
    assert jobs_of(file, form="operations")["A"]["operations"][1]["resources"] == ["inspector"]
    assert answered(file, "form", form="operations") == "operations"


def test_rows_with_no_operation_are_steps_or_alternatives_as_the_planner_says():
    file = "order,work centre,time\nA,Saw,10\nA,Mill,120\nA,Test,15"
    error = refusal(file)
    assert (error.faults[0].option, [q.answer for q in error.questions]) == ("work_centres", [None])
    assert routings_of(file, work_centres="steps") == {"A": [{"Saw": 10}, {"Mill": 120}, {"Test": 15}]}
    assert routings_of(file, work_centres="alternatives") == {"A": [{"Saw": 10, "Mill": 120, "Test": 15}]}


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("order,machine,time\nA,Saw,1\nA,Mill,2", {"stages": ["Saw:1", "Mill:1"]}),
        ("order,machine,time,test time\nA,Saw,1,0\nA,Mill,2,0", {}),
        ("order,sequence,machine,time\nA,100,Saw,1\nA,100,Mill,2", {}),
        ("order,op,op name,machine,time\nA,10,cut,Saw,1\nA,10,mill,Mill,2", {}),
    ],
)
def test_alternatives_that_are_only_assumed_are_told_and_asked_about(file, options):
    assert "only one is planned" in warnings(file, **options)
    assert answered(file, "work_centres", **options) == "alternatives"
    assert routings_of(file, work_centres="steps", **options) == {"A": [{"Saw": 1}, {"Mill": 2}]}


def test_a_name_that_comes_back_on_another_machine_is_asked_about():
    file = f"{HEADER}\nA,mill,X,1\nA,wash,W,2\nA,mill,Y,3"
    assert answered(file, "work_centres") == "alternatives"
    assert routings_of(file, work_centres="steps") == {"A": [{"X": 1}, {"W": 2}, {"Y": 3}]}


def test_a_column_for_each_work_centre():
    file = "Order,Saw (min),Mill (h),Price\nA,10,2,99\nB,,1,50"
    assert [(q.option, q.answer) for q in refusal(file).questions] == [("work_centres", None)]
    expected = {"A": [{"Saw": 10}, {"Mill": 120}], "B": [{"Mill": 60}]}
    assert routings_of(file, work_centres="steps") == expected
    assert routings_of(file, columns=["Saw (min)=step", "Mill (h)=step"]) == expected
    assert routings_of(file, work_centres="alternatives")["A"] == [{"Saw": 10, "Mill": 120}]


@pytest.mark.parametrize(
    "rows",
    [
        "A,0,0020,Y,2\nA,0,0010,X,1",
        "A,2,0020,Y,2\nA,1,0010,X,1",
        "A,2,check,Y,2\nA,1,mill,X,1",
        "A,100,mill,X,1\nA,100,check,Y,2",
        "A,,10,X,1\nA,,20,Y,2",
    ],
)
def test_a_sequence_beside_the_operation_never_merges_two(rows):
    assert routings_of(f"Order,Sequence,Operation,Machine,Time\n{rows}") == {"A": [{"X": 1}, {"Y": 2}]}


def test_several_sequences_of_one_order_are_asked_about():
    file = "Order,Sequence,Operation,Machine,Time\nA,0,10,X,1\nA,0,20,Y,2\nA,1,10,Z,3"
    (asked,) = refusal(file).questions
    assert [routings_of(file, columns=[choice.value])["A"] for choice in asked.choices] == [
        [{"X": 1}, {"Y": 2}, {"Z": 3}],
        [{"X": 1, "Z": 3}, {"Y": 2}],
    ]


@pytest.mark.parametrize(
    ("file", "ids"),
    [
        ("Order,Line,Item,Op,Machine,Time\n7,1,Hub,10,X,1\n,,,20,Y,2\n7,2,Pin,10,Z,3", ["7/1", "7/2"]),
        ("Order,Item,Op,Machine,Time\n7,Hub,10,X,1\n7,Hub,20,Y,2\n7,Pin,10,Z,3", ["7/Hub", "7/Pin"]),
    ],
)
def test_the_lines_of_an_order_are_jobs_of_their_own(file, ids):
    assert routings_of(file) == dict(zip(ids, [[{"X": 1}, {"Y": 2}], [{"Z": 3}]], strict=True))


@pytest.mark.parametrize(
    ("file", "apart", "as_one"),
    [
        ("Order,Line,Op,Machine,Time\n7,1,10,X,1\n7,2,10,Y,2\n8,1,10,X,3", ["7/1", "7/2", "8/1"], ["7", "8"]),
        ("Order,Item,Op,Machine,Time\n7,Hub,10,X,1\n7,Pin,20,Y,2", ["7/Hub", "7/Pin"], ["7"]),
    ],
)
def test_lines_that_may_be_one_job_are_asked_about(file, apart, as_one):
    error = refusal(file)
    assert "order '7'" in error.faults[0].message
    assert [list(jobs_of(file, columns=[c.value])) for c in error.questions[0].choices] == [apart, as_one]


def test_a_line_that_parts_nothing_is_no_part_of_the_id():
    assert list(jobs_of("Order,Pos,Op,Machine,Time\n7,1,10,X,1\n7,2,20,Y,2")) == ["7"]


def test_an_id_is_made_of_all_the_columns_that_are_mapped_to_it():
    file = "Jahr,Los,machine,time\n27,5,X,1\n28,5,X,2"
    assert list(jobs_of(file, columns=["Jahr=job", "Los=job"])) == ["27/5", "28/5"]


@pytest.mark.parametrize("header", ["No.", "Nr", "Part No", "Item No"])
def test_a_number_is_not_taken_for_the_work_centre(header):
    file = f"{header},Order,Press,Time\n1,A,Big,30\n2,B,Big,40"
    error = refusal(file)
    assert "'Press'" in error.faults[0].message
    assert error.questions[0].choices[-1].value == "Press=machine"
    assert routings_of(file, columns=["Press=machine"]) == {"A": [{"Big": 30}], "B": [{"Big": 40}]}


@pytest.mark.parametrize(
    ("file", "answer"),
    [
        ("Order,WC,Time\nA,1,5\nB,2,5\nC,3,5", "WC=machine"),
        ("ID,Op,Machine,Time\n81,10,X,1\n82,20,Y,2", "ID=job"),
    ],
)
def test_a_column_that_only_counts_the_rows_must_be_confirmed(file, answer):
    assert refusal(file).questions[0].choices[0].value == answer
    assert len(jobs_of(file, columns=[answer])) == file.count("\n")


def test_an_operation_with_a_set_up_of_its_own_is_not_split():
    jobs = jobs_of("order,machine,setup,time\nA,X,45,300\nB,X,0,30")
    assert [(job.get("preemptive"), job.get("may_pause")) for job in jobs.values()] == [
        (False, True),
        (None, None),
    ]
    assert "only once" in warnings("order,machine,setup,time,preemptive\nA,X,45,300,yes")


@pytest.mark.parametrize(
    ("columns", "cells", "minutes", "answer"),
    [
        ("Run time,Total time", "100,130", 130, None),
        ("Run time,Total time", "100,100", 130, None),
        ("Qty,Cycle time,Total time", "50,2,130", 130, None),
        ("Total time", "20", 50, None),
        ("Total time", "130", 130, "included"),
        ("Expected Duration", "130", 130, "included"),
        ("Run time", "130", 160, None),
    ],
)
def test_a_set_up_is_not_added_to_a_total_that_has_it(columns, cells, minutes, answer):
    file = f"Order,Machine,Setup,{columns}\nA,X,30,{cells}"
    assert (routings_of(file)["A"], answered(file, "setup")) == ([{"X": minutes}], answer)


def test_the_planner_has_the_last_word_on_a_set_up():
    assert routings_of("Order,Machine,Setup,Total time\nA,X,30,130", setup="added")["A"] == [{"X": 160}]
    assert routings_of("Order,Machine,Setup,Time\nA,X,30,130", setup="included")["A"] == [{"X": 130}]


@pytest.mark.parametrize("label", ["Total hours", "Gesamtergebnis", "Week 9 total", "Summe Halle 1"])
def test_a_total_is_no_job_whatever_it_is_called(label):
    assert list(jobs_of(f"{CLEAN}{label},6.5,18,11")) == ["007", "J2"]
    assert list(jobs_of(f"{CLEAN}{label},1,1,5")) == ["007", "J2", label]


def test_a_workbook_of_an_earlier_release_keeps_a_job_that_is_named_like_a_total():
    rows = [["job", "stage1:M", "stage2_time", "stage1_done", "stage2_done"], ["A", 5, 2], ["A total", 5, 2]]
    assert list(jobs_of(workbook(jobs=rows))) == ["A", "A total"]


def test_a_total_under_a_filter_is_no_job():
    rows = [["job", "stage1:M", "stage2"], ["A", 5, 2], ["B", 6, 3], ["C", 7, 4], ["Total", 12, 6]]
    book = workbook(jobs=rows)
    assert "perhaps of filtered rows" in only_fault(book).message
    book["jobs"].row_dimensions[3].hidden = True
    assert list(jobs_of(book)) == ["A", "B", "C"]


@pytest.mark.parametrize(
    "row", ["A Total,,,3", "A Ergebnis,,,3", "A,,,3", ",Subtotal,,3", ",,Y Total,2", ",,,3"]
)
def test_subtotals_among_operations_are_left_out(row):
    file = f"{HEADER}\nA,10,X,1\nA,20,Y,2\n{row}\nB,10,X,4"
    assert routings_of(file) == {"A": [{"X": 1}, {"Y": 2}], "B": [{"X": 4}]}


def test_an_operation_with_no_work_centre_is_not_taken_for_a_total():
    assert "name the work centre" in only_fault(f"{HEADER}\nA,10,X,1\n,20,,2").message


def test_a_weight_is_what_lateness_costs_only_if_the_planner_says_so():
    file = "Order,Machine,Time,Due (min),Weight\nA,X,60,60,850"
    assert ("weight" in jobs_of(file)["A"], answered(file, "column")) == (False, "Weight=ignore")
    assert jobs_of(file, columns=["Weight=weight"])["A"]["weight"] == 850
    assert "If it is a mass" in warnings("Job,stage1:M,stage2,due,Weight\nA,1,1,9,850")


def test_the_question_about_quantities_names_its_columns():
    file = "order,machine,qty,setup,run time,test time (min/pc)\nA,X,5,1,2,3"
    (asked,) = (each for each in imported(file).questions if each.option == "times_per")
    assert asked.message == "In 'run time', beside the quantity 'qty', what is each time for?"


@pytest.mark.parametrize(("header", "cell"), [("time (s/pc)", "12.8"), ("cycle time", "12.8 s")])
def test_a_time_is_rounded_only_once_it_is_multiplied(header, cell):
    assert routings_of(f"order,machine,qty,{header}\nA,X,1500,{cell}", time_unit="minute")["A"] == [
        {"X": 320}
    ]


@pytest.mark.parametrize(
    ("column", "cells", "left"),
    [
        ("Status", ["Finished", "Ready", "Waiting"], [(10, 1), (10, None), (10, None)]),
        ("System Status", ["CNF  REL", "PCNF REL", "REL"], [(10, 1), (10, None), (10, None)]),
        ("Status", ["Ready", "Cancelled", "Done"], [(10, None), (0, None)]),
        ("Completed Qty", [40, 10, 0], [(10, 1), (10, 0.25), (10, None)]),
        ("Completed Qty", [30, 10, 0], [(10, 0.75), (10, None), (10, None)]),
        ("Done", ["yes", "no", ""], [(10, 1), (10, None), (10, None)]),
        ("Done", ["Monday", "", ""], [(10, None)] * 3),
    ],
)
def test_progress_as_an_erp_system_reports_it_loses_no_open_work(column, cells, left):
    rows = "".join(f"A,{place},X,10,40,{cell}\n" for place, cell in enumerate(cells))
    operations = jobs_of(f"{HEADER},qty,{column}\n{rows}", form="operations")["A"]["operations"]
    assert [(each["times"]["X"], each.get("done")) for each in operations] == left


def test_the_faults_of_the_times_and_of_the_dates_come_together():
    error = refusal(f"{HEADER},due\nA,1,X,x,2027-03-04\nA,2,Y,1,\nA,3,X,1,")
    assert [fault.column for fault in error.faults] == ["time", "due"]


def test_a_fault_of_an_operation_leads_to_its_cell():
    fault = only_fault(f"{HEADER}\nA,1,X,1\nA,2,Y,-2\nA,3,X,1")
    assert (fault.row, fault.column) == (3, "time")
