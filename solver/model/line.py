"""What is to be scheduled, in the caller's own ids and time unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from math import ceil
from typing import Literal, NamedTuple

TimeUnit = Literal["second", "minute", "hour"]
Objective = Literal["makespan", "tardiness"]
Demands = Mapping[str, int | Mapping[str, int]]
OperationKey = tuple[str, int]  # a job's id and a stage
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Segment(NamedTuple):
    """One unbroken piece of an operation or of its set-up. `stage` is its place in its job, from 1."""

    job: str
    stage: int
    machine: str
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Window:
    """Downtime. On a resource, `units` says how many are away; None means all."""

    start: float
    end: float
    units: int | None = None


@dataclass(frozen=True, slots=True)
class Shift:
    """From "06:00" to "14:00" on the plant's clocks. An end that is not after the start is the next day's.

    With `dates` in place of `days` it is worked on those dates only, holiday or not.
    """

    start: str
    end: str
    days: Sequence[str] = WEEK
    units: int | None = None
    dates: Sequence[date] = ()


@dataclass(frozen=True, slots=True)
class Calendar:
    """Weekly working time that repeats for ever. A holiday drops the shifts that start on it."""

    id: str
    shifts: Sequence[Shift]
    holidays: Sequence[date] = ()


@dataclass(frozen=True, slots=True)
class SetupLeft:
    """A machine needs `time` more to be set up for that operation. Its `family` is already the new one."""

    job: str
    stage: int
    time: float


@dataclass(frozen=True, slots=True)
class Machine:
    """`family` is what it is set up for at time 0, and `group` its work centre."""

    id: str
    downtime: Sequence[Window] = ()
    family: str | None = None
    calendar: str | None = None
    group: str | None = None
    setup_left: SetupLeft | None = None


@dataclass(frozen=True, slots=True)
class Resource:
    id: str
    capacity: int
    downtime: Sequence[Window] = ()
    calendar: str | None = None


@dataclass(frozen=True, slots=True)
class SetupRule:
    """From family f to g: the first that applies of `from_to[f][g]`, `same_family`, `to[g]` and `default`."""

    machines: Sequence[str]
    default: float = 0.0
    same_family: float = 0.0
    to: Mapping[str, float] = field(default_factory=dict)
    from_to: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    resources: Sequence[str] = ()

    def time(self, old: str, new: str) -> float:
        listed = self.from_to.get(old, {}).get(new)
        if listed is not None:
            return listed
        return self.same_family if old == new else self.to.get(new, self.default)


@dataclass(frozen=True, slots=True)
class Pin:
    """An operation runs on that machine and not before `start`, and `auto` starts it then if it can."""

    machine: str
    start: float | None = None


@dataclass(frozen=True, slots=True)
class Operation:
    """`times` maps each machine or group that can run it to the time of the whole operation there."""

    times: Mapping[str, float]
    name: str | None = None
    resources: Sequence[str] = ()
    demands: Demands = field(default_factory=dict)
    wait: float = 0.0
    family: str | None = None
    preemptive: bool = False
    may_pause: bool = True
    done: float = 0.0
    running_on: str | None = None
    pin: Pin | None = None

    @property
    def is_pinned_in_time(self) -> bool:
        return self.pin is not None and self.pin.start is not None and self.running_on is None

    def units_on(self, machine: str) -> dict[str, int]:
        """The units of each resource that it holds on a machine."""
        return _units_on(self, machine)


@dataclass(frozen=True, slots=True)
class Job:
    """Its work is given as `operations`, or for two stages in the short form from `stage1_times` on."""

    id: str
    stage1_times: Mapping[str, float] = field(default_factory=dict)
    stage2_time: float | None = None
    resources: Sequence[str] = ()
    release: float = 0.0
    stage1_done: float = 0.0
    preemptive: bool = True
    running_on: str | None = None
    due: float | None = None
    weight: float = 1.0
    family: str | None = None
    demands: Demands = field(default_factory=dict)
    stage2_times: Mapping[str, float] | None = None
    wait: float = 0.0
    may_pause: bool = False
    stage2_done: float = 0.0
    operations: Sequence[Operation] = ()
    after: Sequence[str] = ()
    quantity: float | None = None
    attributes: Mapping[str, str | float] = field(default_factory=dict)

    @property
    def stage1_left(self) -> float:
        """The share of stage 1 that is still to do. A job that runs on no stage-1 machine is on a tester."""
        on_tester = self.running_on is not None and self.running_on not in self.stage1_times
        if on_tester or self.stage2_done or 0 in self.stage1_times.values():
            return 0.0
        return 1.0 - self.stage1_done

    @property
    def setup_family(self) -> str:
        return self.id if self.family is None else self.family

    def units_on(self, machine: str) -> dict[str, int]:
        """The units of each resource that it holds on a stage-1 machine."""
        return _units_on(self, machine)


def _units_on(work: Job | Operation, machine: str) -> dict[str, int]:
    units = dict.fromkeys(work.resources, 1)
    if not work.demands:
        return units
    for name, demand in work.demands.items():
        units[name] = demand.get(machine, 0) if isinstance(demand, Mapping) else demand
    return {name: count for name, count in units.items() if count}


@dataclass(frozen=True, slots=True)
class Previous:
    """The plan in force. Its times count from its own 0, `elapsed` ago; `freeze` counts from now."""

    segments: Sequence[Segment]
    setups: Sequence[Segment] = ()
    elapsed: float = 0.0
    freeze: float | None = None
    move_cost: float | None = None


@dataclass(frozen=True, slots=True)
class Lost:
    """A machine did nothing from `start` to `end`, whatever the plan had there."""

    machine: str
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Progress:
    """That operation has the share `done`, those before it are done, and those after it have not begun."""

    job: str
    stage: int
    done: float
    running_on: str | None = None


@dataclass(frozen=True)
class Line:
    """The fields of an `Instance`, before they are checked."""

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    resources: Sequence[Resource] = ()
    stage2_machines: Sequence[Machine] = ()
    setup_rules: Sequence[SetupRule] = ()
    calendars: Sequence[Calendar] = ()
    start: datetime | None = None
    zone: str | None = None
    time_unit: TimeUnit = "minute"
    min_piece: float = 0.0
    time_step: float | None = None
    previous: Previous | None = None

    @cached_property
    def all_machines(self) -> tuple[Machine, ...]:
        """`machines`, then `stage2_machines`."""
        return (*self.machines, *self.stage2_machines)

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The ids of each work centre's machines."""
        groups: dict[str, list[str]] = {}
        for machine, group in self.group_of.items():
            groups.setdefault(group, []).append(machine)
        return groups

    @cached_property
    def group_of(self) -> dict[str, str]:
        """By machine. A group with a machine's id is left out, so that it causes only one fault."""
        ids = {machine.id for machine in self.all_machines}
        return {each.id: each.group for each in self.all_machines if each.group and each.group not in ids}

    @cached_property
    def uncounted_machines(self) -> frozenset[str]:
        """Those whose work `interruptions`, `pauses`, `changes` and `freeze` leave out."""
        return frozenset(machine.id for machine in self.stage2_machines)

    def round_up(self, time: float) -> float:
        """To the next multiple of `time_step`. The allowance keeps 0.3 / 0.1 at three steps."""
        return ceil(time / self.time_step - 1e-9) * self.time_step if self.time_step else time

    def test_left(self, job: Job, tester: str | None = None) -> float | None:
        """What is left of its test on a tester, or on the fastest. None if that tester cannot do it."""
        times, left = job.stage2_times, 1 - job.stage2_done
        if times is None:
            return self.round_up(left * (job.stage2_time or 0))
        shortest = self.round_up(left * min(times.values()))
        if tester is None or shortest == 0:
            return shortest
        return self.round_up(left * times[tester]) if tester in times else None
