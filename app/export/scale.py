"""Maps times to pixels: evenly, but for the folds."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from app.export.steps import Span, Times

_FOLD_WIDTH = 16
_MOST_FOR_FOLDS = 0.2


class Scale:
    """Time 0 is at `left`, and `horizon` at `right`. `closed` are the spans that may be folded, in order."""

    def __init__(self, left: float, right: float, horizon: float, closed: Sequence[Span] = ()) -> None:
        self.left, self.right, self.horizon = left, right, horizon
        width = right - left
        fold_width = min(_FOLD_WIDTH, _MOST_FOR_FOLDS * width / max(1, len(closed)))
        self.folds = [(start, end) for start, end in closed if (end - start) / horizon * width > fold_width]
        self._times = [0.0, *(time for fold in self.folds for time in fold), horizon]
        self.open = list(zip(self._times[::2], self._times[1::2], strict=True))
        self._open_time = sum(end - start for start, end in self.open)
        self._open_width = width - fold_width * len(self.folds)
        widths = (
            fold_width if place % 2 else self._open_width * (end - start) / (self._open_time or 1)
            for place, (start, end) in enumerate(pairwise(self._times))
        )
        self._xs = list(accumulate(widths, initial=left))

    def x(self, time: float) -> float:
        """A time outside the picture is at its edge."""
        if time >= self.horizon:
            return self.right
        time = max(time, 0)
        at = bisect_right(self._times, time)
        share = (time - self._times[at - 1]) / (self._times[at] - self._times[at - 1])
        return self._xs[at - 1] + share * (self._xs[at] - self._xs[at - 1])

    def columns(self, count: int) -> Times:
        """The times that cut the picture into strips of one width."""
        return np.unique(np.interp(np.linspace(self.left, self.right, count + 1), self._xs, self._times))

    def time_in(self, pixels: float) -> float:
        """Outside the folds."""
        return (self._open_time or self.horizon) * pixels / self._open_width
