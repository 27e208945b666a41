import random
from dataclasses import fields

import pytest

from solver import (
    Calendar,
    Instance,
    Job,
    Machine,
    Operation,
    Pin,
    Previous,
    Resource,
    SetupLeft,
    SetupRule,
    Shift,
    Window,
)
from solver.check.violations import find_violations
from tests.solver.corners import corner_line, routing_line
from tests.solver.oracle import UndecidedError, find_plan
from tests.solver.trial import LINES
from tests.solver.variants import any_factor, constrained, long_form, scaled, shuffled

# The unit changes in `variants.scaled`, and no plan is invalid for the set-ups of an earlier one.
NEVER_DRAWN = {(Instance, "time_unit"), (Previous, "setups")}
OF_ROUTINGS = {
    (Machine, "group"),
    *((Job, name) for name in ("operations", "after", "quantity", "attributes")),
    *((kind, field.name) for kind in (Operation, Pin) for field in fields(kind)),
}


@pytest.mark.parametrize(("draw", "left_out"), [(corner_line, OF_ROUTINGS), (routing_line, set())])
def test_the_corner_lines_vary_every_field_of_the_model(draw, left_out):
    """A new field must be taught to the generator, or no test of a bound would ever meet it."""
    kinds = (Calendar, Instance, Job, Machine, Operation, Previous, Resource, SetupRule, Shift, Window)
    kinds += (Pin, SetupLeft)
    seen = {(kind, field.name): set() for kind in kinds for field in fields(kind)}

    def note(item):
        if isinstance(item, kinds):
            for field in fields(item):
                seen[type(item), field.name].add(repr(value := getattr(item, field.name)))
                note(value)
        elif isinstance(item, list | tuple):
            for each in item:
                note(each)

    for seed in range(150):
        note(draw(random.Random(seed)))
    assert {key for key, values in seen.items() if len(values) < 2} == NEVER_DRAWN | left_out


def corners_of(line):
    groups, rules = line.groups, [name for rule in line.setup_rules for name in rule.machines]

    def overrides(names):
        return any(name in names for group in names for name in groups.get(group, ()))

    yield "both forms", len({bool(job.operations) for job in line.jobs}) == 2
    yield "own rule", overrides(rules)
    yield "setter at a tester", any(map(line.setup_resources, line.uncounted_machines))
    for job in line.jobs:
        left = [each for each in line.routings[job.id] if each.done < 1]
        yield "link with no work", not left and job.after and any(job.id in each.after for each in line.jobs)
        yield (
            "return visit",
            len(left) > 2 and left[0].times.keys() == left[2].times.keys() != left[1].times.keys(),
        )
        yield "skipped", any(0 in each.times.values() for each in job.operations[1:-1])
        yield "running later", any(each.running_on for each in job.operations[1:])
        for each in job.operations:
            yield "own time", overrides(each.times)
            yield "own demand", any(overrides(own) for own in each.demands.values() if isinstance(own, dict))


def test_the_lines_of_routings_meet_their_corners():
    found = [pair for seed in range(300) for pair in corners_of(routing_line(random.Random(seed)))]
    assert {name for name, is_met in found if is_met} == {name for name, _ in found}


@pytest.mark.parametrize("kind", ["long", "shop"])
def test_the_longer_lines_have_ten_operations_to_do(kind):
    for seed in range(10):
        routings = LINES[kind](random.Random(seed)).routings.values()
        assert sum(each.done < 1 for routing in routings for each in routing) >= 10


def test_the_long_form_has_the_same_routings():
    for seed in range(100):
        line = corner_line(random.Random(seed))
        assert all(job.operations for job in long_form(line).jobs)
        assert long_form(line).routings == line.routings, seed


def test_a_plan_of_a_constrained_line_is_valid_however_the_line_is_put():
    plans = 0
    for seed in range(25):
        rng = random.Random(seed)
        line = routing_line(rng)
        try:
            plan = find_plan(constrained(line, rng), 14, effort=0.02)
        except UndecidedError:
            continue
        if plan:
            factor = any_factor(line, rng)
            pieces = (
                [each._replace(start=each.start * factor, end=each.end * factor) for each in own]
                for own in (plan.segments, plan.setups)
            )
            assert not find_violations(long_form(scaled(shuffled(line, rng), factor)), *pieces), seed
            plans += 1
    assert plans >= 12
