"""The tuned charges for set-ups, on lines where most of the time is set-ups and every order can be tried."""

import random
from itertools import combinations_with_replacement, pairwise, permutations
from math import inf

import pytest

from solver import Instance, Job, Machine, Operation, SetupRule, solve
from solver.bounds.lower_bounds import LowerBounds
from solver.bounds.setup_bound import SetupBound, centres_with_setups
from solver.model.budget import Budget
from solver.search.first_plan import first_plan
from tests.solver.bounds.uncapped import uncapped_bounds, uncapped_tardiness


def changeover_line(rng):
    names = [f"F{number}" for number in range(rng.randint(2, 5))]
    machines = [Machine(f"M{n}", family=rng.choice([None, *names])) for n in range(rng.randint(1, 3))]
    latest = rng.choice([0, 0, 20])
    jobs = [
        Job(
            f"J{number}",
            operations=[Operation({each.id: rng.randint(1, 9) for each in machines})],
            family=rng.choice(names),
            release=rng.randint(latest // 4, latest),
            due=rng.randint(0, 25),
            weight=rng.randint(1, 3),
        )
        for number in range(5)
    ]
    rules = [
        SetupRule(
            [each.id],
            same_family=rng.choice([0, 0, 4]),
            from_to={a: {b: rng.choice([0, 1, 8, 20]) for b in names if b != a} for a in names},
        )
        for each in machines
    ]
    return Instance(machines, jobs, setup_rules=rules)


def optima(line):
    """The least makespan and the least tardiness, over every queue on every machine."""
    shortest = least = inf
    count = len(line.jobs)
    for order in permutations(line.jobs):
        for cuts in combinations_with_replacement(range(count + 1), len(line.machines) - 1):
            makespan = tardiness = 0
            queues = (order[first:stop] for first, stop in pairwise([0, *cuts, count]))
            for machine, rule, queue in zip(line.machines, line.setup_rules, queues, strict=True):
                time, family = 0, machine.family
                for job in queue:
                    time += 0 if family is None else rule.from_to[family].get(job.family, rule.same_family)
                    time = max(time, job.release) + job.operations[0].times[machine.id]
                    family, tardiness = job.family, tardiness + job.weight * max(0, time - job.due)
                makespan = max(makespan, time)
            shortest, least = min(shortest, makespan), min(least, tardiness)
    return shortest, least


def plain_and_tuned(line):
    bounds = LowerBounds(first_plan(line, "makespan").problem)
    bounds.price(Budget())
    centre = SetupBound(bounds.problem, centres_with_setups(bounds)[0])
    while not centre.is_spent:
        centre.improve()
    return bounds.makespan.value, centre.bound.value


def test_no_order_beats_the_tuned_bounds():
    raised = 0
    for seed in range(25):
        rng = random.Random(seed)
        line = changeover_line(rng)
        (shortest, least), (plain, tuned) = optima(line), plain_and_tuned(line)
        assert max(tuned, *uncapped_bounds(line, rng).values()) <= shortest + 1e-6, seed
        assert uncapped_tardiness(line) <= least + 1e-6, seed
        raised += tuned > 1.05 * plain
    assert raised >= 8


def behind_one_cheap_family(*, preemptive):
    """Each of four jobs is quick to set up after `hub`, and slow after any other."""
    spokes = ["A", "B", "C", "D"]
    jobs = [Job(name, operations=[Operation({"M": 1})]) for name in spokes]
    hub = Job("hub", operations=[Operation({"M": 40}, preemptive=preemptive)])
    cheap = {"hub": dict.fromkeys(spokes, 0), **{name: {"hub": 0} for name in spokes}}
    return Instance([Machine("M")], [*jobs, hub], setup_rules=[SetupRule(["M"], 10, from_to=cheap)])


def test_only_one_job_can_follow_the_one_that_all_would_like_to():
    line = behind_one_cheap_family(preemptive=False)
    plain, tuned = plain_and_tuned(line)
    assert (plain, solve(line).makespan) == (44, 64)
    assert 63 < tuned <= 64 + 1e-6


def test_a_job_that_may_be_split_can_come_between_any_two():
    assert plain_and_tuned(behind_one_cheap_family(preemptive=True)) == pytest.approx((44, 44))


def test_a_family_pays_its_whole_change_on_the_machine_that_suits_it():
    """Each family has one job for each machine, and would be charged half of each change."""
    machines = [Machine("M1", family="old"), Machine("M2", family="old")]
    jobs = [
        Job(f"{family}{number}", operations=[Operation(times)], family=family)
        for family in "ABC"
        for number, times in enumerate([{"M1": 1, "M2": 30}, {"M1": 30, "M2": 1}])
    ]
    plain, tuned = plain_and_tuned(Instance(machines, jobs, setup_rules=[SetupRule(["M1", "M2"], 10)]))
    assert plain == pytest.approx(18)
    assert 32 < tuned <= 33 + 1e-6
