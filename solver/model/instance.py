"""What is to be scheduled, in the caller's own ids and time unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solver.model.errors import InvalidInputError
from solver.model.input_faults import find_faults


@dataclass(frozen=True, slots=True)
class Window:
    """Downtime. On a resource, `units` says how many are away; None means all."""

    start: float
    end: float
    units: int | None = None


@dataclass(frozen=True, slots=True)
class Machine:
    id: str
    downtime: Sequence[Window] = ()


@dataclass(frozen=True, slots=True)
class Resource:
    id: str
    capacity: int
    downtime: Sequence[Window] = ()


@dataclass(frozen=True, slots=True)
class Job:
    """`stage1_times` maps each machine that can run the job to the time of the whole job there."""

    id: str
    stage1_times: Mapping[str, float]
    stage2_time: float
    resources: Sequence[str] = ()
    release: float = 0.0
    stage1_done: float = 0.0
    preemptive: bool = True
    running_on: str | None = None

    @property
    def stage1_left(self) -> float:
        """The share of stage 1 that is still to do."""
        return 0.0 if 0 in self.stage1_times.values() else 1.0 - self.stage1_done


@dataclass(frozen=True)
class Instance:
    """A line and its jobs. Building one raises `InvalidInputError` unless it can be scheduled."""

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    resources: Sequence[Resource] = ()
    stage2_machines: Sequence[Machine] = ()

    def __post_init__(self) -> None:
        for name in ("machines", "jobs", "resources"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "stage2_machines", tuple(self.stage2_machines) or (Machine("stage2"),))
        if faults := find_faults(self):
            raise InvalidInputError(faults)
