"""A line that has been found fit to schedule."""

from dataclasses import dataclass

from solver.model.errors import InvalidInputError
from solver.model.input_faults import find_faults
from solver.model.line import Line, Machine


@dataclass(frozen=True)
class Instance(Line):
    """A line and its jobs. Building one raises `InvalidInputError` unless it can be scheduled."""

    def __post_init__(self) -> None:
        for name in ("machines", "jobs", "resources", "setup_rules", "calendars"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "stage2_machines", tuple(self.stage2_machines) or (Machine("stage2"),))
        if faults := find_faults(self):
            raise InvalidInputError(faults)
