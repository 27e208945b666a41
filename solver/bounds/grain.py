"""Where no job may be interrupted, some optimal schedule has all its times on the data's own grain.

Shift any schedule left as far as it goes. Each segment then starts at 0, a release, a downtime edge or
another segment's end, so every time is made of given times, and a multiple of their common divisor.
"""

from math import ceil

import numpy as np

from solver.model.limits import tolerance
from solver.problem.arrays import Problem

_FINEST = 3_600_000  # ticks in a unit of time: milliseconds if it is an hour


def grain_of(problem: Problem) -> float | None:
    """The largest step of which every time in the problem is a whole multiple, if there is one."""
    calendars = (*problem.machines, *problem.resources, *problem.testers)
    edges = [time for calendar in calendars for time in (*calendar.starts, *calendar.ends)]
    times = _FINEST * np.concatenate(
        [problem.times[problem.times < np.inf], problem.stage2_times, problem.releases, edges]
    )
    if not 0 < times.max(initial=0) < 2**53 or (abs(times - times.round()) > 1e-14 * times).any():
        return None
    return int(np.gcd.reduce(times.round().astype(np.int64))) / _FINEST


def next_on_grain(bound: float, grain: float) -> float:
    return grain * ceil((bound - tolerance(bound)) / grain)
