"""What is to be scheduled, in the caller's own ids and time unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from math import ceil
from typing import Literal, NamedTuple

TimeUnit = Literal["second", "minute", "hour"]
Objective = Literal["makespan", "tardiness"]
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Segment(NamedTuple):
    """One unbroken piece of a job, or of the set-up for it, on a machine of stage 1 or 2."""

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
    """From "06:00" to "14:00" on the plant's clocks. An end that is not after the start is the next day's."""

    start: str
    end: str
    days: Sequence[str] = WEEK
    units: int | None = None


@dataclass(frozen=True, slots=True)
class Calendar:
    """Weekly working time that repeats for ever. A holiday drops the shifts that start on it."""

    id: str
    shifts: Sequence[Shift]
    holidays: Sequence[date] = ()


@dataclass(frozen=True, slots=True)
class Machine:
    """`family` is what it is set up for at time 0."""

    id: str
    downtime: Sequence[Window] = ()
    family: str | None = None
    calendar: str | None = None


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
class Job:
    """`stage1_times` maps each machine that can run the job to the time of the whole job there."""

    id: str
    stage1_times: Mapping[str, float]
    stage2_time: float | None = None
    resources: Sequence[str] = ()
    release: float = 0.0
    stage1_done: float = 0.0
    preemptive: bool = True
    running_on: str | None = None
    due: float | None = None
    weight: float = 1.0
    family: str | None = None
    demands: Mapping[str, int | Mapping[str, int]] = field(default_factory=dict)
    stage2_times: Mapping[str, float] | None = None
    wait: float = 0.0
    may_pause: bool = False
    stage2_done: float = 0.0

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
        units = dict.fromkeys(self.resources, 1)
        if not self.demands:
            return units
        for name, demand in self.demands.items():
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


@dataclass(frozen=True)
class Line:
    """The fields of an `Instance`, before anything has judged them."""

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
