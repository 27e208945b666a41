"""Everything the solver raises."""

from collections.abc import Sequence
from typing import NamedTuple


class Fault(NamedTuple):
    """One thing wrong with the input. `path` leads to it, such as ("jobs", 3, "stage2_time")."""

    path: tuple[str | int, ...]
    message: str


class SolverError(Exception):
    """The root of the solver's exceptions. Raised by itself, it means a defect in the solver."""


class InvalidInputError(SolverError, ValueError):
    """The input is malformed or cannot be scheduled. `faults` lists every cause."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(tuple(faults))
        self.faults = tuple(faults)

    def __str__(self) -> str:
        return " ".join(fault.message for fault in self.faults)


class NoPlanFoundError(InvalidInputError):
    """No plan was found, though nothing proves that there is none. `faults` says where attempts failed."""


class OutOfTimeError(SolverError):
    """A named rule ran out of time, or was told to stop, before it had a schedule."""
