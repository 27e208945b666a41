import random
from dataclasses import fields

from solver import Calendar, Instance, Job, Machine, Previous, Resource, SetupRule, Shift, Window
from tests.solver.corners import corner_line


def test_the_corner_lines_vary_every_field_of_the_model():
    """A new field must be taught to the generator, or no test of a bound would ever meet it."""
    kinds = (Calendar, Instance, Job, Machine, Previous, Resource, SetupRule, Shift, Window)
    seen = {(kind, field.name): set() for kind in kinds for field in fields(kind)}

    def note(item):
        if isinstance(item, kinds):
            for field in fields(item):
                seen[type(item), field.name].add(repr(value := getattr(item, field.name)))
                note(value)
        elif isinstance(item, list | tuple):
            for each in item:
                note(each)

    for seed in range(100):
        note(corner_line(random.Random(seed)))
    # The unit changes in `variants.scaled`, and no plan is invalid for the set-ups of an earlier one.
    assert {key for key, values in seen.items() if len(values) < 2} == {
        (Instance, "time_unit"),
        (Previous, "setups"),
    }
