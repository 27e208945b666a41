"""The use of a resource over time, as a step function in a state.

A profile is its number of steps, then for each step its start and the units in use. The first starts at
-inf and the last has none in use. One that is full forgets its oldest gaps, which is always safe.
"""

from math import inf

from solver.model.numeric import Floats
from solver.timing.compiling import inline


@inline
def _step_at(state: Floats, profile: int, time: float) -> int:
    at = profile + 2 * int(state[profile]) - 1
    while state[at] > time:
        at -= 2
    return at


@inline
def is_within(state: Floats, profile: int, time: float, most: float) -> tuple[bool, float]:
    """Whether at most so many units are in use at `time`, and until when that answer holds."""
    at, stop = _step_at(state, profile, time), profile + 2 * int(state[profile])
    within = state[at + 1] <= most
    at += 2
    while at < stop:
        if (state[at + 1] <= most) != within:
            return bool(within), float(state[at])
        at += 2
    return bool(within), inf


@inline
def _forget_oldest(state: Floats, profile: int, steps: int) -> None:
    for at in range(profile + 4, profile + 4 + 2 * steps, 2):
        state[profile + 2] = max(state[profile + 2], state[at])
    state[profile] -= steps
    for at in range(profile + 3, profile + 1 + 2 * int(state[profile])):
        state[at] = state[at + 2 * steps]


@inline
def _step_from(state: Floats, profile: int, time: float) -> int:
    """The step that starts at `time`, which is made if there is none."""
    at = _step_at(state, profile, time)
    if state[at] == time:
        return at
    for later in range(profile + 2 * int(state[profile]), at, -1):
        state[later + 2] = state[later]
    state[profile] += 1
    state[at + 2], state[at + 3] = time, state[at + 1]
    return at + 2


@inline
def take(state: Floats, profile: int, room: int, start: float, end: float, units: float) -> None:
    if state[profile] + 2 > room:
        _forget_oldest(state, profile, max(2, room // 4))
    first = _step_from(state, profile, start)
    for at in range(first, _step_from(state, profile, end), 2):
        state[at + 1] += units
