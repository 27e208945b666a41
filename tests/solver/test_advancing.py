import random
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from solver import (
    Instance,
    InvalidInputError,
    Job,
    Machine,
    Previous,
    Schedule,
    Segment,
    SetupLeft,
    SetupRule,
    Window,
    advance,
    solve,
)
from solver.check.violations import find_violations
from solver.model.layout import Layout
from tests.solver.corners import corner_line

LINE = Instance(
    machines=[Machine("M", [Window(14, 16)], family="red")],
    stage2_machines=[Machine("T")],
    setup_rules=[SetupRule(["M"], default=2)],
    jobs=[
        Job("A", {"M": 4}, 4, family="red", wait=3, due=9),
        Job("B", {"M": 10}, 1, family="blue", release=7, preemptive=False, may_pause=True),
    ],
)
ROWS = [("A", 1, "M", 0, 4), ("A", 2, "T", 7, 11), ("B", 1, "M", 8, 14), ("B", 1, "M", 16, 20)]
PLAN = [Segment(*row) for row in [*ROWS, ("B", 2, "T", 20, 21)]]
SETUPS = [Segment("B", 1, "M", 4, 6)]


def at(time, line=LINE):
    return advance(line, PLAN, time, setups=SETUPS)


@pytest.mark.parametrize(
    ("time", "name", "changes"),
    [
        (1, "A", {"stage1_done": 0.25, "due": 8}),
        (1, "B", {"release": 6}),
        (5, "A", {"stage1_done": 1, "release": 2, "due": 4}),
        (10, "A", {"stage1_done": 1, "stage2_done": 0.75, "running_on": "T", "due": -1}),
        (8, "B", {"release": 0}),
        (15, "B", {"stage1_done": 0.6, "running_on": "M", "release": 0}),
        (20, "B", {"stage1_done": 1, "release": 0}),
    ],
)
def test_a_job_is_where_the_plan_has_it(time, name, changes):
    assert at(time).job_by_id[name] == replace(LINE.job_by_id[name], **changes)


def test_what_is_over_is_gone():
    assert [job.id for job in at(11).jobs] == ["B"]
    assert [at(time).machines[0].downtime for time in (11, 15, 16)] == [(Window(3, 5),), (Window(0, 1),), ()]
    assert at(11).previous == Previous(tuple(PLAN[2:]), (), 11)
    assert at(21).jobs == ()


def test_a_set_up_counts_as_far_as_it_has_come():
    machines = [at(time).machines[0] for time in (4, 5, 6, 30)]
    assert [machine.family for machine in machines] == ["red", "blue", "blue", "blue"]
    assert [machine.setup_left for machine in machines] == [
        None,
        SetupLeft("B", 1, 1),
        SetupLeft("B", 1, 0),
        None,
    ]


def test_the_start_moves_by_elapsed_time_and_to_a_whole_step():
    start = datetime(2027, 3, 28, 1, tzinfo=ZoneInfo("Europe/Berlin"))
    later = at(1.2, replace(LINE, start=start, time_unit="hour", time_step=1))
    assert (later.start.isoformat(), later.previous.elapsed) == ("2027-03-28T04:00:00+02:00", 2)


def test_the_freeze_and_the_cost_of_moving_stay():
    later = at(1, replace(LINE, previous=Previous([], freeze=30, move_cost=7)))
    assert (later.previous.freeze, later.previous.move_cost) == (30, 7)


def test_a_job_that_could_be_split_is_spared_a_set_up_for_its_own_family():
    line = Instance([Machine("M")], [Job("A", {"M": 4}, 0)], setup_rules=[SetupRule(["M"], same_family=3)])
    assert solve(advance(line, PLAN[:1], 1)).makespan == 3


@pytest.mark.parametrize(
    ("segments", "time", "path"), [(PLAN[1:], 1, ("segments",)), (PLAN, -1, ("elapsed",))]
)
def test_an_invalid_plan_or_time_is_refused(segments, time, path):
    with pytest.raises(InvalidInputError) as caught:
        advance(LINE, segments, time, setups=SETUPS)
    assert {fault.path for fault in caught.value.faults} == {path}


def random_plan(rng):
    while True:
        line = corner_line(rng, 6, most_machines=3, longest=7)
        if line.time_step and rng.random() < 0.5:
            line = replace(
                line, time_step=rng.choice([0.1, 0.3, 3]), jobs=[j for j in line.jobs if not j.running_on]
            )
        try:
            return solve(line, rng.choice(["A1", "A5"])).schedule
        except InvalidInputError:
            continue


def starts_again(plan, now):
    """Whether the exception in docs/replanning.md applies."""
    line, layout = plan.instance, Layout(plan.instance, plan.segments, plan.setups)
    stays = map(layout.stays, layout.of_operation.values())
    return line.min_piece and any(s[0].start < now < s[-1].end for own in stays for s in own[:-1])


@pytest.mark.parametrize("seed", range(30))
def test_planning_again_is_never_worse_than_what_was_left(seed):
    rng = random.Random(seed)
    plan = random_plan(rng)
    edges = [time for piece in (*plan.segments, *plan.setups) for time in piece[3:]] or [0]
    for time in (rng.choice(edges), rng.uniform(0, plan.makespan), rng.uniform(0, plan.makespan / 2)):
        later = advance(plan.instance, plan.segments, time, setups=plan.setups)
        now, left = later.previous.elapsed, Schedule(later, later.remains.segments, later.remains.setups)
        ends = {job.id: pytest.approx(job.end - now) for job in plan.jobs if job.end > now + 1e-6}
        assert {job.id: job.end for job in left.jobs} == ends
        assert left.late_by == pytest.approx({name: plan.late_by[name] for name in left.late_by})
        violations = find_violations(later, left.segments, left.setups)
        if violations and starts_again(plan, now):
            assert {each.kind for each in violations} <= {"short_piece"}
            continue
        assert violations == []
        result = solve(later, time_limit=0.01)
        aim = left.total_tardiness if result.objective == "tardiness" else left.makespan
        assert result.aims[0] <= aim + 1e-5
