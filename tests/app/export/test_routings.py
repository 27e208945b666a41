import csv
import io
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from app.contract.reading import read
from app.contract.refusals import ProblemError
from app.contract.request import PlanRequest, ScheduleRequest
from app.export import gantt_svg, segments_csv
from app.export.bands import bands
from app.export.lanes import lay_out
from solver import Instance, Job, Machine, Operation, Resource, Schedule, Segment, SetupRule, Window
from tests.app.requests import ROUTED_PLAN, example, routed

SVG = "{http://www.w3.org/2000/svg}"


def hubs(**fields):
    reading = read(routed(**fields) | ROUTED_PLAN, PlanRequest)
    return Schedule(reading.instance, reading.segments)


def texts(schedule, tag, **options):
    return [
        each.text for each in ElementTree.fromstring(gantt_svg(schedule, None, **options)).iter(SVG + tag)
    ]


def rows(schedule, **options):
    text = segments_csv(schedule, **options).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";" if options else ","))


def job(name, *places, **fields):
    return Job(name, operations=[Operation({place: 1}) for place in places], **fields)


def test_bands_follow_most_of_the_work_and_keep_a_group_together():
    machines = [
        Machine("Pack"),
        Machine("M1", group="Mill"),
        Machine("Wash"),
        Machine("Bench"),
        Machine("Saw"),
    ]
    jobs = [job(name, "Saw", "Mill", "Wash") for name in "AB"]
    jobs += [job("back", "Wash", "M2"), job("kit", "Bench", "Pack", after=["A"])]
    line = Instance([*machines, Machine("M2", group="Mill")], jobs)
    assert [(title, [machine.id for machine in own]) for title, own in bands(line)] == [
        ("Machines", ["Saw"]),
        ("Mill", ["M1", "M2"]),
        ("Machines", ["Wash", "Bench", "Pack"]),
    ]


def test_the_order_of_the_bands_is_not_that_of_the_request():
    request = example("factory")
    request["machines"].reverse()
    titles = [band.title for band in bands(read(request, ScheduleRequest).instance)]
    assert titles[:5] == ["Sawing", "Turning", "Milling", "Heat treatment", "Grinding"]


def test_an_operation_is_named_in_its_tooltip_and_on_a_bar_with_room():
    long = "<b>deburr all edges & blow out</b>"
    cut, mill, trim = routed()["jobs"][0]["operations"]
    schedule = hubs(operations=[cut, mill, trim | {"name": long}])
    assert {"MILLING", "cut", "mill", long} & set(texts(schedule, "text")) == {"MILLING", "cut", "mill"}
    assert {
        "7, mill on Mill-1 with operator: 10 to 40 (30 min)",
        f"7, {long} on Saw: 60 to 65 (5 min)",
        "wheel on Mill-2: 65 to 70 (5 min)",
    } <= set(texts(schedule, "title"))


def test_a_low_row_has_the_name_beside_the_job():
    schedule = hubs()
    machines = [*schedule.instance.machines, *(Machine(f"X{number}") for number in range(30))]
    assert "7 · mill" in texts(
        replace(schedule, instance=replace(schedule.instance, machines=machines)), "text"
    )


def test_a_set_up_has_the_family_of_its_operation():
    paint = Job("A", family="hub", operations=[Operation({"M": 1}, "paint", family="red")])
    line = Instance([Machine("M", family="white")], [paint], setup_rules=[SetupRule(["M"], 1)])
    schedule = Schedule(line, (Segment("A", 1, "M", 1, 2),), (Segment("A", 1, "M", 0, 1),))
    assert "Set-up for A, paint (red) on M: 0 to 1 (1 min)" in texts(schedule, "title")
    assert [row[-3:] for row in rows(schedule)[1:]] == [["setup", "red", "paint"], ["work", "red", "paint"]]


def test_a_resource_has_no_working_time_while_the_machines_that_use_it_are_down():
    routing = [Operation({"Oven": 10}), Operation({"Mill": 10}, resources=["operator"])]
    machines = [Machine("Oven"), Machine("Mill", [Window(0, 10)])]
    line = Instance(machines, [Job("A", operations=routing)], [Resource("operator", 1)])
    schedule = Schedule(line, (Segment("A", 1, "Oven", 0, 10), Segment("A", 2, "Mill", 10, 20)))
    assert lay_out(schedule, 0, 20)[-1].lanes[0].load == 1


def test_the_list_ends_with_the_operation_the_group_the_quantity_and_the_attributes():
    assert [row[6:] for row in rows(hubs(due=60))] == [
        ["resources", "due", "late_by", "operation", "group", "quantity", "item", "drawing"],
        ["", "60", "5", "cut", "", "40", "Hub", "4711"],
        ["operator", "60", "5", "mill", "Milling", "40", "Hub", "4711"],
        ["", "60", "5", "trim", "", "40", "Hub", "4711"],
        ["", "", "", "", "Milling", "", "", ""],
    ]


def test_attributes_stay_what_they_are_in_cells_and_in_headers():
    attributes = {"=A1": "=B2", 'a;"b"\n': "007", "Job": 1e-9, "Job (attribute)": 2.5, "barcode": 10**17 + 1}
    header, first, *_ = rows(hubs(attributes=attributes, quantity=0.5), decimal="comma")
    assert list(zip(header, first, strict=True))[-6:] == [
        ("quantity", "0,5"),
        ("'=A1", "'=B2"),
        ('a;"b"\n', "'007"),
        ("Job (attribute) (attribute)", "1e-09"),
        ("Job (attribute)", "2,5"),
        ("barcode", "'100000000000000001"),
    ]


@pytest.mark.parametrize(("jobs", "length", "pieces"), [(51, 1, 1), (1, 1000, 5100)])
def test_a_list_that_attributes_would_swell_beyond_use_is_refused(jobs, length, pieces):
    attributes = [{f"a{j} {n}": "x" * length for n in range(20)} for j in range(jobs)]
    line = Instance([Machine("M")], [job(f"J{j}", "M", attributes=own) for j, own in enumerate(attributes)])
    with pytest.raises(ProblemError, match="attributes"):
        segments_csv(Schedule(line, (Segment("J0", 1, "M", 0, 1),) * pieces))
