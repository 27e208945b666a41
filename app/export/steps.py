"""A count that changes over time, such as the units that are there or in use."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

# A level and the time from which it holds.
Steps = list[tuple[float, int]]
Span = tuple[float, float]


def steps_of(first: int, spans: Iterable[tuple[float, float, int]]) -> Steps:
    """From `first` at time 0, changed by each span for as long as it lasts. Never below 0."""
    changes: dict[float, int] = defaultdict(int, {0.0: first})
    for start, end, change in spans:
        changes[start] += change
        changes[end] -= change
    steps: Steps = []
    level = 0
    for time in sorted(changes):
        level += changes[time]
        if not steps or steps[-1][1] != max(0, level):
            steps.append((time, max(0, level)))
    return steps


def stops(steps: Steps) -> list[Span]:
    """When the level is 0, up to its last change."""
    return [(start, end) for (start, level), (end, _) in pairwise(steps) if level == 0]


def overlaps(spans: Iterable[Span], at_least: int) -> list[Span]:
    """When so many of the spans hold at once."""
    return stops(steps_of(at_least, ((start, end, -1) for start, end in spans)))
