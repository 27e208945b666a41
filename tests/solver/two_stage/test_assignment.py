"""The heaviest partial schedule, by each of the three methods, against enumeration."""

import random
from itertools import product

import pytest

from solver.model.budget import Budget
from solver.two_stage.lp.assignment import Candidate, assign
from solver.two_stage.lp.packing import pack, pack_exactly, weight_of

NESTED = [(), (0,), (0, 1), (0, 2), (0, 1, 3), (4,)]
OVERLAPPING = [(), (0,), (0, 1), (1, 2), (0, 2), (2, 3, 4)]


def is_allowed(choice, units):
    jobs = [each.job for each in choice if each]
    used = [resource for each in choice if each for resource in each.needs]
    return len(set(jobs)) == len(jobs) and all(used.count(each) <= units[each] for each in used)


@pytest.mark.parametrize(
    ("method", "kinds", "cases"),
    [
        (assign, NESTED, 600),
        (lambda menus, units: pack(menus, units, 10**6)[0], OVERLAPPING, 300),
        (lambda menus, units: pack_exactly(menus, units, Budget()), OVERLAPPING, 40),
    ],
    ids=["assignment", "search", "cp-sat"],
)
def test_the_choice_is_allowed_and_the_heaviest(method, kinds, cases):
    for seed in range(cases):
        rng = random.Random(seed)
        needs = [rng.choice(kinds) for _ in range(rng.randint(1, 7))]
        units = [rng.choice([0, 1, 1, 2, 3]) for _ in range(5)]
        menus = [
            [
                Candidate(rng.randint(1, 30), job, own, job)
                for job, own in enumerate(needs)
                if rng.random() < 0.7
            ]
            for _ in range(rng.randint(1, 4))
        ]
        choice = method([sorted(menu, reverse=True) for menu in menus], units)
        everything = product(*([None, *menu] for menu in menus))
        assert is_allowed(choice, units), seed
        assert weight_of(choice) == max(weight_of(each) for each in everything if is_allowed(each, units)), (
            seed
        )
