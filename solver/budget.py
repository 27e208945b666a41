"""The stopping rule."""

import copy
import time
from collections.abc import Callable

from solver.errors import OutOfTimeError
from solver.limits import SAFETY_CAP


class Budget:
    """Wall time and a stop signal. Work is counted by each search itself, so that answers repeat."""

    def __init__(self, time_limit: float | None = None, should_stop: Callable[[], bool] | None = None) -> None:
        self.open_ended = time_limit is not None
        self._cancelled = False
        self._limit = SAFETY_CAP if time_limit is None else time_limit
        self._should_stop = should_stop
        self._began = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return max(0.0, self._limit - self.elapsed)

    def part(self, share: float) -> "Budget":
        """A budget that ends when `share` of the time now left has passed."""
        part = copy.copy(self)
        part._limit = self.elapsed + share * self.left
        part._should_stop = self.is_cancelled
        return part

    def is_cancelled(self) -> bool:
        self._cancelled = self._cancelled or (self._should_stop is not None and self._should_stop())
        return self._cancelled

    def check(self) -> None:
        """Raises `OutOfTimeError` once the work has to end."""
        if self.is_cancelled():
            raise OutOfTimeError("The solve was stopped before it had a schedule.")
        if self.left == 0:
            raise self.exceeded()

    def exceeded(self) -> OutOfTimeError:
        return OutOfTimeError(
            f"The rule did not finish in {self._limit:g} s; raise time_limit, or use auto, which always answers."
        )
