import math
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from solver import (
    Calendar,
    Instance,
    InvalidInputError,
    Job,
    Machine,
    Previous,
    Resource,
    Segment,
    SetupRule,
    Shift,
    Window,
)
from tests.solver.instances import M1, M2

OPERATOR = Resource("operator", 1)
RUNNING = {"preemptive": False, "running_on": "M1"}


def job(name="A", **fields):
    return Job(name, **{"stage1_times": {"M1": 10, "M2": 10}, "stage2_time": 1, **fields})


def faults(**fields):
    with pytest.raises(InvalidInputError) as caught:
        Instance(**{"machines": [M1, M2], "jobs": [job()], "resources": [OPERATOR], **fields})
    return caught.value.faults


@pytest.mark.parametrize(
    ("fields", "path", "words"),
    [
        ({"stage1_times": {}}, ("stage1_times",), "has no machine"),
        ({"stage1_times": {"M9": 1}}, ("stage1_times", "M9"), "unknown machine 'M9'"),
        ({"stage1_times": {"M1": 1e-4}}, ("stage1_times", "M1"), "from 0.001"),
        ({"stage1_times": {"M1": math.nan}}, ("stage1_times", "M1"), "takes nan"),
        ({"stage2_time": -1}, ("stage2_time",), "takes -1"),
        ({"stage2_time": 2e9}, ("stage2_time",), "1,000,000,000"),
        ({"resources": ["crane"]}, ("resources", 0), "unknown resource 'crane'"),
        ({"resources": ["operator"] * 2}, ("resources", 1), "twice"),
        ({"release": math.inf}, ("release",), "released at inf"),
        ({"stage1_done": 1.5}, ("stage1_done",), "from 0 to 1"),
        ({"running_on": "M1"}, ("running_on",), "preemptive set to false"),
        ({**RUNNING, "stage1_times": {"M2": 1}}, ("running_on",), "no stage-1 time there"),
        ({**RUNNING, "release": 5}, ("release",), "released at 5"),
        ({"stage2_time": None}, ("stage2_time",), "or stage2_times"),
        ({"stage2_times": {"stage2": 1}}, ("stage2_times",), "keep one"),
        ({"stage2_time": None, "stage2_times": {"M1": 1}}, ("stage2_times", "M1"), "unknown tester"),
        ({"demands": {"crane": 1}}, ("demands", "crane"), "unknown resource"),
        ({"demands": {"operator": -1}}, ("demands", "operator"), "whole number from 0"),
        ({"demands": {"operator": {"stage2": 1}}}, ("demands", "operator", "stage2"), "no stage-1 machine"),
        ({"demands": {"operator": 2}}, ("demands", "operator"), "raise the capacity"),
        ({**RUNNING, "demands": {"operator": {"M1": 2}}}, ("demands", "operator"), "where it is running"),
        ({**RUNNING, "stage2_done": 0.5}, ("running_on",), "name the tester"),
        ({"due": math.nan}, ("due",), "due at nan"),
        ({"weight": 2e6}, ("weight",), "0 to 1,000,000"),
        ({"wait": -1}, ("wait",), "waits -1"),
        ({"stage2_done": 50}, ("stage2_done",), "from 0 to 1"),
        ({"family": ""}, ("family",), "1 to 200"),
    ],
)
def test_a_bad_job_is_named_with_its_field(fields, path, words):
    (fault,) = faults(jobs=[job(**fields)])
    assert fault.path == ("jobs", 0, *path)
    assert "Job 'A'" in fault.message
    assert words in fault.message


@pytest.mark.parametrize(
    ("fields", "path", "words"),
    [
        ({"jobs": [job(), job()]}, ("jobs", 1, "id"), "'A' is used twice"),
        ({"jobs": [job("x" * 201)]}, ("jobs", 0, "id"), "200 characters"),
        ({"stage2_machines": [M1]}, ("stage2_machines", 0, "id"), "'M1' is used twice"),
        ({"resources": [Resource("crane", -1)]}, ("resources", 0, "capacity"), "'crane' has capacity -1"),
        ({"resources": [Resource("crane", 1.5)]}, ("resources", 0, "capacity"), "whole number"),
        ({"jobs": [job()] * 10_001}, ("jobs",), "at most 10,000"),
        ({"machines": [M1, Machine("M2", [Window(0, 1)] * 5001)]}, (), "at most 5,000"),
        (
            {"machines": [M1, Machine("M2", [Window(5, 4)])]},
            ("machines", 1, "downtime", 0, "end"),
            "ends before",
        ),
        (
            {"machines": [M1, Machine("M2", [Window(1, 2, 1)])]},
            ("machines", 1, "downtime", 0, "units"),
            "only a resource",
        ),
        (
            {"resources": [Resource("crane", 2, [Window(1, 2, 3)])]},
            ("resources", 0, "downtime", 0, "units"),
            "from 1 to 2",
        ),
    ],
)
def test_a_bad_line_is_refused(fields, path, words):
    (fault,) = faults(**fields)
    assert fault.path == path
    assert words in fault.message


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"jobs": [job(**RUNNING), job("B", **RUNNING)]}, ["'A' and 'B'", "'M1'"]),
        ({"jobs": [job(name, running_on="stage2") for name in "AB"]}, ["'A' and 'B'", "'stage2'"]),
        ({"jobs": [job(**RUNNING)], "machines": [Machine("M1", [Window(9, 12)]), M2]}, ["'A'", "downtime"]),
        (
            {
                "jobs": [
                    job(**RUNNING, resources=["operator"]),
                    job("B", preemptive=False, running_on="M2", resources=["operator"]),
                ]
            },
            ["'A', 'B'", "'operator'", "capacity is 1"],
        ),
        (
            {
                "jobs": [job(**RUNNING, resources=["crane"])],
                "resources": [Resource("crane", 1, [Window(5, 6)])],
            },
            ["'A'", "'crane' at time 5", "downtime leaves 0"],
        ),
    ],
)
def test_running_jobs_that_cannot_go_on_are_named_with_the_cause(fields, words):
    (fault,) = faults(**fields)
    assert [word for word in words if word not in fault.message] == []


def test_all_faults_come_at_once():
    found = faults(jobs=[job(stage2_time=-1, release=-1), job(resources=["crane"])])
    assert [fault.path[1:3] for fault in found] == [
        (1, "id"),
        (0, "stage2_time"),
        (0, "release"),
        (1, "resources"),
    ]


MONDAY = datetime(2027, 3, 1, 8, tzinfo=UTC)
MORNINGS = {"start": MONDAY, "calendars": [Calendar("c", [Shift("06:00", "08:05")])]}


def calendar(*shifts, **fields):
    return {"start": MONDAY, "calendars": [Calendar("c", shifts, **fields)]}


def rule(machines=("M1",), **fields):
    return {"setup_rules": [SetupRule(machines, **fields)]}


@pytest.mark.parametrize(
    ("fields", "place", "words"),
    [
        (
            {"resources": [Resource("operator", 0)], "jobs": [job(resources=["operator"])]},
            "jobs/0/resources/0",
            "'operator', whose capacity is 0",
        ),
        (rule(["M9"]), "setup_rules/0/machines/0", "unknown machine 'M9'"),
        (rule([]), "setup_rules/0/machines", "name at least one"),
        ({"setup_rules": [SetupRule(["M1"])] * 2}, "setup_rules/1/machines/0", "keep it in one rule"),
        (rule(resources=["crane"]), "setup_rules/0/resources/0", "unknown resource"),
        (rule(default=-1), "setup_rules/0/default", "from 0.001"),
        (rule(from_to={"a": {"b": math.nan}}), "setup_rules/0/from_to/a/b", "takes nan"),
        (rule(to={"": 1}), "setup_rules/0/to/", "1 to 200 characters"),
        ({"machines": [M1, Machine("M2", calendar="c")]}, "machines/1/calendar", "unknown calendar 'c'"),
        ({"zone": "Berlin"}, "zone", "Europe/Berlin"),
        ({"zone": "Europe"}, "zone", "IANA"),
        ({"zone": "/UTC"}, "zone", "IANA"),
        ({"start": datetime(2027, 3, 1)}, "start", "no offset"),
        (MORNINGS | {"start": None}, "start", "give start"),
        (MORNINGS | {"start": MONDAY.replace(year=9999)}, "start", "years 2 to"),
        (calendar(), "calendars/0/shifts", "add one"),
        (calendar(Shift("6am", "14:00")), "calendars/0/shifts/0/start", "00:00 to 24:00"),
        (calendar(Shift("06:00", "14:00:30")), "calendars/0/shifts/0/end", "00:00 to 24:00"),
        (calendar(Shift("06:00", "14:00", ["Monday"])), "calendars/0/shifts/0/days/0", "mon, tue"),
        (calendar(Shift("06:00", "14:00", units=-1)), "calendars/0/shifts/0/units", "from 0"),
        (calendar(Shift("06:00", "14:00"), holidays=["2027-03-26"]), "calendars/0/holidays/0", "date"),
        (calendar(*[Shift("06:00", "14:00")] * 101), "calendars/0/shifts", "at most 100"),
        ({"time_step": 0}, "time_step", "from 0.001"),
        ({"min_piece": -1}, "min_piece", "from 0"),
        ({"previous": Previous([], move_cost=-1)}, "previous/move_cost", "from 0"),
        ({"previous": Previous([Segment("A", 1, "M1", 5, 4)])}, "previous/segments/0/end", "after it starts"),
    ],
)
def test_a_bad_rule_calendar_or_plan_is_refused_with_the_way_out(fields, place, words):
    (fault,) = faults(**fields)
    assert "/".join(map(str, fault.path)) == place
    assert words in fault.message


def test_a_demand_that_one_machine_can_meet_or_that_is_over_is_no_fault():
    jobs = [job(demands={"operator": {"M1": 2}}), job("B", stage1_done=1, demands={"operator": 2})]
    assert len(Instance([M1, M2], jobs, [OPERATOR, Resource("hoist", 0)]).jobs) == 2


@pytest.mark.parametrize(
    "fields",
    [
        {"machines": [Machine("M1", calendar="c"), M2], **MORNINGS},
        {"resources": [Resource("operator", 1, calendar="c")], **MORNINGS},
        {"machines": [Machine("M1", [Window(11, 12)]), M2], "time_step": 4},
    ],
)
def test_a_running_job_that_meets_a_break_must_be_allowed_to_pause(fields):
    running = job(**RUNNING, resources=["operator"])
    (fault,) = faults(jobs=[running], **fields)
    assert (fault.path, "may_pause" in fault.message) == (("jobs", 0, "running_on"), True)
    Instance(
        **{"machines": [M1, M2], "resources": [OPERATOR], **fields}, jobs=[replace(running, may_pause=True)]
    )


def test_faults_stop_at_a_thousand_and_quote_little():
    found = faults(jobs=[job("x" * 10_000, stage1_times={f"X{number}": 1 for number in range(2000)})])
    assert (len(found), max(len(fault.message) for fault in found) < 300) == (1000, True)
