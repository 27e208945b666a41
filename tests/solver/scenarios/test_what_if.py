import random
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from solver import (
    Calendar,
    Instance,
    InvalidInputError,
    Job,
    Machine,
    Resource,
    SetupRule,
    Shift,
    Window,
    solve,
    what_if,
)
from solver.check.violations import find_violations
from solver.scenarios.additions import with_one_more
from tests.solver.corners import corner_line
from tests.solver.scenarios.fixed_work import with_fixed_work

SHORT_OF_HANDS = Instance(
    [Machine("M1"), Machine("M2")],
    [Job(name, {"M1": 380, "M2": 380}, 0, ["operator"]) for name in "AB"],
    [Resource("operator", 1)],
)


def test_the_addition_that_helps_comes_first_in_a_planners_words():
    with with_fixed_work():
        study = what_if(SHORT_OF_HANDS)
    best, *others = study.scenarios
    assert (study.base.makespan, best.makespan, best.gain_percent, best.gain_at_most_percent) == (
        760,
        380,
        50,
        50,
    )
    assert best.message == "One more operator ends the plan 6 h 20 min sooner (50%)."
    assert {(each.id, each.gain_at_most_percent) for each in others} == {("M1", 0), ("M2", 0), ("stage2", 0)}
    assert others[0].message == "Another machine like M1 cannot end the plan sooner."


@pytest.mark.parametrize(
    ("due", "gain", "words"),
    [
        (400, 100, "cuts the weighted lateness by 6 h (100%), with 0 late jobs instead of 1."),
        (800, 0, "ends the plan 6 h 20 min sooner (50%); nothing is late anyway."),
    ],
)
def test_with_due_dates_the_gain_is_on_the_lateness(due, gain, words):
    line = replace(SHORT_OF_HANDS, jobs=[replace(job, due=due) for job in SHORT_OF_HANDS.jobs])
    with with_fixed_work():
        best = what_if(line).scenarios[0]
    assert (best.gain_percent, best.tardiness.total, best.message) == (gain, 0, f"One more operator {words}")


def test_a_copy_has_all_that_its_machine_has():
    line = Instance(
        [Machine("M", [Window(1, 2)], "red"), Machine("M (2)")],
        [Job("A", {"M": 5}, stage2_times={"stage2": 3}, demands={"crew": {"M": 2}})],
        [Resource("crew", 2)],
        setup_rules=[SetupRule(["M"], 4)],
    )
    more = with_one_more(line, "machine", "M")
    assert more.machines[-1] == replace(line.machines[0], id="M (3)")
    assert (more.jobs[0].stage1_times["M (3)"], more.jobs[0].units_on("M (3)")) == (5, {"crew": 2})
    assert more.rule_by_machine["M (3)"].default == 4
    assert with_one_more(line, "tester", "stage2").jobs[0].stage2_times == {"stage2": 3, "stage2 (2)": 3}


def test_one_more_unit_joins_the_best_staffed_shift_and_no_other_resource():
    shifts = [Shift("00:00", "08:00", units=3), Shift("08:00", "24:00", units=2)]
    crews = [Resource(name, 5, calendar="c") for name in ("crew", "other")]
    start = datetime(2027, 3, 1, tzinfo=UTC)
    line = Instance([], [], crews, calendars=[Calendar("c", shifts)], start=start, time_unit="hour")
    more = with_one_more(line, "resource", "crew")
    present = [[each.capacity - w.units for w in more.absences(each, 24)] for each in more.resources]
    assert present == [[4, 2], [3, 2]]


def test_no_more_than_twenty_are_listed():
    machines = [Machine(f"M{number}") for number in range(25)]
    assert len(what_if(Instance(machines, [Job("A", {"M0": 1}, 1)])).scenarios) == 20


@pytest.mark.parametrize("seed", range(10))
def test_every_figure_is_that_of_a_valid_plan_and_within_its_bound(seed):
    rng = random.Random(seed)
    while True:
        try:
            solve(line := corner_line(rng, 5), "A1")
            break
        except InvalidInputError:
            continue
    study = what_if(line, time_limit=0.15)
    assert find_violations(line, study.base.schedule.segments, study.base.schedule.setups) == []
    gains = [scenario.gain_percent for scenario in study.scenarios]
    assert gains == sorted(gains, reverse=True)
    for scenario in study.scenarios:
        plan = scenario.schedule
        assert find_violations(plan.instance, plan.segments, plan.setups) == []
        assert 0 <= scenario.gain_percent <= scenario.gain_at_most_percent <= 100
