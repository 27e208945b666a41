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
    Operation,
    Resource,
    SetupRule,
    Shift,
    Utilization,
    Window,
    solve,
    what_if,
)
from solver.check.violations import find_violations
from solver.scenarios.additions import with_one_more
from solver.scenarios.identical import without_identical_machines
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


def test_a_copy_has_all_that_its_machine_has_but_its_downtime():
    line = Instance(
        [Machine("M", [Window(1, 2)], "red"), Machine("M (2)")],
        [Job("A", {"M": 5}, stage2_times={"stage2": 3}, demands={"crew": {"M": 2}})],
        [Resource("crew", 2)],
        setup_rules=[SetupRule(["M"], 4)],
    )
    more = with_one_more(line, "machine", "M")
    assert more.machines[-1] == replace(line.machines[0], id="M (3)", downtime=())
    assert (more.jobs[0].stage1_times["M (3)"], more.jobs[0].units_on("M (3)")) == (5, {"crew": 2})
    assert more.rule_by_machine["M (3)"].default == 4
    assert with_one_more(line, "tester", "stage2").jobs[0].stage2_times == {"stage2": 3, "stage2 (2)": 3}


def test_a_copy_joins_the_group_and_keeps_its_machines_own_entries():
    mill = Operation({"M (2)": 5, "M": 7}, demands={"crew": {"M (2)": 1, "M": 2}})
    line = Instance(
        [Machine("M", group="M (2)"), Machine("N", group="M (2)")],
        [Job("A", operations=[mill, Operation({"M (2)": 3}), Operation({"N": 1})])],
        [Resource("crew", 2)],
        setup_rules=[SetupRule(["M (2)"], 4), SetupRule(["M"], 6)],
    )
    for name, times, units, setup in [("M", [7, 3, None], 2, 6), ("N", [5, 3, 1], 1, 4)]:
        more = with_one_more(line, "machine", name)
        copy = more.machines[-1].id
        assert more.groups == {"M (2)": ["M", "N", copy]}
        assert [operation.times.get(copy) for operation in more.routings["A"]] == times
        assert (more.operation("A", 1).units_on(copy), more.rule_by_machine[copy].default) == (
            {"crew": units},
            setup,
        )


def test_machines_are_identical_only_within_a_group_and_in_all_that_a_copy_takes_over():
    machines = [Machine(name, group="G") for name in ("first", "slow", "manned", "ruled")]
    machines += [Machine("twin", family="red", group="G"), Machine("down", [Window(1, 2)], group="G")]
    machines += [Machine("other", group="H"), Machine("alone"), Machine("also alone")]
    times = {"G": 5, "twin": 5, "slow": 6, "H": 5, "alone": 5, "also alone": 5}
    job = Job("A", operations=[Operation(times, demands={"first": {"manned": 1}})])
    line = Instance(machines, [job], [Resource("first", 1)], setup_rules=[SetupRule(["ruled"], 1)])
    entries = [
        Utilization("first", "resource", 0, 0),
        *(Utilization(m.id, "machine", 0, 0) for m in machines),
    ]
    assert without_identical_machines(line, entries) == [
        entry for entry in entries if entry.id not in ("twin", "down")
    ]


def test_one_scenario_stands_for_a_work_centre():
    machines = [Machine("Saw"), Machine("Mill-1", group="Milling"), Machine("Mill-2", group="Milling")]
    routing = [Operation({"Saw": 1}), Operation({"Milling": 10}), Operation({"Saw": 1})]
    study = what_if(Instance(machines, [Job(name, operations=routing) for name in "ABC"]), time_limit=2)
    mill, saw = study.scenarios
    assert (mill.id[:4], saw.id, study.base.makespan, mill.makespan) == ("Mill", "Saw", 22, 14)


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


def test_what_holds_up_the_late_jobs_is_tried_before_what_is_busiest(monkeypatch):
    monkeypatch.setattr("solver.scenarios.trials._MOST_BOUNDED", 1)
    sawn = [Job(name, operations=[Operation({"Saw": 20})], due=20) for name in "AB"]
    line = Instance(
        [Machine("Mill"), Machine("Saw")], [*sawn, Job("C", operations=[Operation({"Mill": 60})])]
    )
    with with_fixed_work():
        (tried,) = what_if(line).scenarios
    assert (tried.id, tried.gain_percent) == ("Saw", 100)
