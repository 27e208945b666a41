"""A what-if study that no load on the machine can cut short."""

from contextlib import contextmanager
from unittest.mock import patch

from solver import solve, validate
from solver.model.budget import Budget
from solver.scenarios import trials
from solver.search import auto

_NEVER_REACHED = 3600
_WORK = 2e4  # in the place of each second of a usual round


@contextmanager
def with_fixed_work():
    """Each solve and each bound of the study ends on its count of work, whatever the time limit."""

    def unlimited(call):
        return lambda *arguments, time_limit, **options: call(*arguments, **options)

    with (
        patch.object(auto, "_SECOND", _WORK),
        patch.multiple(
            trials,
            solve=unlimited(solve),
            validate=unlimited(validate),
            Budget=lambda _limit, should_stop: Budget(_NEVER_REACHED, should_stop),
        ),
    ):
        yield
