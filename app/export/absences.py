"""When a machine or a resource is away. These are arrays, as five years of shifts can be a million spans."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from app.export.steps import Spans, Times
from solver import Window

# About one for each pixel of a row's height.
_SHADES = 48


@dataclass(frozen=True, eq=False)
class Absences:
    """In order, and none overlaps another. `shares` of the units are away, each above 0 and at most 1."""

    spans: Spans
    shares: Times

    @classmethod
    def of(cls, windows: Sequence[Window], capacity: int) -> Self:
        spans = np.column_stack([[each.start for each in windows], [each.end for each in windows]])
        return cls(spans, np.array([each.units / capacity if each.units else 1.0 for each in windows]))

    def __len__(self) -> int:
        return len(self.shares)

    @property
    def stops(self) -> Spans:
        """When all units are away."""
        stops: Spans = self.spans[self.shares == 1]
        return stops

    def lost_until(self, times: Times) -> Times:
        """The time that a unit has been away by then, on average."""
        lost: Times = np.interp(times, *self._lost) if self else np.zeros_like(times)
        return lost

    def averaged(self, edges: Times) -> Self:
        """With one rounded share from each of the rising `edges` to the next. Equal neighbours are joined."""
        shares = np.round(np.diff(self.lost_until(edges)) / np.diff(edges) * _SHADES) / _SHADES
        firsts = np.flatnonzero(np.diff(shares, prepend=-1))
        spans = np.column_stack([edges[firsts], np.append(edges[firsts[1:]], edges[-1])])
        is_away = shares[firsts] > 0
        return type(self)(spans[is_away], shares[firsts][is_away])

    @cached_property
    def _lost(self) -> tuple[Times, Times]:
        by_ends = (np.diff(self.spans).ravel() * self.shares).cumsum()
        return self.spans.ravel(), np.append(0, by_ends.repeat(2)[:-1])
