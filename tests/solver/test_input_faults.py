import math

import pytest

from solver import Instance, InvalidInputError, Job, Machine, Resource, Window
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
