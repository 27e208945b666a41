"""What `solve`, `compare` and `validate` return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal

from solver.model.instance import Instance
from solver.model.limits import tolerance
from solver.model.line import Objective
from solver.model.previous import Changes
from solver.model.schedule import Schedule

StoppedBy = Literal["optimal", "finished", "time_limit", "cancelled"]
BottleneckKind = Literal["stage2", "machines", "resource", "job", "none", "setups"]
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
    "short_wait",
    "short_piece",
    "off_step",
    "setup_work",
    "setup_interrupted",
    "stray_setup",
    "frozen_moved",
    "more_violations",
    "operation_work",
    "before_predecessor",
    "off_pin",
]


def wrong_work_at(stage: int) -> ViolationKind:
    return "stage1_work" if stage == 1 else "stage2_work" if stage == 2 else "operation_work"


def interrupted_on(instance: Instance, machine: str) -> ViolationKind:
    return "stage2_interrupted" if machine in instance.uncounted_machines else "interrupted"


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
    """What the plan waits for. `id` names the group, machine, resource or job, if it is just one."""

    kind: BottleneckKind
    id: str | None
    message: str


@dataclass(frozen=True)
class Tardiness:
    """`total` is Σ weight × lateness. No valid schedule has a total below `lower_bound`."""

    total: float
    late_jobs: int
    lower_bound: float

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if meets(self.total, self.lower_bound) else "feasible"


@dataclass(frozen=True)
class PlanWarning:
    """Something about a valid plan that its planner should look at."""

    kind: Literal["past_listed_downtime", "frozen_job_freed", "pin_missed", "contradicting_progress"]
    message: str
    jobs: tuple[str, ...] = ()
    machines: tuple[str, ...] = ()
    resources: tuple[str, ...] = ()


@dataclass(frozen=True)
class Result:
    """`lower_bound`, `gap_percent` and `status` are about the makespan, whatever the objective.

    No valid plan ends a job before its entry in `earliest_ends`, which is empty without due dates.
    """

    algorithm: str
    schedule: Schedule
    lower_bound: float
    stopped_by: StoppedBy
    bounds: PaperBounds
    bottleneck: Bottleneck
    solve_seconds: float
    objective: Objective = "makespan"
    tardiness: Tardiness | None = None
    warnings: tuple[PlanWarning, ...] = ()
    changes: Changes | None = None
    earliest_ends: Mapping[str, float] = field(default_factory=dict, repr=False, compare=False)

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def gap_percent(self) -> float:
        return _gap_percent(self.makespan, self.lower_bound)

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if meets(self.makespan, self.lower_bound) else "feasible"

    @property
    def pin_delay(self) -> float:
        """By how much operations start after their pins, in all. `auto` minimises it ahead of the `aims`."""
        return sum(self.schedule.missed_pins.values(), 0.0)

    @property
    def aims(self) -> tuple[float, float]:
        """What `auto` minimises: the first aim with the cost of the changes, then the other aim."""
        first, second = self.makespan, self.schedule.total_tardiness
        if self.objective == "tardiness":
            first, second = second, first
        if self.changes and (remains := self.schedule.instance.remains):
            first += remains.move_cost * self.changes.count
        return first, second


@dataclass(frozen=True)
class Comparison:
    """The results of A1 to A6, in that order."""

    results: tuple[Result, ...]

    @property
    def best(self) -> Result:
        """The best by the objective, then by the other aim; then the least interrupted, then the first."""
        aims = [attrgetter("makespan"), attrgetter("schedule.total_tardiness")]
        equals = list(self.results)
        for aim in aims if equals[0].objective == "makespan" else reversed(aims):
            least = min(map(aim, equals))
            equals = [result for result in equals if aim(result) <= least + tolerance(least)]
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
    """`tardiness` is None without due dates, and for an invalid plan."""

    makespan: float
    lower_bound: float
    violations: tuple[Violation, ...]
    tardiness: Tardiness | None = None

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def gap_percent(self) -> float | None:
        """None for an invalid plan, whose length says nothing."""
        return _gap_percent(self.makespan, self.lower_bound) if self.valid else None
