"""Made-up exports of one order, under the headers that these systems give their fields.

The headers are the fields' labels in Odoo's module mrp, in ERPNext's doctypes, and in SAP's order information
system. Each export must load with at most three choices beside the start.
"""

import pytest

from tests.app.tables.files import BERLIN, imported, routings_of

EXPORTS = {
    "Odoo, work orders": (
        {
            "Work Order (mrp.workorder).csv": """Work Order,Manufacturing Order,Work Center,Product,Quantity,\
Original Production Quantity,Expected Duration,Real Duration,Status
            Cutting,A,Saw,[T1] Table,0.00,10.00,20.00,0.00,Ready
            Milling,A,Mill,[T1] Table,0.00,10.00,120.00,0.00,Waiting for another WO
            Check,A,Bench,[T1] Table,0.00,10.00,5.00,0.00,Waiting for another WO"""
        },
        {},
    ),
    "Odoo, orders and operations": (
        {
            "Production Order (mrp.production).csv": """Reference,Product,Bill of Material,\
Quantity To Produce,Deadline,State
            A,[T1] Table,T1: Table,10.00,2027-03-04 12:00:00,Confirmed
            B,[T1] Table,T1: Table,2.00,2027-02-04 12:00:00,Done""",
            "Work Center Usage (mrp.routing.workcenter).csv": """Sequence,Operation,Bill of Material,\
Work Center,Duration Computation,Manual Duration
            100,Cutting,T1: Table,Saw,Set duration manually,2.00
            100,Milling,T1: Table,Mill,Set duration manually,12.00
            100,Check,T1: Table,Bench,Set duration manually,0.50""",
        },
        {"times_per": "piece"},
    ),
    "Odoo, orders and bills of materials": (
        {
            "orders.csv": "Reference,Product,Quantity To Produce\nA,[T1] Table,10.00",
            "boms.csv": """Reference,Product,Quantity,Operations/Operation,Operations/Work Center,\
Operations/Manual Duration
            v2,[T1] Table,1.00,Cutting,Saw,2.00
            ,,,Milling,Mill,12.00
            ,,,Check,Bench,0.50""",
        },
        {"times_per": "piece"},
    ),
    "ERPNext, work orders": (
        {
            "Work Order.csv": """ID,Status,Item To Manufacture,BOM No,Qty To Manufacture,\
Expected Delivery Date,ID (Operations),Operation (Operations),Status (Operations),Completed Qty (Operations),\
Workstation Type (Operations),Workstation (Operations),Sequence ID (Operations),Time (Operations),\
Batch Size (Operations)
            A,Not Started,T1,BOM-T1-002,10,2027-03-04,8f2a,Cutting,Pending,0,Saws,Saw,1,20,1
            ,,,,,,91bc,Milling,Pending,0,Mills,Mill,2,120,1
            ,,,,,,07de,Check,Pending,0,Benches,Bench,3,5,1"""
        },
        {},
    ),
    "ERPNext, orders, bills of materials and workstations": (
        {
            "Work Order.csv": "ID,Item To Manufacture,BOM No,Qty To Manufacture\nA,T1,BOM-T1-002,10",
            "BOM.csv": """ID,Item,Item Name,Quantity,Item Code (Items),Qty (Items),Operation (Operations),\
Workstation (Operations),Operation Time (Operations)
            BOM-T1-001,T1,Table,1,Board,1,Gluing,Bench,99
            BOM-T1-002,T1,Table,5,Board,1,Cutting,Saw,10
            ,,,,Leg,4,Milling,Mill,60
            ,,,,Screw,16,Check,Bench,2.5
            ,,,,Glue,1,,,""",
            "Workstation.csv": "ID,Workstation Name,Job Capacity\nSaw,Saw,1\nMill,Mill,2\nBench,Bench,1",
        },
        {"columns": ["BOM.csv!Quantity=base_quantity"]},
    ),
    "SAP, order headers and operations": (
        {
            "EXPORT.csv": """Order;Material Number;Material description;Order quantity (GMEIN);\
Basic finish date;System Status
            A;4711;Table;10;04.03.2027;REL  PRC""",
            "EXPORT (1).csv": """Order;Sequence;Activity;Work center;Operation short text;\
Operation Quantity (MEINH);Confirmed yield (MEINH);Base quantity;Standard value 1 (VGE01);\
Standard value 2 (VGE02);System Status
            A;0;0010;Saw;Cutting;10;0;1;10;1;REL
            A;0;0020;Mill;Milling;10;0;100;20;1000;REL
            A;0;0030;Bench;Check;10;0;1;0;0,5;REL""",
        },
        {
            "columns": ["Standard value 1 (VGE01)=setup_time (min)", "Standard value 2 (VGE02)=time (min)"],
        },
    ),
    "SAP, orders and routings": (
        {
            "orders.csv": "Order;Material Number;Order quantity (GMEIN)\nA;4711;10",
            "routings.csv": """Material;Group;Group Counter;Oper./Act.;Work center;Control key;\
Opr. short text;Base Quantity;Setup;Unit;Machine time;Unit
            4711;50000012;1;0010;Saw;PP01;Cutting;1;10;MIN;1;MIN
            4711;50000012;1;0020;Mill;PP01;Milling;100;0,5;H;15;H
            4711;50000012;1;0030;Bench;PP01;Check;1;0;MIN;30;S""",
        },
        {},
    ),
}


@pytest.mark.parametrize(("files", "choices"), EXPORTS.values(), ids=EXPORTS)
def test_an_export_loads_with_few_choices(files, choices):
    assert routings_of(files, **choices, **BERLIN) == {"A": [{"Saw": 20}, {"Mill": 120}, {"Bench": 5}]}
    shown = imported(files, **choices, **BERLIN).preview
    columns = [column for table in (shown, *shown.others) for column in table.columns]
    again = {"columns": [f"{c.key}={c.role}" + (f" ({c.unit})" if c.unit else "") for c in columns]}
    (job,) = imported(files, **choices | again, **BERLIN).request["jobs"]
    assert [operation["name"] for operation in job["operations"]] == ["Cutting", "Milling", "Check"]
    assert (job["quantity"], job["attributes"]["item"]) in [(10, "[T1] Table"), (10, "T1"), (10, "4711")]
