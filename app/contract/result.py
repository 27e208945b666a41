"""What the service answers to `/schedule`, `/compare` and `/validate`."""

from datetime import datetime
from typing import Literal, NotRequired

from pydantic import Field, with_config
from typing_extensions import TypedDict  # pydantic refuses that of `typing` before Python 3.12

from app.contract.fields import Objective, Output


# A result has thousands of these two, and a dict is much quicker to make and write than a model.
@with_config(use_attribute_docstrings=True)
class Segment(TypedDict):
    """One unbroken piece of an operation, or of the set-up for it, on a machine."""

    job: str
    """The job's id."""
    stage: int
    """The operation's place in its job, from 1."""
    machine: str
    """The machine's id."""
    start: float
    """When it begins."""
    end: float
    """When it ends."""
    resources: list[str]
    """The resources it holds."""
    start_at: NotRequired[datetime]
    """`start` as an instant, in `zone` or else the offset of `start`. Left out without `start`."""
    end_at: NotRequired[datetime]
    """`end` as an instant, like `start_at`."""


@with_config(use_attribute_docstrings=True)
class Delay(TypedDict):
    """All the time up to a job's end that goes to one cause."""

    kind: Literal[
        "work", "release", "wait", "after", "down", "closed", "setup", "machine", "resource", "held"
    ]
    """Each moment counts under the first of these that applies.

    `down` is downtime, and `closed` time off shift. `machine` and `resource` mean that other jobs have it.
    `held` means that the job could run, but waits for its turn, a pin or a long enough stretch.
    """
    id: str | None
    """The machine, the resource or the other job; null for `release`, `wait` and `held`."""
    time: float
    """How long, in all."""


@with_config(use_attribute_docstrings=True)
class JobSummary(TypedDict):
    """When a job is done."""

    id: str
    """The job's id."""
    stage1_end: float
    """When its first operation ends; if it skips that, when it could have started."""
    end: float
    """When its last operation ends."""
    interruptions: int
    """The breaks between two segments of one of its operations. Work on `stage2_machines` is left out."""
    late_by: NotRequired[float | None]
    """max(0, end − due); null without a due date."""
    delays: NotRequired[list[Delay] | None]
    """Where its time goes, the longest first. They add up to `end`. Null unless it is late."""
    earliest_end: NotRequired[float | None]
    """No valid plan ends it sooner. If that is after `due`, it must be late. Null unless it is late."""
    why_late: NotRequired[str | None]
    """The main cause and what would mend it, in one sentence. Null unless it is late."""


class Utilization(Output):
    """How busy a machine or a resource is."""

    id: str
    """The machine's or the resource's id."""
    kind: Literal["machine", "stage2_machine", "resource"]
    """What the id names."""
    busy: float
    """The time in use, set-ups included, for a resource summed over its units."""
    share: float
    """`busy` over the makespan, for a resource also over its capacity."""


class PaperBounds(Output):
    """The figures of Figielska (2007). Each is null where it was not proved or does not apply."""

    stage1_optimum: float | None
    """C1*, the shortest possible stage 1."""
    lb1: float | None
    """C1* plus the shortest stage-2 time."""
    lb2: float | None
    """The shortest stage-1 time plus all stage-2 times."""


class Bottleneck(Output):
    """What holds up the late jobs if the due dates come first, and otherwise what limits the makespan."""

    kind: Literal["stage2", "machines", "resource", "job", "none", "setups"]
    """`stage2` is `stage2_machines`, and `machines` any others; `none` means that there is no work."""
    id: str | None
    """The group, the machine, the resource or the job; null if it is not just one."""
    message: str
    """The same in one sentence."""


class Tardiness(Output):
    """How late a plan is."""

    total: float
    """Σ weight × max(0, end − due)."""
    late_jobs: int
    """How many jobs end after their due date."""
    lower_bound: float
    """No valid schedule has a smaller total."""
    status: Literal["optimal", "feasible"]
    """`optimal` exactly when the total meets that bound."""


class Changes(Output):
    """How far a plan departs from the previous one."""

    count: int
    """The operations that moved: the fewest without which both plans have the same queues on `machines`."""
    jobs: list[str]
    """Their jobs, each once."""


class PlanWarning(Output):
    """Something about a valid plan that its planner should look at."""

    kind: str = Field(
        examples=["past_listed_downtime", "frozen_job_freed", "pin_missed", "contradicting_progress"]
    )
    """A fixed name for the matter."""
    message: str
    """What it is and what to do."""
    jobs: list[str]
    """The jobs concerned."""
    machines: list[str]
    """The machines concerned."""
    resources: list[str]
    """The resources concerned."""


class ScheduleResult(Output):
    """A valid schedule, with a proof of how far from the optimum it can be at most."""

    algorithm: str
    """`auto` or the rule that made it."""
    status: Literal["optimal", "feasible"]
    """`optimal` exactly when the makespan meets the lower bound."""
    stopped_by: Literal["optimal", "finished", "time_limit", "cancelled"]
    """Why the search ended. `finished`: the rule or the fixed amount of work ran to its end."""
    makespan: float
    """When the last segment ends."""
    lower_bound: float
    """No valid schedule is shorter."""
    gap_percent: float
    """100 × (makespan − lower_bound) / lower_bound."""
    stage1_makespan: float
    """When the last of the jobs' first operations ends."""
    interruptions: int
    """The breaks between two segments of one operation. Work on `stage2_machines` is left out."""
    solve_seconds: float
    """The wall time of the solve, without waiting, reading and writing."""
    bounds: PaperBounds
    """The paper's figures."""
    bottleneck: Bottleneck
    """Where relief would shorten the schedule."""
    segments: list[Segment]
    """The schedule, sorted by start."""
    jobs: list[JobSummary]
    """One entry a job, in the request's order."""
    utilization: list[Utilization]
    """`machines`, `stage2_machines`, then resources."""
    # A run's result is served as it was stored, so the spec cannot promise the fields from here on.
    objective: Objective = "makespan"
    """The first aim. `status`, `lower_bound` and `gap_percent` are about the makespan in either case."""
    tardiness: Tardiness | None = None
    """Null without due dates."""
    setups: list[Segment] = Field(default_factory=list)
    """Sorted by start, each with the operation that it prepares for. They are not in `segments`."""
    pauses: int = 0
    """How many of the interruptions only wait in place for a machine or a resource to come back."""
    warnings: list[PlanWarning] = Field(default_factory=list)
    """What a planner should look at, though the plan is valid."""
    changes: Changes | None = None
    """Null without `previous`."""


class Comparison(Output):
    """The paper's six rules on one request."""

    best: str
    """The best rule by the objective, then by the other aim; among equals the least interrupted."""
    results: list[ScheduleResult]
    """The results of A1 to A6, in that order."""


class Violation(Output):
    """One way in which a plan breaks the rules."""

    kind: str = Field(examples=["machine_overlap"])
    """A fixed name for the rule that is broken."""
    message: str
    """The same in one sentence."""
    jobs: list[str]
    """The jobs involved."""
    machine: str | None
    """The machine involved, if any."""
    resource: str | None
    """The resource involved, if any."""
    time: float | None
    """When it happens, if at one moment."""


class Verdict(Output):
    """The judgement of a plan."""

    valid: bool
    """Whether the plan breaks no rule."""
    makespan: float
    """When the plan's last segment ends."""
    lower_bound: float
    """No valid schedule is shorter."""
    gap_percent: float | None
    """How far the makespan is above the bound; null for an invalid plan."""
    violations: list[Violation]
    """What is wrong; empty for a valid plan. After 1,000, a last one of kind `more_violations` says so."""
    tardiness: Tardiness | None = None
    """Null without due dates, and for an invalid plan."""
