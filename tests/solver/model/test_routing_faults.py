import math

import pytest

from solver import InvalidInputError, Job, Machine, Operation, Previous, Resource, Segment, SetupRule, Window
from tests.solver.instances import M1, M2
from tests.solver.routed import MILLS, on, routed, routed_line

PLANT = {"machines": MILLS, "resources": [Resource("crew", 1)]}
WORK, RUNNING = on("M1", 4), on("M1", 4, running_on="M1")


def fault(*jobs, **line):
    """The only one, as its place and its message."""
    with pytest.raises(InvalidInputError) as caught:
        routed_line(*jobs, **PLANT | line)
    ((path, message),) = caught.value.faults
    return "/".join(map(str, path)), message


@pytest.mark.parametrize(
    ("fields", "place", "words"),
    [
        ({"times": {}}, "times", "has no machine"),
        ({"times": {"Saw": 1}}, "times/Saw", "unknown machine 'Saw'"),
        ({"times": {"Mill": math.nan}}, "times/Mill", "takes nan"),
        ({"name": ""}, "name", "1 to 200"),
        ({"family": "x" * 201}, "family", "1 to 200"),
        ({"wait": -1}, "wait", "waits -1"),
        ({"done": 50}, "done", "from 0 to 1"),
        ({"resources": ["crane"]}, "resources/0", "unknown resource 'crane'"),
        ({"resources": ["crew"] * 2}, "resources/1", "twice"),
        ({"demands": {"crew": {"Saw": 1}}}, "demands/crew/Saw", "no machine"),
        ({"demands": {"crew": {"Mill": 0.5}}}, "demands/crew/Mill", "whole number"),
        ({"demands": {"crew": {"Mill": 2}}}, "demands/crew", "no other machine can run it"),
        ({"demands": {"crew": {"M1": 2}}, "running_on": "M1"}, "demands/crew", "where it is running"),
        ({"running_on": "Mill"}, "running_on", "name the machine"),
        ({"running_on": "M2", "times": {"M1": 1}}, "running_on", "no time there"),
        ({"running_on": "M1", "preemptive": True}, "running_on", "preemptive set to false"),
    ],
)
def test_a_bad_operation_is_named_with_its_field(fields, place, words):
    path, message = fault(routed("A", WORK, Operation(**{"times": {"Mill": 4}} | fields)))
    assert path == f"jobs/0/operations/1/{place}"
    assert message.startswith("Job 'A' at operation 2 ")
    assert words in message


def test_an_operation_is_called_by_its_name_too():
    assert "at operation 1 ('cut') " in fault(routed("A", on("M1", -1, name="cut")))[1]


@pytest.mark.parametrize(
    "field",
    [
        {"stage1_times": {"M1": 1}},
        {"stage2_time": 0},
        {"stage2_times": {"M1": 1}},
        {"stage1_done": 1},
        {"stage2_done": 0.5},
        {"resources": ["crew"]},
        {"demands": {"crew": 1}},
        {"wait": 1},
        {"preemptive": False},
        {"may_pause": True},
        {"running_on": "M1"},
    ],
    ids=lambda field: next(iter(field)),
)
def test_a_job_may_not_mix_the_forms(field):
    path, message = fault(routed("A", WORK, **field))
    assert (path, "has both operations and" in message) == (f"jobs/0/{next(iter(field))}", True)


@pytest.mark.parametrize(
    ("jobs", "place", "words"),
    [
        ([routed("A", on("M2", 4, done=0.5), RUNNING)], "0/operations/0/done", "only partly done"),
        ([routed("A", RUNNING, on("M2", 4, done=1))], "0/operations/0/running_on", "operation 2 has begun"),
        ([routed("A", WORK, RUNNING, release=1)], "0/release", "running on 'M1'"),
        ([routed("A", RUNNING), routed("B", WORK, RUNNING)], "1/operations/1/running_on", "'A' and 'B'"),
        ([routed("A", WORK, quantity=-1)], "0/quantity", "a number from 0"),
        ([routed("A", WORK, quantity=math.inf)], "0/quantity", "a number from 0"),
        ([routed("A", WORK, attributes={"": 1})], "0/attributes/", "1 to 200"),
        ([routed("A", WORK, attributes={"rush": True})], "0/attributes/rush", "use a number, or text"),
        ([routed("A", WORK, attributes={"note": "x" * 1001})], "0/attributes/note", "1,000 characters"),
        ([routed("A", WORK, after=["B"])], "0/after/0", "unknown job 'B'"),
        ([routed("A", WORK), routed("B", WORK, after="A")], "1/after", "a list of ids"),
        ([routed("A", WORK, after=["A"])], "0/after", "circle, 'A' after 'A'"),
        (
            [routed(name, WORK, after=[other]) for name, other in ("AB", "BC", "CA")],
            "0/after",
            "'A' after 'B' after 'C' after 'A'",
        ),
        ([routed("A", WORK), routed("B", RUNNING, after=["A"])], "1/after/0", "has not ended"),
        ([routed("N", on("M1", 0), release=1), routed("B", RUNNING, after=["N"])], "1/after/0", "job 'N'"),
        (
            [routed("A", WORK), routed("N", on("M1", 0), after=["A"]), routed("B", RUNNING, after=["N"])],
            "2/after/0",
            "job 'N'",
        ),
        ([Job("A", {"Mill": 1}, 1, preemptive=False, running_on="Mill")], "0/running_on", "name the machine"),
        ([Job("A", {"stage2": 1}, 1)], "0/stage1_times/stage2", "that is at stage 2"),
    ],
)
def test_bad_progress_labels_and_links_are_refused_with_the_way_out(jobs, place, words):
    path, message = fault(*jobs)
    assert path == f"jobs/{place}"
    assert words in message


@pytest.mark.parametrize(
    ("line", "place", "words"),
    [
        ({"machines": [M1, Machine("M2", group="M1")]}, "machines/1/group", "also the id of a machine"),
        ({"machines": [M1, Machine("M2", group="")]}, "machines/1/group", "1 to 200"),
        ({"setup_rules": [SetupRule(["Mill"])] * 2}, "setup_rules/1/machines/0", "group 'Mill'"),
        ({"previous": Previous([Segment("A", 0, "M1", 0, 1)])}, "previous/segments/0/stage", "1 to 100"),
        ({"machines": [Machine("M1", [Window(3, 5)])]}, "jobs/0/operations/1/running_on", "downtime"),
        ({"resources": [Resource("crew", 1, [Window(3, 5)])]}, "jobs/0/operations/1/running_on", "leaves 0"),
    ],
)
def test_a_plant_that_does_not_fit_is_refused(line, place, words):
    running = on("M1", 4, running_on="M1", may_pause=False, resources=["crew"])
    path, message = fault(routed("A", WORK, running), **line)
    assert path == place
    assert words in message


def test_what_is_over_is_no_fault():
    over = routed("A", on("M1", 4, demands={"crew": 2}), on("M1", 4, done=1, running_on="M1"))
    line = routed_line(over, routed("B", RUNNING, after=["A"]), **PLANT)
    assert [each.running_on for routing in line.routings.values() for each in routing] == [None, None, "M1"]


def hall(count):
    return [M1, *(Machine(f"H{number}", group="Hall") for number in range(count - 1))]


@pytest.mark.parametrize(
    ("jobs", "line", "place", "words"),
    [
        (
            [routed("A", *[WORK] * 101)],
            {},
            "jobs/0/operations",
            "101 operations in job 'A'; send at most 100",
        ),
        ([routed("A", *[WORK] * 100)] * 1001, {}, "jobs", "100,100 operations; send at most 100,000"),
        ([], {"machines": hall(499), "stage2_machines": [M2, Machine("T")]}, "machines", "at most 500"),
        ([routed("A", *[on("Hall", 1)] * 100)] * 21, {"machines": hall(500)}, "jobs", "1,047,900 pairs"),
        ([routed("A", WORK, after=["B"] * 100_001)], {}, "jobs", "ids in after; send at most 100,000"),
        (
            [routed("A", WORK, attributes=dict.fromkeys(map(str, range(21)), 1))],
            {},
            "jobs/0/attributes",
            "20",
        ),
    ],
    ids=["routing", "operations", "machines", "pairs", "after", "attributes"],
)
def test_each_limit_is_named(jobs, line, place, words):
    path, message = fault(*jobs, **line)
    assert path == place
    assert words in message


def test_a_line_at_the_limits_is_taken():
    job = routed("A", *[WORK] * 100, attributes=dict.fromkeys(map(str, range(20)), "x" * 1000))
    assert len(routed_line(job, machines=hall(500)).routings["A"]) == 100


def test_the_plan_in_force_may_be_as_long_as_any_plan():
    piece = Segment("A", 1, "M1", 0, 1)
    path, message = fault(routed("A", WORK), previous=Previous([piece] * 500_001))
    assert (path, message.endswith("at most 500,000.")) == ("previous/segments", True)
