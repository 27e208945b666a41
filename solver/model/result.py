"""What `solve`, `compare` and `validate` return."""

from dataclasses import dataclass
from typing import Literal

from solver.model.limits import tolerance
from solver.model.schedule import Schedule

StoppedBy = Literal["optimal", "finished", "time_limit", "cancelled"]
ViolationKind = Literal[
    "unknown_job",
    "unknown_machine",
    "bad_times",
    "machine_overlap",
    "machine_downtime",
    "job_overlap",
    "stage_order",
    "before_release",
    "wrong_machine",
    "stage1_work",
    "stage2_work",
    "interrupted",
    "not_running",
    "stage2_interrupted",
    "resource_capacity",
]


def meets(makespan: float, lower_bound: float) -> bool:
    return makespan - lower_bound <= tolerance(makespan)


def _gap_percent(makespan: float, lower_bound: float) -> float:
    if meets(makespan, lower_bound) or lower_bound == 0:
        return 0.0
    return 100 * (makespan - lower_bound) / lower_bound


@dataclass(frozen=True)
class PaperBounds:
    """Figielska's figures. Each is None where it was not proved or does not apply."""

    stage1_optimum: float | None
    lb1: float | None
    lb2: float | None


@dataclass(frozen=True)
class Bottleneck:
    """What limits the makespan. `id` names the resource or the job, and is None otherwise."""

    kind: Literal["stage2", "machines", "resource", "job", "none"]
    id: str | None
    message: str


@dataclass(frozen=True)
class Result:
    algorithm: str
    schedule: Schedule
    lower_bound: float
    stopped_by: StoppedBy
    bounds: PaperBounds
    bottleneck: Bottleneck
    solve_seconds: float

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def gap_percent(self) -> float:
        return _gap_percent(self.makespan, self.lower_bound)

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if meets(self.makespan, self.lower_bound) else "feasible"


@dataclass(frozen=True)
class Comparison:
    """The results of A1 to A6, in that order."""

    results: tuple[Result, ...]

    @property
    def best(self) -> Result:
        """The shortest; among equals the least interrupted, then the first."""
        shortest = min(result.makespan for result in self.results)
        equals = [result for result in self.results if result.makespan <= shortest + tolerance(shortest)]
        return min(equals, key=lambda result: result.schedule.interruptions)


@dataclass(frozen=True)
class Violation:
    kind: ViolationKind
    message: str
    jobs: tuple[str, ...] = ()
    machine: str | None = None
    resource: str | None = None
    time: float | None = None


@dataclass(frozen=True)
class Verdict:
    makespan: float
    lower_bound: float
    violations: tuple[Violation, ...]

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def gap_percent(self) -> float | None:
        """None for an invalid plan, whose length says nothing."""
        return _gap_percent(self.makespan, self.lower_bound) if self.valid else None
