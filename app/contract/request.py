"""The shape of a request. What its values must satisfy together is for `solver.Instance` to judge."""

from pydantic import Field, ValidationInfo, field_validator

import solver
from app.contract.fields import Id, Input, Instant, Moment, TimeUnit, WholeNumber

LONGEST_CALL_SECONDS = 120
LONGEST_RUN_SECONDS = 3600


class Downtime(Input):
    """A span in which a machine cannot work."""

    start: Moment
    """When it begins: a time, or an instant if the request has `start`."""
    end: Moment
    """When it is over: a time, or an instant if the request has `start`."""


class ResourceDowntime(Downtime):
    """A span in which units of a resource are away."""

    units: WholeNumber | None = None
    """How many units are away; all of them if left out. Overlapping windows add up."""


class Machine(Input):
    """A machine of either stage."""

    id: Id
    """1 to 200 characters, unique among the machines of both stages."""
    downtime: list[Downtime] = Field(default_factory=list, max_length=5000)
    """Nights, breaks and repairs, in any order. Windows may overlap."""


class Resource(Input):
    """Something scarce that a job holds at stage 1, such as an operator or a fixture."""

    id: Id
    """1 to 200 characters, unique among the resources."""
    capacity: WholeNumber
    """How many units exist, from 1."""
    downtime: list[ResourceDowntime] = Field(default_factory=list, max_length=5000)
    """When units are away, in any order."""


class Job(Input):
    """An order that passes stage 1, then stage 2. A duration is 0 or from 0.001 to 1e9."""

    id: Id
    """1 to 200 characters, unique among the jobs."""
    stage1_times: dict[str, float | None]
    """How long the whole job takes on each machine. A machine left out cannot run it; 0 skips stage 1."""
    stage2_time: float
    """How long the job takes at stage 2; 0 skips it."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """The job holds one unit of each while, and only while, it runs at stage 1."""
    release: Moment = Field(default_factory=float)
    """Neither stage starts earlier: a time, or an instant if the request has `start`. Default 0."""
    stage1_done: float = 0.0
    """The share of stage 1 that is done already, 0 to 1. At 1 the job only waits for stage 2."""
    preemptive: bool = True
    """If false, what is left of stage 1 is one unbroken segment."""
    running_on: Id | None = None
    """With `preemptive: false`: that segment starts at time 0 on this machine."""


class Options(Input):
    """How to solve."""

    algorithm: str = Field(default="auto", json_schema_extra={"enum": list(solver.ALGORITHMS)})
    """`auto` for the best schedule the service can find, or a rule of the paper, in any letter case."""
    seed: WholeNumber = 0
    """Seeds every random choice."""
    time_limit: float | None = Field(default=None, gt=0)
    """Seconds of wall time, up to 120, or 3,600 on `/runs`. If left out, the work is fixed and repeats."""

    @field_validator("algorithm")
    @classmethod
    def _known_algorithm(cls, name: str) -> str:
        for known in solver.ALGORITHMS:
            if known.lower() == name.lower():
                return known
        raise ValueError(f"must be one of {', '.join(solver.ALGORITHMS)}")

    @field_validator("time_limit")
    @classmethod
    def _within_ceiling(cls, seconds: float, info: ValidationInfo) -> float:
        if seconds > (info.context or {}).get("longest", LONGEST_RUN_SECONDS):
            raise ValueError(
                f"must be at most {LONGEST_CALL_SECONDS} seconds, "
                f"or {LONGEST_RUN_SECONDS} on /runs and on the command line"
            )
        return seconds


class ScheduleRequest(Input):
    """A line and its jobs. `null`, an empty list and a missing optional field mean the same."""

    machines: list[Machine] = Field(max_length=100)
    """The stage-1 machines."""
    stage2_machines: list[Machine] = Field(default_factory=list, max_length=100)
    """Identical machines in parallel at stage 2. By default there is one, called `stage2`."""
    resources: list[Resource] = Field(default_factory=list, max_length=500)
    """What the jobs share at stage 1 besides the machines."""
    jobs: list[Job] = Field(max_length=10_000)
    """The work to schedule."""
    start: Instant | None = None
    """The instant of time 0, with an offset. Segments then gain `start_at` and `end_at`."""
    time_unit: TimeUnit = "minute"
    """The unit of every time and duration."""
    options: Options = Field(default_factory=Options)
    """The algorithm, the seed and the time limit."""


class PlannedSegment(Input):
    """A piece of a plan made elsewhere. A segment of a result fits unchanged."""

    job: Id
    """The job's id."""
    stage: WholeNumber = Field(json_schema_extra={"enum": [1, 2]})
    """1 or 2."""
    machine: Id
    """The machine's id."""
    start: Moment
    """When it begins: a time, or an instant if the request has `start`."""
    end: Moment
    """When it ends: a time, or an instant if the request has `start`."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """As in a result. The plan is judged by the resources of the job, whatever stands here."""
    start_at: Instant | None = None
    """As in a result. It must agree with `start`."""
    end_at: Instant | None = None
    """As in a result. It must agree with `end`."""

    @field_validator("stage")
    @classmethod
    def _known_stage(cls, stage: int) -> int:
        if stage not in (1, 2):
            raise ValueError("must be 1 or 2")
        return stage


class PlanRequest(ScheduleRequest):
    """A request together with a plan for it."""

    segments: list[PlannedSegment] = Field(max_length=1_000_000)
    """The plan, in any order."""
