"""Plans that a planner accepts: pins, late set-ups, ties and the price of a split."""

import random
from dataclasses import replace

import pytest

from solver import Machine, Pin, Previous, Segment, SetupRule, solve, validate
from solver.model.layout import Layout
from tests.solver.corners import routing_line
from tests.solver.instances import after_polls
from tests.solver.routed import on, routed, routed_line


def starts_of(schedule):
    return {segment[:2]: segment.start for segment in reversed(schedule.segments)}


def shop(seed, jobs=12):
    sizes = {"fewest_operations": 2 * jobs, "most_operations": 4 * jobs, "most_centres": 4, "longest": 9}
    fields = {"release", "due", "wait", "family", "resources", "downtime", "after"}
    return routing_line(random.Random(seed), jobs, fields, required=["family"], fewest_jobs=jobs, **sizes)


@pytest.mark.parametrize("seed", range(3))
def test_pins_taken_from_a_valid_plan_are_kept(seed):
    line = shop(seed)
    firsts = {segment[:2]: segment for segment in reversed(solve(line, "A1").schedule.segments)}
    pins = {s[:2]: Pin(s.machine, s.start) for s in random.Random(seed).sample(sorted(firsts.values()), 4)}
    jobs = [
        replace(
            job, operations=[replace(o, pin=pins.get((job.id, at))) for at, o in enumerate(job.operations, 1)]
        )
        for job in line.jobs
    ]
    result = solve(replace(line, jobs=jobs), should_stop=after_polls(120))
    assert {key: starts_of(result.schedule)[key] for key in pins} == {key: pins[key].start for key in pins}


def test_a_pin_ranks_ahead_of_the_aims_and_the_bounds_are_over_all_plans():
    result = solve(routed_line(routed("A", on("M1", 10), due=10), routed("B", on("M1", 1, pin=Pin("M1", 5)))))
    assert starts_of(result.schedule) == {("B", 1): 5, ("A", 1): 6}
    assert (result.tardiness.total, result.tardiness.lower_bound, result.warnings) == (6, 0, ())


def test_of_two_pins_that_clash_one_starts_as_soon_as_it_can():
    jobs = [routed(name, on("M1", time, pin=Pin("M1", 5))) for name, time in [("A", 10), ("B", 2)]]
    result = solve(routed_line(*jobs))
    assert (result.pin_delay, [(w.kind, w.jobs) for w in result.warnings]) == (2, [("pin_missed", ("A",))])


def test_a_plan_before_its_pin_is_invalid():
    verdict = validate(routed_line(routed("A", on("M1", 1, pin=Pin("M1", 5)))), [Segment("A", 1, "M1", 4, 5)])
    assert [each.kind for each in verdict.violations] == ["off_pin"]


@pytest.mark.parametrize(("name", "start", "order"), [("C", 0, "CAB"), ("B", 10, "ABC"), ("A", 10, "BAC")])
def test_a_pin_overrules_the_freeze(name, start, order):
    old = [Segment(each, 1, "M1", 10 * at, 10 * at + 10) for at, each in enumerate("ABC")]
    jobs = [routed(each, on("M1", 10, pin=Pin("M1", start) if each == name else None)) for each in "ABC"]
    result = solve(routed_line(*jobs, previous=Previous(old, freeze=100)))
    assert ("".join(segment.job for segment in result.schedule.segments), result.warnings) == (order, ())


@pytest.mark.parametrize("algorithm", ["auto", "A1"])
@pytest.mark.parametrize("running_on", [None, "M1"])
def test_frozen_work_waits_for_a_job_behind_others_that_have_no_work(algorithm, running_on):
    line = routed_line(
        routed("A", on("M1", 10, running_on=running_on)),
        routed("checked", on("M1", 0), after=["A"]),
        routed("signed", on("M1", 0), after=["checked"]),
        routed("B", on("M2", 5), after=["signed"]),
        previous=Previous([Segment("A", 1, "M1", 0, 2), Segment("B", 1, "M2", 2, 7)], freeze=20),
    )
    result = solve(line, algorithm)
    assert (result.schedule.segments[-1], result.warnings) == (Segment("B", 1, "M2", 10, 15), ())


@pytest.mark.parametrize("seed", range(8))
def test_only_a_pause_parts_a_set_up_without_resources_from_its_work(seed):
    line = shop(seed)
    line = replace(
        line, setup_rules=[replace(rule, resources=(), same_family=1) for rule in line.setup_rules]
    )
    plan = solve(line, "A1").schedule
    layout = Layout(line, plan.segments, plan.setups)
    assert plan.setups
    for setup in plan.setups:
        following = min(piece.start for piece in layout.all_on[setup.machine] if piece.start > setup.start)
        assert layout.is_pause(setup.machine, (), setup.end, following)


def test_a_tie_goes_to_fewer_set_ups_and_then_to_the_urgent():
    jobs = [
        routed("heavy", on("M1", 5), family="blue", weight=50),
        routed("light", on("M1", 1), family="blue"),
        routed("red", on("M1", 9), family="red"),
        routed("long", on("M2", 100)),
    ]
    machines = [Machine("M1", family="red"), Machine("M2")]
    plan = solve(routed_line(*jobs, machines=machines, setup_rules=[SetupRule(["M1"], 2)])).schedule
    assert [segment.job for segment in plan.segments if segment.machine == "M1"] == ["red", "heavy", "light"]


@pytest.mark.parametrize(("move_cost", "makespan"), [(4, 20), (1, 15)])
def test_a_replan_splits_only_for_a_gain_of_the_move_cost(move_cost, makespan):
    rows = [("A", 1, "M1", 0, 10), ("B", 1, "M2", 0, 10), ("C", 1, "M1", 10, 20)]
    either = replace(on("M1", 10, preemptive=True), times={"M1": 10, "M2": 10})
    previous = Previous([Segment(*row) for row in rows], move_cost=2 * move_cost)
    assert (
        solve(routed_line(*(routed(name, either) for name in "ABC"), previous=previous, time_step=1)).makespan
        == makespan
    )


@pytest.mark.parametrize(
    ("freeze", "fields", "rest"),
    [
        (10, {}, ", behind frozen work that ends at minute 100. Move the pin, or shorten the freeze."),
        (None, {"running_on": "M1"}, ". Move the pin, or what stands in its way."),
    ],
)
def test_a_missed_pin_says_so_if_the_freeze_is_in_its_way(freeze, fields, rest):
    jobs = [routed("A", on("M1", 100, **fields)), routed("B", on("M1", 5, pin=Pin("M1", 30)))]
    previous = Previous([Segment("A", 1, "M1", 0, 100), Segment("B", 1, "M1", 100, 105)], freeze=freeze)
    (warning,) = solve(routed_line(*jobs, previous=previous)).warnings
    assert warning.message == f"Job 'B' starts stage 1 on 'M1' 1 h 10 min after its pin{rest}"
