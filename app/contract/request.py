"""The shape of a request. What its values must satisfy together is for `solver.Instance` to judge."""

from pydantic import Field, ValidationInfo, field_validator

import solver
from app.contract.fields import Id, Input, Instant, Moment, Objective, TimeUnit, WholeNumber
from app.contract.line import (
    LONGEST_ROUTING,
    MOST_JOBS,
    MOST_MACHINES,
    Calendar,
    Job,
    Machine,
    Resource,
    SetupRule,
)

LONGEST_CALL_SECONDS = 120
LONGEST_RUN_SECONDS = 3600
_MOST_PREVIOUS_SEGMENTS = 500_000  # as many as a result may have


class Options(Input):
    """How to solve."""

    algorithm: str = Field(default="auto", json_schema_extra={"enum": list(solver.ALGORITHMS)})
    """`auto` for the best schedule the service can find, or a rule of the paper, in any letter case."""
    seed: WholeNumber = 0
    """Seeds every random choice."""
    time_limit: float | None = Field(default=None, gt=0)
    """Seconds of wall time, up to 120, or 3,600 on `/runs`.

    If left out, `auto` does a fixed amount of work, so the same request gives the same plan.
    """
    objective: Objective | None = None
    """What is minimised first; the other breaks ties. Default: `tardiness` when any job has a `due`."""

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


class PlannedSegment(Input):
    """A piece of a plan made elsewhere. A segment or a set-up of a result fits unchanged."""

    job: Id
    """The job's id."""
    stage: WholeNumber = Field(json_schema_extra={"minimum": 1, "maximum": LONGEST_ROUTING})
    """The operation's place in its job, from 1."""
    machine: Id
    """The machine's id."""
    start: Moment
    """When it begins: a time, or an instant if the request has `start`."""
    end: Moment
    """When it ends: a time, or an instant if the request has `start`."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """As in a result. The plan is judged by the resources of the operation, whatever stands here."""
    start_at: Instant | None = None
    """As in a result. It must agree with `start`."""
    end_at: Instant | None = None
    """As in a result. It must agree with `end`."""

    @field_validator("stage")
    @classmethod
    def _known_stage(cls, stage: int) -> int:
        if not 1 <= stage <= LONGEST_ROUTING:
            raise ValueError(f"must be from 1 to {LONGEST_ROUTING}")
        return stage


class Previous(Input):
    """The plan in force, which the new one should keep to where that costs little."""

    segments: list[PlannedSegment] = Field(max_length=_MOST_PREVIOUS_SEGMENTS)
    """Those of unknown jobs or machines, and those that have ended, are ignored."""
    setups: list[PlannedSegment] = Field(default_factory=list, max_length=_MOST_PREVIOUS_SEGMENTS)
    """Its set-ups, like `segments`."""
    elapsed: float = 0.0
    """The time from that plan's 0 to this request's. With `start`, a segment's instants are used instead."""
    freeze: Moment | None = None
    """Operations that were to start on `machines` before this time or instant keep machine and order."""
    move_cost: float | None = None
    """What moving an operation must save of the first aim. Default: a quarter of a mean operation."""


class ScheduleRequest(Input):
    """A line and its jobs. `null`, an empty list and a missing optional field mean the same."""

    machines: list[Machine] = Field(max_length=MOST_MACHINES)
    """The machines, at most 500 with `stage2_machines`. In the short form, those of the first operation."""
    stage2_machines: list[Machine] = Field(default_factory=list, max_length=100)
    """The short form's testers. By default there is one, `stage2`, unless all jobs have `operations`."""
    resources: list[Resource] = Field(default_factory=list, max_length=500)
    """What operations and set-ups share besides the machines."""
    jobs: list[Job] = Field(max_length=MOST_JOBS)
    """The work to schedule."""
    start: Instant | None = None
    """The instant of time 0, with an offset. Segments then gain `start_at` and `end_at`."""
    time_unit: TimeUnit = "minute"
    """The unit of every time and duration."""
    options: Options = Field(default_factory=Options)
    """The algorithm, the seed, the time limit and the objective."""
    setup_rules: list[SetupRule] = Field(default_factory=list, max_length=MOST_MACHINES)
    """How long machines take to turn from one family to another. A machine in no rule needs no set-ups."""
    zone: str | None = Field(default=None, examples=["Europe/Berlin"])
    """The plant's IANA zone, for calendars and the result's instants. Default: the offset of `start`."""
    calendars: list[Calendar] = Field(default_factory=list, max_length=100)
    """Weekly working times that machines and resources can name. They need `start`."""
    min_piece: float = 0.0
    """Where an operation is split, the least work in each of its visits to a machine."""
    time_step: float | None = None
    """Every start and end is a multiple of it."""
    previous: Previous | None = None
    """The plan in force. The result then has `changes`."""


class PlanRequest(ScheduleRequest):
    """A request together with a plan for it."""

    segments: list[PlannedSegment] = Field(max_length=1_000_000)
    """The plan, in any order."""
    setups: list[PlannedSegment] = Field(default_factory=list, max_length=1_000_000)
    """Its set-ups, each with the operation that it prepares for."""
