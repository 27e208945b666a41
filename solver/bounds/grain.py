"""Where no job may be interrupted, some optimal schedule has all its times on the data's own grain.

Shift any schedule left as far as it goes. Each segment then starts at 0, a release, a downtime edge or
another segment's end, so every time is made of given times, and a multiple of their common divisor.
"""

from math import ceil

from solver.model.limits import tolerance


def next_on_grain(bound: float, grain: float) -> float:
    return grain * ceil((bound - tolerance(bound)) / grain)
