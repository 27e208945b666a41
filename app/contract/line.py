"""The parts of a request that describe the line and its jobs."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from app.contract.fields import Day, Id, Input, Moment, Table, WholeNumber

MOST_WINDOWS = 5000
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

Times = Table[float | None]
# Tagged, so that a fault is reported once and not for each of the two forms.
Demand = Annotated[
    Annotated[WholeNumber | None, Tag("units")] | Annotated[Table[WholeNumber | None], Tag("table")],
    Discriminator(lambda value: "table" if isinstance(value, dict) else "units"),
]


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


class Shift(Input):
    """Working time that comes round every week, on the plant's clocks."""

    start: str = Field(examples=["06:00"])
    """When it begins."""
    end: str = Field(examples=["14:00"])
    """When it ends, up to `24:00`. An end that is not after the start is on the next day."""
    days: list[Annotated[str, Field(json_schema_extra={"enum": [*_WEEKDAYS]})]] = Field(
        default_factory=_WEEKDAYS.copy, max_length=7
    )
    """The days on which it starts; all seven by default."""
    units: WholeNumber | None = None
    """For a resource: the units present, all by default. Overlapping shifts add up, to the capacity."""


class Calendar(Input):
    """Weekly working time that repeats for ever."""

    id: Id
    """1 to 200 characters, unique among the calendars."""
    shifts: list[Shift] = Field(max_length=100)
    """At least one. They may touch or overlap."""
    holidays: list[Day] = Field(default_factory=list, max_length=1000)
    """A holiday drops the shifts that start on it."""


class SetupRule(Input):
    """From family f to g, the first that applies of `from_to[f][g]`, `same_family`, `to[g]` and `default`."""

    machines: list[Id] = Field(max_length=200)
    """Of either stage. A machine is in one rule at most."""
    default: float = 0.0
    """The time between two families for which nothing else is given."""
    same_family: float = 0.0
    """The time between two jobs of one family."""
    to: Times = Field(default_factory=dict)
    """The time by the family that comes next."""
    from_to: Table[Times | None] = Field(default_factory=dict)
    """The time by the family before, then by the one that comes next."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """For stage-1 machines: a set-up holds one unit of each while it runs."""


class Machine(Input):
    """A machine of either stage."""

    id: Id
    """1 to 200 characters, unique among the machines of both stages."""
    downtime: list[Downtime] = Field(default_factory=list, max_length=MOST_WINDOWS)
    """Repairs and other stops, on top of the calendar, in any order. Windows may overlap."""
    family: Id | None = None
    """What it is set up for at time 0. If left out, its first job needs no set-up."""
    calendar: Id | None = None
    """It is down outside the shifts of this calendar."""


class Resource(Input):
    """Something scarce that a job holds at stage 1, such as an operator or a fixture."""

    id: Id
    """1 to 200 characters, unique among the resources."""
    capacity: WholeNumber
    """How many units exist, from 0."""
    downtime: list[ResourceDowntime] = Field(default_factory=list, max_length=MOST_WINDOWS)
    """When units are away, on top of the calendar, in any order."""
    calendar: Id | None = None
    """It is away outside the shifts of this calendar."""


class Job(Input):
    """An order that passes stage 1, then stage 2. A duration is 0 or from 0.001 to 1e9."""

    id: Id
    """1 to 200 characters, unique among the jobs."""
    stage1_times: Times
    """How long the whole job takes on each machine. A machine left out cannot run it; 0 skips stage 1."""
    stage2_time: float | None = None
    """How long the job takes at stage 2; 0 skips it. Give either this or `stage2_times`."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """The job holds one unit of each while, and only while, it runs at stage 1."""
    release: Moment = Field(default_factory=float)
    """Neither stage starts earlier: a time, or an instant if the request has `start`. Default 0."""
    stage1_done: float = 0.0
    """The share of stage 1 that is done already, 0 to 1. At 1 the job only waits for stage 2."""
    preemptive: bool = True
    """If false, what is left of stage 1 is one unbroken segment, or with `may_pause` one stay."""
    running_on: Id | None = None
    """Where it goes on from time 0: a tester or, with `preemptive: false`, a stage-1 machine."""
    due: Moment | None = None
    """When it should have left the line: a time, which may be negative, or an instant, which may be past."""
    weight: float = 1.0
    """What a unit of its lateness costs, 0 to 1e6."""
    family: Id | None = None
    """What a machine must be set up for. Default: the job's id."""
    demands: Table[Demand] = Field(default_factory=dict)
    """The units of each resource that it holds at stage 1: a number, or a number by machine."""
    stage2_times: Times | None = None
    """In place of `stage2_time`, for testers that differ. One left out cannot test it; 0 skips stage 2."""
    wait: float = 0.0
    """The least time from the end of its last stage-1 segment to the start of its test."""
    may_pause: bool = False
    """With `preemptive: false`: it may stop in place while its machine or one of its resources is away."""
    stage2_done: float = 0.0
    """The share of the test that is done already, 0 to 1. Above 0, stage 1 is done."""
