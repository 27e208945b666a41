"""The stopping rule."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from solver.model.errors import Fault, InvalidInputError, OutOfTimeError
from solver.model.limits import SAFETY_CAP


class Budget:
    """Wall time, a stop signal, and work.

    Each loop reports its work by a formula, in units of about a microsecond. A phase that ends on work
    ends at the same step on any machine and under any load, which is what makes answers repeat.
    """

    def __init__(
        self, time_limit: float | None = None, should_stop: Callable[[], bool] | None = None
    ) -> None:
        if time_limit is not None and not 0 < time_limit < inf:
            message = f"The time limit is {time_limit}; give a number of seconds above 0, or none."
            raise InvalidInputError([Fault(("options", "time_limit"), message)])
        self.open_ended = time_limit is not None
        self.work = 0.0
        self._limit = SAFETY_CAP if time_limit is None else time_limit
        self._should_stop = should_stop
        self._cancelled = False
        self._began = time.perf_counter()
        self._deadline = self._began + self._limit
        self._most_work = inf
        self._phase_began = (self._began, 0.0)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return max(0.0, self._deadline - time.perf_counter())

    @property
    def work_left(self) -> float:
        return max(0.0, self._most_work - self.work)

    @property
    def work_ahead(self) -> float:
        """About how much the current phase can still do."""
        return min(self.work_left, 1e6 * self.left) if self.open_ended else self.work_left

    @property
    def progress(self) -> float:
        """How far the current phase has come, from 0 to 1."""
        began, work = self._phase_began
        done = (self.work - work) / max(1.0, self._most_work - work)
        if self.open_ended:
            done = max(done, (time.perf_counter() - began) / max(1e-9, self._deadline - began))
        return min(1.0, done)

    def is_cancelled(self) -> bool:
        self._cancelled = self._cancelled or (self._should_stop is not None and self._should_stop())
        return self._cancelled

    def check(self, work: float = 0.0) -> None:
        """Counts the work, and raises `OutOfTimeError` once the solve or its phase has to end."""
        self.work += work
        if self.is_cancelled():
            raise OutOfTimeError("The solve was stopped before it had a schedule.")
        if self.work > self._most_work or time.perf_counter() >= self._deadline:
            raise self.exceeded()

    def exceeded(self) -> OutOfTimeError:
        return OutOfTimeError(f"The rule did not finish in {self._limit:g} s; raise time_limit, or use auto.")

    def reserve(self, seconds: float) -> None:
        """Keeps time back for what follows the search."""
        self._deadline -= seconds

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stops the clock, as while the compiler runs."""
        began = time.perf_counter()
        yield
        self._began += (seconds := time.perf_counter() - began)
        self._deadline += seconds

    @contextmanager
    def phase(self, work: float, share: float = 1.0) -> Iterator[None]:
        """Leaves the block after this much work or, under a time limit, this share of the time left."""
        outer = self._deadline, self._most_work, self._phase_began
        self._phase_began = (time.perf_counter(), self.work)
        self._most_work = min(self._most_work, self.work + work)
        if self.open_ended:
            self._deadline -= (1 - share) * self.left
        try:
            yield
        except OutOfTimeError:
            pass
        finally:
            self._deadline, self._most_work, self._phase_began = outer
        self.check()
