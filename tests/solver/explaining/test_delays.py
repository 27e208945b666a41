"""The delays of random lines, against a reading of the rule that looks at one moment at a time."""

import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from solver import (
    Instance,
    InvalidInputError,
    Machine,
    Resource,
    Schedule,
    Segment,
    SetupRule,
    Window,
    explain,
    solve,
)
from solver.explaining.delays import time_spent
from tests.solver.corners import corner_line, routing_line
from tests.solver.routed import ON_DAYS, on, routed


def away(line, owner, time, until):
    capacity = getattr(owner, "capacity", 1)
    return sum(w.units or capacity for w in line.absences(owner, until) if w.start < time < w.end)


def kind_at(plan, job, time):
    """`down` stands for `closed` too."""
    line, ends = plan.instance, {each.id: each.end for each in plan.jobs}
    own = [each for each in plan.segments if each.job == job.id]
    if any(each.start < time < each.end for each in own):
        return "work"
    if time < line.round_up(job.release):
        return "release"
    if any(time < ends[other] for other in job.after):
        return "after"
    coming, past = next(each for each in own if each.start > time), [each for each in own if each.end < time]
    wait = past and past[-1].stage != coming.stage and line.operation(job.id, past[-1].stage).wait
    if wait and time < past[-1].end + line.round_up(wait):
        return "wait"
    setups = [each for each in plan.setups if each[:3] == coming[:3] and time < each.end < coming.end]
    needs = dict.fromkeys(line.setup_resources(coming.machine) if setups else (), 1)
    needs |= line.operation(job.id, coming.stage).units_on(coming.machine)
    there = {r.id: r.capacity - away(line, r, time, plan.makespan) for r in line.resources if r.id in needs}
    machine = next(each for each in line.all_machines if each.id == coming.machine)
    if away(line, machine, time, plan.makespan) or any(there[name] < needs[name] for name in needs):
        return "down"
    if setups and setups[0].start < time:
        return "setup"
    work, other_setups = (
        [p for p in pieces if p.start < time < p.end] for pieces in (plan.segments, plan.setups)
    )
    if any(piece.machine == coming.machine for piece in work + other_setups):
        return "machine"
    used = Counter(name for piece in other_setups for name in line.setup_resources(piece.machine))
    for piece in work:
        used.update(line.operation(piece.job, piece.stage).units_on(piece.machine))
    return "resource" if any(there[name] - used[name] < needs[name] for name in needs) else "held"


def moments(plan):
    line = plan.instance
    times = {0, *(time for piece in plan.segments + plan.setups for time in piece[3:])}
    times |= {line.round_up(job.release) for job in line.jobs}
    times |= {s.end + line.round_up(line.operation(s.job, s.stage).wait) for s in plan.segments}
    for owner in (*line.all_machines, *line.resources):
        times |= {time for w in line.absences(owner, plan.makespan) for time in (w.start, w.end)}
    return [(start, end) for start, end in pairwise(sorted(times)) if end - start > 1e-7]


@pytest.mark.parametrize("draw", [routing_line, corner_line])
def test_each_moment_goes_to_the_first_kind_that_applies(draw):
    rng, seen = random.Random(1), set()
    for _ in range(40):
        line = draw(rng, 4, required=rng.choice([(), ("resources",)]))
        line = replace(line, jobs=[replace(job, due=rng.choice([-1, 1, 4])) for job in line.jobs])
        try:
            result, other = solve(line, "A1"), solve(line, "A4")
        except InvalidInputError:
            continue
        plan, explained = result.schedule, explain(result)
        assert len(explained) == plan.late_jobs
        for summary, rival in zip(plan.jobs, other.schedule.jobs, strict=True):
            if why := explained.get(summary.id):
                expected, found = Counter(), Counter()
                for start, end in moments(plan):
                    if end <= summary.end + 1e-7:
                        expected[kind_at(plan, line.job_by_id[summary.id], (start + end) / 2)] += end - start
                for kind, _, time in why.delays:
                    found["down" if kind == "closed" else kind] += time
                assert found == pytest.approx(expected, abs=1e-5)
                assert why.earliest_end <= min(summary.end, rival.end) + 1e-6
                assert why.why_late.startswith(summary.id)
                assert "None" not in why.why_late
                seen |= found.keys()
    assert seen >= {"work", "release", "wait", "down", "setup", "machine", "resource"}


def spent(line, segments, setups=()):
    plan = Schedule(line, *(tuple(Segment("A", 1, "M", *span) for span in own) for own in (segments, setups)))
    return {reason[:2]: time for reason, time in time_spent(plan, ["A"])["A"]}


def test_of_several_that_are_away_the_one_that_left_first_is_named():
    job = routed("A", on("M", 540, resources=["op"]))
    machine = Machine("M", [Window(600, 1500)])
    line = Instance([machine], [job], [Resource("op", 1, calendar="day")], **ON_DAYS)
    assert spent(line, [(0, 480), (1500, 1560)]) == {
        ("closed", "op"): 960,
        ("work", "M"): 540,
        ("down", "M"): 60,
    }


def test_a_machine_that_broke_down_in_its_shift_stays_down_over_night():
    line = Instance([Machine("M", [Window(0, 1500)], calendar="day")], [routed("A", on("M", 5))], **ON_DAYS)
    assert spent(line, [(1510, 1515)]) == {("down", "M"): 1500, ("held", None): 10, ("work", "M"): 5}


def test_a_job_lacks_the_setter_only_until_its_set_up_is_over():
    setter = Resource("setter", 1, [Window(0, 20), Window(30, 99)])
    rules = [SetupRule(["M"], 10, resources=["setter"])]
    line = Instance([Machine("M", family="x")], [routed("A", on("M", 5))], [setter], setup_rules=rules)
    assert spent(line, [(33, 38)], [(20, 30)]) == {
        ("down", "setter"): 20,
        ("setup", "M"): 10,
        ("work", "M"): 5,
        ("held", None): 3,
    }
