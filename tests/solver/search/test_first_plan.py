from datetime import UTC, datetime

import pytest

from solver import Calendar, InvalidInputError, Machine, Resource, SetupRule, Shift, solve
from tests.solver.instances import one_machine

DAY = 1440
ON_SHIFTS = {
    "start": datetime(2027, 3, 1, 6, tzinfo=UTC),
    "calendars": [Calendar("early", [Shift("06:00", "14:00")]), Calendar("late", [Shift("14:00", "22:00")])],
    "machines": [Machine("M1", calendar="early")],
}
LATE_CREW = [Resource("crew", 1, calendar="late")]


@pytest.mark.parametrize("algorithm", ["auto", "A5"])
@pytest.mark.parametrize(
    ("job", "line", "words"),
    [
        ((500, 1, {"preemptive": False}), {}, "needs 500 in one piece.*set may_pause"),
        (
            (5, 1, {"resources": ["crew"]}),
            {"resources": LATE_CREW},
            "can never run.*'crew'.*shifts in common",
        ),
        ((5, 1, {"release": 2000 * DAY}), {}, "released after the five years"),
        (
            (5, 1),
            {
                "machines": [Machine("M1", calendar="early", family="other")],
                "resources": LATE_CREW,
                "setup_rules": [SetupRule(["M1"], 10, resources=["crew"])],
            },
            "finds no place.*'crew'",
        ),
    ],
)
def test_a_job_that_can_never_run_is_refused_with_the_way_out(job, line, words, algorithm):
    with pytest.raises(InvalidInputError, match=f"Job 'A' .*{words}"):
        solve(one_machine(job, **ON_SHIFTS | line), algorithm)


def test_calendars_reach_as_far_as_the_plan_does():
    result = solve(one_machine((100 * 480, 0, {"preemptive": False, "may_pause": True}), **ON_SHIFTS))
    assert (result.makespan, result.status, result.schedule.pauses) == (99 * DAY + 480, "optimal", 99)
