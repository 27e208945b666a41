"""The bounds on both aims for lines with set-ups, demands, waits and due dates, against the oracle."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver import Instance, InvalidInputError, Job, Machine, Resource, SetupRule, solve
from solver.bounds.due_matching import matched_tardiness, tardiness_alone
from solver.bounds.jackson import jackson_bound
from solver.bounds.lagrangian import LagrangianBound
from solver.bounds.lower_bounds import LowerBounds
from solver.model.budget import Budget
from solver.search.first_plan import first_plan
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.recognising import two_stage_view
from tests.solver.corners import FIELDS, ROUTING_FIELDS, corner_line, routing_line
from tests.solver.oracle import UndecidedError, find_plan

KINDS = (
    ("setup_rules", "family"),
    ("demands", "setup_rules"),
    ("stage2_times", "wait"),
    ("weight", "downtime"),
)
ROUTING_KINDS = (
    ("setup_rules", "family"),
    ("demands", "setup_rules"),
    ("after", "wait"),
    ("weight", "downtime"),
)


def two_stages(rng, kind):
    return corner_line(rng, 4, FIELDS - {"previous"}, required=("due", *KINDS[kind]))


def routings(rng, kind):
    required = ("due", *ROUTING_KINDS[kind])
    return routing_line(rng, 4, ROUTING_FIELDS - {"previous"}, required=required, fewest_jobs=3)


def check_bounds(seed, draw):
    """Returns which of the bounds said more than each job does alone."""
    rng = random.Random(seed)
    line = draw(rng, seed % len(KINDS))
    try:
        first = first_plan(line, "tardiness")
    except InvalidInputError:
        return []
    problem, budget, bounds = first.problem, Budget(), LowerBounds(first.problem)
    bounds.price(budget)
    if view := two_stage_view(problem):
        relaxation = Relaxation(view, bounds.note)
        relaxation.solve(budget)
        relaxation.sharpen(np.inf, budget)
    bounds.round_up()
    workloads, ends = [*bounds.workloads], bounds.ends
    for workload in bounds.workloads:
        workloads.append(replace(workload))
        vars(workloads[-1])["prices"] = np.array([rng.random() ** 3 for _ in workload.prices]) + 1e-9
    priced = max((jackson_bound(problem, workload).value for workload in workloads), default=0)
    matched, lagrangian = max(bounds.tardiness, matched_tardiness(problem, ends, workloads)), 0
    if first.tardiness:
        prices = LagrangianBound(problem, ends, bounds.workloads, first.makespan)
        prices.improve(np.inf, budget)
        lagrangian = prices.bound
    try:
        assert find_plan(line, max(priced, bounds.makespan.value), effort=0.1) is None, seed
        if late := max(matched, lagrangian):
            assert find_plan(line, first.makespan + 4, late, effort=0.1) is None, seed
    except UndecidedError:
        return ["undecided"]
    alone = tardiness_alone(problem, ends)
    gains = {"priced": priced - ends.max(), "matched": matched - alone, "lagrangian": lagrangian - matched}
    return [name for name, gain in gains.items() if gain > 0.01]


@pytest.mark.parametrize(("draw", "seeds"), [(two_stages, range(54)), (routings, range(100, 136))])
def test_no_plan_beats_a_bound(draw, seeds, monkeypatch):
    monkeypatch.setattr("solver.bounds.lagrangian._STEPS", 60)  # enough for four jobs
    raised = Counter(name for seed in seeds for name in check_bounds(seed, draw))
    assert min(raised[name] for name in ("priced", "matched", "lagrangian")) >= 5, raised
    assert raised["undecided"] <= 8, raised


def jobs_of(count, **fields):
    return [Job(f"J{number}", {"A": 10, "B": 10}, 0, preemptive=False, **fields) for number in range(count)]


def test_each_family_is_set_up_once_but_for_the_first_on_each_machine():
    jobs = [replace(job, family=f"F{number % 6}") for number, job in enumerate(jobs_of(24))]
    rule = SetupRule(["A", "B"], default=60, same_family=1)
    result = solve(Instance([Machine("A"), Machine("B")], jobs, setup_rules=[rule]), "A1")
    assert (result.lower_bound, result.bottleneck.kind) == (120 + 2 * 60 + 9, "setups")


def test_one_setter_does_all_the_set_ups():
    rule = SetupRule(["A", "B"], default=30, resources=["setter"])
    line = Instance(
        [Machine("A", family="x"), Machine("B", family="x")],
        jobs_of(20),
        [Resource("setter", 1)],
        setup_rules=[rule],
    )
    assert 600 <= solve(line, "A1").lower_bound <= 610


def test_two_demands_for_more_than_half_never_overlap():
    line = Instance([Machine("A"), Machine("B")], jobs_of(20, demands={"crew": 2}), [Resource("crew", 3)])
    result = solve(line, "A1")
    assert (result.lower_bound, result.bottleneck.id) == (200, "crew")


def test_testers_that_differ_share_the_work_by_their_speeds():
    jobs = [Job(f"J{n}", {"A": 1}, None, stage2_times={"T": 10, "U": 30}, wait=5) for n in range(20)]
    line = Instance([Machine("A")], jobs, stage2_machines=[Machine("T"), Machine("U")])
    assert solve(line, "A1").lower_bound == pytest.approx(1 + 5 + 150, rel=1e-3)


def test_the_lagrangian_bound_comes_near_the_least_tardiness():
    """With all jobs due at once, the order of most weight for the time is the best."""
    rng = random.Random(0)
    work = sorted(
        ((rng.randint(1, 50), rng.randint(1, 9)) for _ in range(30)), key=lambda job: job[0] / job[1]
    )
    least = np.cumsum([time for time, _ in work]) @ [weight for _, weight in work]
    jobs = [Job(f"J{n}", {"A": time}, 0, due=0, weight=weight) for n, (time, weight) in enumerate(work)]
    first = first_plan(Instance([Machine("A")], jobs), "tardiness")
    bounds = LowerBounds(first.problem)
    bounds.price(Budget())
    prices = LagrangianBound(first.problem, bounds.ends, bounds.workloads, first.makespan)
    prices.improve(least, Budget())
    assert 0.98 * least <= prices.bound <= least
