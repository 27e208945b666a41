import random
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise

import pytest

from solver import (
    Calendar,
    InvalidInputError,
    Machine,
    NoPlanFoundError,
    Resource,
    SetupRule,
    Shift,
    Window,
    advance,
    solve,
)
from solver.exact import feasibility
from solver.problem.publish import publish
from solver.search.first_plan import first_plan
from tests.solver.corners import ROUTING_FIELDS, routing_line
from tests.solver.instances import one_machine
from tests.solver.oracle import UndecidedError, find_plan
from tests.solver.routed import on, routed, routed_line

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


def without_a_setter(free_changes):
    """Only the changes that take no time can be done."""
    from_to = {old: {new: 0 for own, new in free_changes if own == old} for old, _ in free_changes}
    return routed_line(
        *(routed(name, on("M", 1 + number)) for number, name in enumerate("ABCDEFG")),
        machines=[Machine("M", family="x")],
        resources=[Resource("setter", 0)],
        setup_rules=[SetupRule(["M"], 5, from_to=from_to, resources=["setter"])],
    )


@pytest.mark.parametrize("algorithm", ["auto", "A3"])
def test_a_plan_is_found_where_the_greedy_order_strands_a_job(algorithm):
    """A can go first at no cost, but nothing can follow it."""
    order = "GCEBFDA"
    line = without_a_setter([*pairwise("x" + order), "xA"])
    assert "".join(each.job for each in solve(line, algorithm).schedule.segments) == order


def test_a_line_is_called_impossible_only_with_a_proof(monkeypatch):
    line = without_a_setter([*pairwise("xABCDEF")])
    with pytest.raises(InvalidInputError, match=r"can never be done.*'setter'") as refusal:
        solve(line)
    assert not isinstance(refusal.value, NoPlanFoundError)
    monkeypatch.setattr(feasibility, "_MOST_OPERATIONS", 0)
    with pytest.raises(NoPlanFoundError, match="one may exist"):
        solve(line)


def two_running(first_break, second_break, times):
    machines = [Machine("M1", [Window(*first_break)]), Machine("M2", [Window(*second_break)])]
    jobs = [
        routed(f"on {name}", on(name, time, resources=["crew"], running_on=name))
        for name, time in zip(("M1", "M2"), times, strict=True)
    ]
    return routed_line(*jobs, machines=machines, resources=[Resource("crew", 1)])


@pytest.mark.parametrize("algorithm", ["auto", "A5"])
def test_two_running_jobs_take_turns_with_one_operator(algorithm):
    segments = solve(two_running((8, 16), (0, 8), (12, 8)), algorithm).schedule.segments
    assert [each[2:] for each in segments] == [("M1", 0, 8), ("M2", 8, 16), ("M1", 16, 20)]


def test_two_running_jobs_that_must_go_on_at_once_are_refused():
    with pytest.raises(InvalidInputError, match="more units than there are") as refusal:
        solve(two_running((8, 16), (0, 8), (12, 9)))
    assert not isinstance(refusal.value, NoPlanFoundError)


def rests_of_valid_plans(seed):
    rng = random.Random(seed)
    required = ("resources", "may_pause", rng.choice(["downtime", "calendars"]))
    line, plans = (
        routing_line(rng, 5, ROUTING_FIELDS - {"previous", "after"}, required=required, fewest_jobs=4),
        [],
    )
    with suppress(InvalidInputError):
        plans.append(publish(line, first_plan(line, "makespan")))
    with suppress(UndecidedError):
        plans += filter(None, [find_plan(line, 14, effort=0.02)])
    for plan in plans:
        for share in (0.1, 0.25, 0.5):
            time = round(share * plan.makespan)
            yield advance(line, plan.segments, time, setups=plan.setups)


def test_what_is_left_of_a_valid_plan_can_be_planned_again():
    rests = [rest for seed in range(25) for rest in rests_of_valid_plans(seed)]
    for rest in rests:
        publish(rest, first_plan(rest, "makespan"))
    running = [sum(bool(each.running_on) for own in rest.routings.values() for each in own) for rest in rests]
    assert sum(count > 1 for count in running) >= 5


def test_a_plan_that_must_have_too_many_segments_is_refused_before_it_is_built(monkeypatch):
    """Each job needs 1,001 shifts of ten minutes."""
    monkeypatch.setattr("solver.search.first_plan.Construction", None)
    line = routed_line(
        *(routed(f"J{n}", on(f"M{n}", 10_010)) for n in range(500)),
        machines=[Machine(f"M{n}", calendar="brief") for n in range(500)],
        calendars=[Calendar("brief", [Shift("06:00", "06:10")])],
        start=ON_SHIFTS["start"],
    )
    with pytest.raises(InvalidInputError, match=r"500,500 segments or more.*at most 500,000"):
        first_plan(line, "makespan")
