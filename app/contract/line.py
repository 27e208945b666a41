"""The parts of a request that describe the line and its jobs."""

from typing import Annotated, TypeVar

from pydantic import Discriminator, Field, Tag

from app.contract.fields import Attribute, Day, Id, Input, Moment, Table, WholeNumber

T = TypeVar("T")

MOST_WINDOWS = 5000
MOST_MACHINES = 500
MOST_JOBS = 10_000
MOST_OPERATIONS = 100_000
LONGEST_ROUTING = 100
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
    """Working time on the plant's clocks, every week or on some dates."""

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
    dates: list[Day] = Field(default_factory=list, max_length=1000)
    """In place of `days`: it starts on these dates only, holiday or not."""


class Calendar(Input):
    """Weekly working time that repeats for ever."""

    id: Id
    """1 to 200 characters, unique among the calendars."""
    shifts: list[Shift] = Field(max_length=100)
    """At least one. They may touch or overlap."""
    holidays: list[Day] = Field(default_factory=list, max_length=1000)
    """A holiday drops the shifts that start on it."""


class SetupRule(Input):
    """How long some machines take to change from family f to family g.

    It is the first that applies of `from_to[f][g]`, `same_family`, `to[g]` and `default`.
    """

    machines: list[Id] = Field(max_length=MOST_MACHINES)
    """Machines or groups, each in one rule at most. A machine's own rule wins over its group's."""
    default: float = 0.0
    """The time between two families for which nothing else is given."""
    same_family: float = 0.0
    """The time between two operations of one family."""
    to: Times = Field(default_factory=dict)
    """The time by the family that comes next."""
    from_to: Table[Times | None] = Field(default_factory=dict)
    """The time by the family before, then by the one that comes next."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """A set-up holds one unit of each while it runs."""


class SetupLeft(Input):
    """A set-up that is under way at time 0, or is done and waits for its operation."""

    job: Id
    """The job that it is for."""
    stage: WholeNumber = Field(json_schema_extra={"minimum": 1, "maximum": LONGEST_ROUTING})
    """The operation's place in that job, from 1."""
    time: float
    """The time that is left. If another operation runs first, its set-up takes at least this long."""


class Machine(Input):
    """A machine, which does one operation or set-up at a time."""

    id: Id
    """1 to 200 characters, unique among `machines` and `stage2_machines`."""
    downtime: list[Downtime] = Field(default_factory=list, max_length=MOST_WINDOWS)
    """Repairs and other stops, on top of the calendar, in any order. Windows may overlap."""
    family: Id | None = None
    """What it is set up for at time 0. If left out, its first operation needs no set-up."""
    calendar: Id | None = None
    """It is down outside the shifts of this calendar."""
    group: Id | None = None
    """Its work centre. In times, demands and set-up rules, this name stands for all the centre's machines."""
    setup_left: SetupLeft | None = None
    """A set-up that has begun before time 0, as `/advance` gives it. `family` is already the new one."""


class Resource(Input):
    """Something scarce that an operation or a set-up holds, such as an operator or a fixture."""

    id: Id
    """1 to 200 characters, unique among the resources."""
    capacity: WholeNumber
    """How many units exist, from 0."""
    downtime: list[ResourceDowntime] = Field(default_factory=list, max_length=MOST_WINDOWS)
    """When units are away, on top of the calendar, in any order."""
    calendar: Id | None = None
    """It is away outside the shifts of this calendar."""


class Pin(Input):
    """Locks an operation to a machine, and perhaps to a time. It overrules `freeze`."""

    machine: Id
    """One of the machines that can run the operation."""
    start: Moment | None = None
    """A time or an instant. The operation starts no earlier, and with `auto` exactly then if it can."""


class Operation(Input):
    """One step of a job's routing. A duration is 0 or from 0.001 to 1e9."""

    times: Times
    """How long the whole operation takes on each machine or group that can run it.

    A machine's own entry wins over its group's. A time of 0 skips the operation.
    """
    name: Id | None = None
    """For people: it appears in charts and lists."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """It holds one unit of each while, and only while, it runs."""
    demands: Table[Demand] = Field(default_factory=dict)
    """The units of each resource that it holds: a number, or a number by machine or group."""
    wait: float = 0.0
    """The least time from the end of its last segment to the job's next segment."""
    family: Id | None = None
    """What the machine must be set up for. Default: the job's."""
    preemptive: bool = False
    """If true, it may be interrupted and resumed on any machine that can run it."""
    may_pause: bool = True
    """Unless `preemptive`: it may stop in place while its machine or one of its resources is away."""
    done: float = 0.0
    """The share that is done already, 0 to 1. Above 0, the operations before it are done."""
    running_on: Id | None = None
    """The machine on which it goes on from time 0. The operations before it are then done."""
    pin: Pin | None = None
    """Where, and perhaps when, the planner wants it."""


def _unlisted(default: T) -> T:
    """A default that the spec does not list: a generated client would send it beside `operations`."""
    return Field(default_factory=lambda: default)


class Job(Input):
    """An order. Its work is `operations`, or for two stages the short form; it cannot have both."""

    id: Id
    """1 to 200 characters, unique among the jobs."""
    stage1_times: Times = Field(default_factory=dict)
    """Short form, and required in it: the `times` of the first operation, on `machines`."""
    stage2_time: float | None = None
    """Short form: the second operation's time on any of `stage2_machines`. Give it or `stage2_times`."""
    resources: list[Id] = Field(default_factory=list, max_length=500)
    """Short form: the `resources` of the first operation."""
    release: Moment = Field(default_factory=float)
    """None of its work starts earlier: a time, or an instant if the request has `start`. Default 0."""
    stage1_done: float = _unlisted(0.0)
    """Short form: the share of the first operation that is done already, 0 to 1. Default 0."""
    preemptive: bool = _unlisted(True)
    """Short form: whether the first operation may be interrupted and resumed anywhere. Default true."""
    running_on: Id | None = None
    """Short form: where it goes on from time 0. One of `machines` needs `preemptive: false`."""
    due: Moment | None = None
    """When it should have ended: a time, which may be negative, or an instant, which may be past."""
    weight: float = 1.0
    """What a unit of its lateness costs, 0 to 1e6."""
    family: Id | None = None
    """What a machine must be set up for, unless an operation has its own. Default: the job's id."""
    demands: Table[Demand] = Field(default_factory=dict)
    """Short form: the `demands` of the first operation."""
    stage2_times: Times | None = None
    """Short form, in place of `stage2_time`: the `times` of the second operation, on `stage2_machines`."""
    wait: float = _unlisted(0.0)
    """Short form: the least time between the two operations. Default 0."""
    may_pause: bool = _unlisted(False)
    """Short form, with `preemptive: false`: whether the first operation may stop in place. Default false."""
    stage2_done: float = _unlisted(0.0)
    """Short form: the share of the second operation that is done. Above 0, the first is done. Default 0."""
    operations: list[Operation] = Field(default_factory=list, max_length=LONGEST_ROUTING)
    """Its routing. They run in this order, one at a time, and may come back to a machine."""
    after: list[Id] = Field(default_factory=list, max_length=MOST_JOBS)
    """The jobs that must have ended before any of its work starts."""
    quantity: float | None = None
    """The number of pieces, for the dispatch list. Times are for the whole job, whatever it says."""
    attributes: Table[Attribute] = Field(default_factory=dict)
    """Up to 20 texts or numbers, such as the item and the customer, for the dispatch list."""


SHORT_FORM = (
    *("stage1_times", "stage2_time", "stage2_times", "stage1_done", "stage2_done"),
    *("resources", "demands", "wait", "preemptive", "may_pause", "running_on"),
)
