"""A lower bound together with what causes it."""

from typing import Literal, NamedTuple

from solver.model.limits import no_later


class Cause(NamedTuple):
    """In the numbers of a `Problem`."""

    kind: Literal["machines", "resource", "job", "setups", "none"]
    numbers: tuple[int, ...] = ()  # of the machines, the resource or the job


class Bound(NamedTuple):
    value: float
    cause: Cause

    def or_better(self, other: "Bound") -> "Bound":
        """The higher of the two. A tie keeps this one's cause."""
        if not no_later(other.value, self.value):
            return other
        return Bound(max(self.value, other.value), self.cause)
