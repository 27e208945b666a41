"""`auto` on lines that are too large for its exact methods to cover for the others."""

import random
from dataclasses import replace

import pytest

from solver import Instance, Job, Machine, Previous, Resource, SetupRule, Window, compare, generate, solve
from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.problem.publish import publish
from solver.search import auto
from solver.search.first_plan import first_plan
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.plan import Plan
from solver.two_stage.recognising import two_stage_view
from solver.two_stage.rules import apply_rule
from solver.two_stage.search.freezing import Frozen
from tests.solver.corners import FLOOR, corner_line, routing_line
from tests.solver.instances import M1, M2, one_machine, with_all_jobs


@pytest.fixture(autouse=True)
def _little_work(monkeypatch):
    monkeypatch.setattr(auto, "_SECOND", 5e4)


def ends(result):
    return {
        segment.job: segment.end for segment in sorted(result.schedule.segments, key=lambda each: each.end)
    }


def orders(count, seed=0):
    rng = random.Random(seed)
    line = with_all_jobs(generate(count, 3, low=60, high=240, seed=seed), preemptive=False)
    return replace(line, jobs=[replace(job, due=rng.randrange(40 * count)) for job in line.jobs])


@pytest.mark.parametrize("preemptive", [True, False])
def test_one_job_that_comes_late_is_no_reason_for_the_others_to_drift(preemptive):
    line = with_all_jobs(generate(30, 3, seed=4), preemptive=preemptive)
    late = replace(line.jobs[0], id="late", release=20_000)
    others = ends(solve(replace(line, jobs=[*line.jobs, late])))
    del others["late"]
    assert max(others.values()) <= 1.1 * solve(line).makespan


@pytest.mark.parametrize(("setup", "makespan", "interruptions"), [(5, 755, 1), (60, 800, 0)])
def test_a_job_is_split_only_where_that_pays_for_its_set_up(setup, makespan, interruptions):
    """Each machine would take 750 of the work. One family needs no set-up, but the last job is another."""
    jobs = [Job(f"J{n}", {"M1": 100, "M2": 100}, 0, family="red", preemptive=False) for n in range(14)]
    other = Job("white", {"M1": 100, "M2": 100}, 0)
    machines = [replace(machine, family="red") for machine in (M1, M2)]
    result = solve(Instance(machines, [*jobs, other], setup_rules=[SetupRule(["M1", "M2"], setup)]))
    assert result.makespan <= makespan + setup
    assert result.schedule.interruptions == interruptions


def test_a_late_release_does_not_keep_the_search_off_a_machine():
    """The LP's makespan then hangs on one job and one machine, whose price says nothing about the load."""
    rng = random.Random(3)
    sizes = [rng.randint(20, 60) for _ in range(30)]
    jobs = [
        Job(f"J{n}", {"M1": size, "M2": size}, 1, due=sum(sizes) / 2 + 15, preemptive=False)
        for n, size in enumerate(sizes)
    ]
    late = Job("late", {"M2": 500}, 1, release=5000, preemptive=False)
    assert solve(Instance([M1, M2], [*jobs, late])).tardiness.total == 0


def test_with_the_makespan_first_the_tardiness_is_sought_once_that_is_met():
    rng = random.Random(0)
    sizes = [rng.randint(1, 99) for _ in range(40)]
    rows = [(size, 0, {"due": sum(sizes[: at + 1]), "preemptive": False}) for at, size in enumerate(sizes)]
    result = solve(one_machine(*rng.sample(rows, 40)), objective="makespan")
    assert (result.makespan, result.tardiness.total) == (sum(sizes), 0)


def test_a_line_that_has_not_changed_gets_its_plan_back():
    line = orders(40)
    first = solve(line)
    again = solve(replace(line, previous=Previous(first.schedule.segments, move_cost=1000)), seed=1)
    assert (again.changes.count, again.tardiness.total) == (0, pytest.approx(first.tardiness.total, rel=0.02))


def test_after_a_breakdown_far_fewer_jobs_move_than_when_moving_is_free():
    line = orders(40)
    previous = Previous(solve(line).schedule.segments)
    broken = replace(line, machines=[Machine("M1", [Window(0, 200)]), *line.machines[1:]])
    steady, free = (solve(replace(broken, previous=replace(previous, move_cost=cost))) for cost in (300, 0))
    assert 3 * steady.changes.count <= free.changes.count


def test_frozen_jobs_stay_under_every_algorithm():
    line = orders(20)
    segments = solve(line, "A1").schedule.segments
    frozen = {each.job for each in segments if each.stage == 1 and each.start < 300}
    line = replace(line, previous=Previous(segments, freeze=300, move_cost=0))
    results = [solve(line), *compare(line).results]
    assert results[0].changes.count > 0
    assert all(not frozen & set(result.changes.jobs) for result in results)


@pytest.mark.parametrize("seed", range(5))
def test_jobs_flow_around_those_that_are_kept_on_a_line_with_no_downtime_of_its_own(seed):
    line = generate(20, 3, seed=seed)
    first = first_plan(line, "makespan")
    plan = Plan.of(two_stage_view(first.problem), first)
    frozen = Frozen(plan.problem, plan.stage1[::2], 0.0)
    relaxation = Relaxation(frozen.rest)
    relaxation.solve(Budget())
    rest = apply_rule(frozen.rest, relaxation.allocation, "A5", 0, Budget())
    assert publish(line, frozen.thaw(rest).whole()).makespan >= plan.stage1[::2][-1].end


def test_many_tools_on_equal_machines_are_shared_out_exactly():
    """Grötzsch's graph, with a tool for each edge: its fractional chromatic number is 29/10."""
    edges = [
        pair for n in range(5) for pair in [(n, (n + 1) % 5), (n, 5 + (n + 1) % 5), (n, 5 + (n - 1) % 5)]
    ]
    edges += [(5 + n, 10) for n in range(5)]
    machines = [Machine(f"M{n}") for n in range(8)]
    times = {machine.id: 1 for machine in machines}
    jobs = [Job(f"J{n}", times, 0, [str(edge) for edge in edges if n in edge]) for n in range(11)]
    result = solve(Instance(machines, jobs, [Resource(str(edge), 1) for edge in edges]))
    assert (result.makespan, result.status) == (pytest.approx(2.9), "optimal")


def two_stages(seed):
    """So long that fixing and optimising keeps a part."""
    rng, allowed = random.Random(seed), [{"release"}, FLOOR - {"running_on"}][seed % 2]
    return corner_line(rng, 50, allowed, required={"release"}, fewest_jobs=40, most_machines=4, longest=60)


def routings(seed):
    sizes = {"fewest_jobs": 14, "fewest_operations": 45, "most_operations": 80, "most_centres": 5}
    return routing_line(random.Random(seed), 20, **sizes, most_machines=3)


@pytest.mark.parametrize("draw", [two_stages, routings])
@pytest.mark.parametrize("seed", range(6))
def test_every_plan_that_a_method_offers_is_valid(seed, draw, monkeypatch):
    """Not only the last."""
    line, offer, offered = draw(seed), Incumbent.offer, []
    monkeypatch.setattr(Incumbent, "offer", lambda best, plan: offered.append(plan) or offer(best, plan))
    monkeypatch.setattr(Incumbent, "cutoff", property(lambda best: 2 * best.shortest))  # nothing is proved
    monkeypatch.setattr(Incumbent, "done", False)
    solve(line)
    kept = [plan for plan in offered if plan.fits and plan.keeps_frozen]
    assert len(kept) > 10
    assert draw is routings or len(kept) == len(offered)
    for plan in kept:
        publish(line, plan)
