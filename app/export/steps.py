"""A count that changes over time, such as the units that are there or in use."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

# A level and the time from which it holds.
Steps = list[tuple[float, int]]
Span = tuple[float, float]
Times = NDArray[np.float64]
Spans = NDArray[np.float64]  # a row for each, with its start and its end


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


def overlaps(spans: Sequence[Spans], at_least: int, counts: Sequence[int] | None = None) -> Spans:
    """When so many of the spans hold at once. `counts` says how often each array of them counts."""
    edges = np.concatenate([np.empty((0, 2)), *spans])
    weights = np.repeat(counts or [1] * len(spans), [len(each) for each in spans])
    times, place = np.unique(edges.ravel(), return_inverse=True)
    holding = np.bincount(place, np.outer(weights, [1, -1]).ravel(), len(times)).cumsum()
    result: Spans = times[np.diff(holding >= max(1, at_least), prepend=False)].reshape(-1, 2)
    return result


def gaps(spans: Spans, until: float) -> Spans:
    """Between spans that are in order and apart, from 0 on."""
    between = np.concatenate([[0], spans.ravel(), [until]]).reshape(-1, 2)
    result: Spans = between[between[:, 1] > between[:, 0]]
    return result
