"""One row an operation. The exports are made up, with headers like those of the systems named."""

import pytest

from tests.app.tables.files import BERLIN, imported, jobs_of, only_fault, refusal, warnings

HEADER = "order,operation,work centre,time\n"
THREE = HEADER + "A,10,Mill,5\nA,20,Wash,2\nA,30,Test,1\nB,10,Mill,4\nB,20,Test,3\n"
EXPORTS = {
    "plain": """Order,Operation,Work Center,Qty,Min per unit,Due date
        A,20,Test,10,0.5,2027-03-04
        A,10,Mill,10,12,2027-03-04""",
    "SAP": """Order;Material;Activity;Work center;Short text;Operation quantity (MEINH);Base quantity;\
Setup;Unit;Machine time;Unit;Basic finish date
        A;4711;0010;Mill;Milling;10;100;0,5;H;15;H;04.03.2027
        A;4711;0020;Test;Final test;10;1;0;MIN;30;S;04.03.2027""",
    "SAP, German": """Auftrag\tVorgang\tArbeitsplatz\tKurztext Vorgang\tVorgangsmenge\tRüstzeit [Min.]\t\
Stückzeit [Min.]\tEckendtermin
        A\t0010\tMill\tFräsen\t10\t20\t10\t20270304
        A\t0020\tTest\tPrüfen\t10\t\t0,5\t20270304""",
    "Odoo": """Reference,Product,Quantity To Produce,Deadline,Work Orders/Work Order,\
Work Orders/Work Center,Work Orders/Expected Duration
        A,Table,10.00,2027-03-05 00:00:00,Milling,Mill,120.00
        ,,,,Check,Test,5.00""",
    "Odoo, French": """Ordre de fabrication;Ordre de travail;Poste de travail;Durée prévue (minutes);\
Date limite
        A;Fraisage;Mill;120,00;4 mars 2027
        A;Contrôle;Test;5,00;4 mars 2027""",
    "Business Central": """Prod. Order No.,Operation No.,Type,No.,Description,Setup Time,Run Time,\
Setup Time Unit of Meas. Code,Run Time Unit of Meas. Code,Due Date
        A,10,Machine Center,Mill,Milling,30,1.5,MINUTES,HOURS,2027-03-04
        A,20,Work Center,Test,Testing,0,5,MINUTES,MINUTES,2027-03-04""",
    "ERPNext": """ID,Item To Manufacture,Qty To Manufacture,Expected Delivery Date,ID (Operations),\
Operation (Operations),Workstation (Operations),Operation Time (Operations)
        A,Table,10.0,2027-03-04,8f2a,Milling,Mill,120.0
        ,,,,91bc,Check,Test,5.0""",
    "ERPNext, job cards": """ID,Work Order,Sequence Id,Operation,Workstation,\
Expected Time Required (In Mins),Due
        JC-2,A,2,Check,Test,5,2027-03-04
        JC-1,A,1,Milling,Mill,120,2027-03-04""",
    "abbreviated": """Job,Op Seq,Resource Group,Setup Hrs,Run Hrs/Pc,Run Qty,Req By
        A,10,Mill,1,0.1,10,2027-03-04
        A,20,Test,0,30 s,10,2027-03-04""",
    "Spanish": """Nº orden;Nº operación;Centro de trabajo;Cantidad;Tiempo unitario (horas);Fecha de entrega
        A;10;Mill;10;0,2;04-mar-2027
        A;20;Test;10;30 s;04-mar-2027""",
}


@pytest.mark.parametrize("file", EXPORTS.values(), ids=EXPORTS)
def test_an_export_is_read_with_no_mapping(file):
    request = imported(file, time_unit="minute", **BERLIN).request
    assert (request["machines"], request["stage2_machines"]) == ([{"id": "Mill"}], [{"id": "Test"}])
    job = {"id": "A", "stage1_times": {"Mill": 120}, "stage2_time": 5, "due": "2027-03-05T00:00:00+01:00"}
    (read,) = request["jobs"]
    assert read.items() >= job.items()
    assert read.keys() - job.keys() <= {"quantity", "attributes", "preemptive", "may_pause"}


def test_rows_of_one_operation_are_alternatives_and_an_order_may_skip_a_stage():
    rows = "A,10,Mill,5\nB,5,T2,4\nA,10,Lathe,6\nA,20,T1,1\nA,020,T2,2\nC,10,lathe,7\nTotal,,,25\n"
    assert jobs_of(HEADER + rows) == {
        "A": {"stage1_times": {"Mill": 5, "Lathe": 6}, "stage2_times": {"T1": 1, "T2": 2}},
        "B": {"stage1_times": {"Mill": 0}, "stage2_times": {"T2": 4}},
        "C": {"stage1_times": {"Lathe": 7}, "stage2_time": 0},
    }


def test_the_short_form_of_three_operations_is_refused_with_a_question_for_each_work_centre():
    error = refusal(THREE, form="short")
    assert [(fault.row, fault.option) for fault in error.faults] == [(4, "stage")]
    assert "Order 'A' has 3 operations, on 'Mill', 'Wash', 'Test'" in error.faults[0].message
    assert {q.subject: q.answer for q in error.questions} == {
        "Mill": "Mill:1",
        "Wash": None,
        "Test": "Test:2",
    }


def test_a_work_centre_is_left_out_or_becomes_a_wait():
    job = {"stage1_times": {"Mill": 5}, "stage2_time": 1}
    assert jobs_of(THREE, stages=["wash:none"])["A"] == job
    assert "left out: 'Wash'" in warnings(THREE, stages=["Wash:none"])
    assert jobs_of(THREE, stages=["Wash:wait"])["A"] == job | {"wait": 2}


@pytest.mark.parametrize(
    ("file", "stages", "cause"),
    [
        (THREE, ["Mill:1", "Wash:1", "Test:2"], "two operations at stage 1"),
        (THREE, ["Mill:2", "Wash:none", "Test:1"], "after stage 2"),
        (THREE, ["Wash:3"], "such as Mill:1"),
        (THREE, ["Wash:1", "Wash:2"], "two stages"),
        (HEADER + "A,1,X,1\nA,2,Y,1\nB,1,Y,1\nB,2,X,1", [], "first in one order and second in another"),
        (HEADER + "A,1,X,1\nA,1,Y,1", ["X:1", "Y:2"], "as alternatives"),
    ],
)
def test_a_route_that_two_stages_cannot_run_has_no_short_form(file, stages, cause):
    fault = only_fault(file, stages=stages, form="short")
    assert fault.option == "stage"
    assert cause in fault.message


def test_operations_in_a_row_on_one_machine_are_added_up():
    file = HEADER + "A,10,Mill,5\nA,20,Mill,2\nA,30,Test,1"
    assert jobs_of(file, stages=["Mill:1", "Test:2"])["A"]["stage1_times"] == {"Mill": 7}


def test_stages_come_from_a_column_or_the_option_where_there_are_no_operations():
    expected = {"A": {"stage1_times": {"X": 1, "Y": 2}, "stage2_time": 3}}
    assert jobs_of("job,stage,machine,time\nA,2,T,3\nA,1,X,1\nA,1,Y,2") == expected
    assert jobs_of("job,machine,time\nA,T,3\nA,X,1\nA,Y,2", stages=["X:1", "Y:1", "T:2"]) == expected
    assert jobs_of("job,machine,time,test time\nA,X,1,3\nA,Y,2,3") == expected


def test_named_testers_stand_in_for_the_one_work_centre_of_stage_2():
    request = imported(THREE, stages=["Wash:none"], stage2_machines=["T1", "T2"]).request
    assert request["stage2_machines"] == [{"id": "T1"}, {"id": "T2"}]


@pytest.mark.parametrize(
    ("rows", "column", "cause"),
    [
        ("A,10,X,1,red\nA,10,X,2,red", "work centre", "twice"),
        ("A,10,X,1,red\nA,10,T,2,blue", "family", "'red'"),
        ("A,10,X,1,\nA,20,T,,", "time", "empty"),
        ("A,10,X,1,\nA,20,,2,", "work centre", "empty"),
    ],
)
def test_a_fault_leads_to_its_row(rows, column, cause):
    fault = only_fault("order,operation,work centre,time,family\n" + rows)
    assert (fault.row, fault.column) == (3, column)
    assert cause in fault.message


def test_a_line_with_no_stage_2_is_told():
    assert "No work centre is at stage 2" in warnings(HEADER + "A,10,Mill,5\n")
    assert "stage 2" not in warnings(HEADER + "A,10,Mill,5\nA,20,Test,1\n")


def test_the_rows_of_an_order_may_spell_its_priority_differently():
    file = "order,operation,work centre,time,due,priority\nA,10,Mill,5,9,HIGH\nA,20,Test,1,9,high\n"
    assert jobs_of(file)["A"]["weight"] == 2
    assert "make them agree" in only_fault(file.replace("high", "low")).message
