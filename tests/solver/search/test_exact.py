"""The CP-SAT model against the oracle: its plans are valid, and no plan beats what it proves."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from solver import Instance, InvalidInputError, Job, Machine, Resource, SetupRule, Window, solve
from solver.bounds.incumbent import Incumbent
from solver.bounds.lower_bounds import LowerBounds
from solver.exact.proof import Proof
from solver.model.budget import Budget
from solver.problem.publish import publish
from solver.search.first_plan import first_plan
from tests.solver.corners import FIELDS, ROUTING_FIELDS, corner_line, routing_line
from tests.solver.oracle import UndecidedError, find_plan
from tests.solver.variants import scaled

KINDS = (
    ("due", "setup_rules", "demands"),
    ("may_pause", "demands", "downtime", "running_on"),
    ("time_step", "min_piece", "setup_rules", "resources", "downtime"),
    ("calendars", "may_pause", "resources", "due"),
    ("stage2_times", "wait", "stage2_done", "running_on", "setup_rules"),
    ("time_step", "may_pause", "demands", "downtime", "due"),
)
ROUTING_FIELD_FOR = {"stage2_times": "after", "stage2_done": "done"}
MOST_WORK = 5e5  # a rare line of split work would take a minute


class Checking(Incumbent):
    """Checks every plan. One that keeps none cannot hide an unsound bound by capping it at the optimum."""

    def __init__(self, line, objective, keeps):
        first = first_plan(line, objective)
        super().__init__(LowerBounds(first.problem), first, lambda _: None)
        self.bounds.price(Budget())
        self._line, self._keeps = line, keeps

    def offer(self, plan):
        if plan.makespan <= self.problem.horizon and plan.makespan < float("inf"):
            publish(self._line, plan)
        return self._keeps and super().offer(plan)


def two_stages(seed):
    rng = random.Random(seed)
    line = corner_line(rng, 4, FIELDS - {"previous"}, required=KINDS[seed % len(KINDS)])
    if rng.random() < 0.5:
        line = replace(line, jobs=[replace(job, preemptive=False) for job in line.jobs])
    return line, line.objective(rng.choice([None, None, "makespan"]))


def routings(seed):
    rng = random.Random(seed)
    kind = [ROUTING_FIELD_FOR.get(field, field) for field in KINDS[seed % len(KINDS)]]
    line = routing_line(rng, 3, ROUTING_FIELDS - {"previous"}, required=kind)
    return line, line.objective(rng.choice([None, None, "makespan"]))


def check_model(seed, draw):
    """Returns what became of the line."""
    try:
        line, objective = draw(seed)
        best = Checking(line, objective, keeps=seed // len(KINDS) % 3 > 0)
    except InvalidInputError:
        return "cannot run"
    with (budget := Budget()).phase(MOST_WORK):
        Proof(best).run(budget)
    makespan, tardiness = best.plan.makespan, best.plan.tardiness
    try:
        assert find_plan(line, best.bound.value) is None, seed
        if best.tardiness_bound:
            assert find_plan(line, makespan + 6, best.tardiness_bound) is None, seed
        if best.settled and objective == "tardiness":
            assert find_plan(line, makespan, tardiness + 0.01) is None, seed
        elif best.settled and tardiness:
            assert find_plan(line, makespan + 0.01, tardiness) is None, seed
    except UndecidedError:
        return "undecided"
    return "proved" if best.done else "open"


@pytest.mark.parametrize(("draw", "lines", "proved"), [(two_stages, 72, 45), (routings, 36, 22)])
def test_no_plan_beats_the_model(draw, lines, proved):
    outcomes = Counter(check_model(seed, draw) for seed in range(lines))
    assert outcomes["proved"] >= proved, outcomes


def test_sharing_the_units_that_are_left_can_end_between_whole_times():
    """Three jobs of length 1 take turns on two units and end at 1.5."""
    machines = [Machine(name) for name in "ABC"]
    jobs = [Job(name, {name: 1}, 0, ["crew"], preemptive=False, may_pause=True) for name in "ABC"]
    result = solve(Instance(machines, jobs, [Resource("crew", 3, [Window(0, 10, 1)])]))
    assert result.lower_bound == pytest.approx(1.5)


def test_a_split_job_can_bridge_two_families_twice():
    """Only by way of grey are the changes free, so grey runs between each two of the others."""
    jobs = [Job(name, {"M": 2}, 0, preemptive=False) for name in ("red", "white", "black")]
    ways = {name: {"grey": 0} for name in ("red", "white", "black")}
    rule = SetupRule(["M"], default=9, from_to={**ways, "grey": dict.fromkeys(ways, 0)})
    line = Instance([Machine("M")], [*jobs, Job("grey", {"M": 2}, 0)], setup_rules=[rule])
    assert solve(line).lower_bound == 8
    result = solve(replace(line, time_step=1))
    assert (result.makespan, result.lower_bound) == (8, 8)


def test_the_least_tardiness_may_take_far_longer_than_the_first_plan():
    """The rush job goes first, and the long one then fits only after the second break."""
    machine = Machine("M", [Window(11, 20), Window(25, 200)])
    jobs = [
        Job("long", {"M": 10}, 0, preemptive=False),
        Job("rush", {"M": 1}, 0, release=4, due=5, preemptive=False),
    ]
    result = solve(Instance([machine], jobs))
    assert (result.tardiness.total, result.makespan, result.lower_bound) == (0, 210, 11)
    assert result.stopped_by == "optimal"


def test_seven_jobs_that_can_each_be_split_once_are_proved():
    """Six steps of work for each of two machines would do for jobs of 1.7, but each takes two whole steps."""
    jobs = [Job(f"J{number}", {"A": 1.7, "B": 1.7}, 0) for number in range(7)]
    best = Checking(Instance([Machine("A"), Machine("B")], jobs, time_step=1), "makespan", keeps=True)
    Proof(best).run(Budget())
    assert (best.plan.makespan, best.bound.value) == (7, 7)


@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
@pytest.mark.parametrize(
    ("weight", "first_due", "unit"), [(1e-15, 3, 1), (1e-305, 3, 1), (5e-324, 3, 1), (1, -1e13, 0.002)]
)
def test_extreme_weights_and_due_dates_stay_within_cp_sats_integers(weight, first_due, unit, objective):
    """Roots share no divisor, which makes the unit of the tardiness as small as it gets.

    All plans tie in the tardiness, within its tolerance, so the shortest is the best.
    """
    rows = [(9, 7, 2), (6, 8, 3), (7, 7, 1), (5, 3, 3), (4, 6, 2)]
    jobs = [Job(f"J{n}", {"A": a, "B": b}, test, preemptive=False) for n, (a, b, test) in enumerate(rows)]
    line = Instance([Machine("A"), Machine("B")], jobs)
    extreme = [
        replace(job, due=(5 + n**0.5) * unit if n else first_due, weight=weight * (1 + n) ** 0.3)
        for n, job in enumerate(scaled(line, unit).jobs)
    ]
    best = Checking(replace(line, jobs=extreme), objective, keeps=True)
    Proof(best).run(Budget())
    assert best.done
    assert find_plan(line, best.plan.makespan / unit) is None
