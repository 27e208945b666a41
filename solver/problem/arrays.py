"""An instance as arrays. Ids become indices here, and come back in `publish`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.model.instance import Instance
from solver.model.limits import SHORTEST_SEGMENT
from solver.model.line import Job, Window
from solver.model.numeric import Bools, Floats, Ints
from solver.problem.uptime import Uptime


class Piece(NamedTuple):
    """A segment by indices. Pieces sort by their start."""

    start: float
    end: float
    job: int
    machine: int


class Availability(NamedTuple):
    """The distinct states of stage 1: the machines that are up, and each resource's units."""

    state_of: Ints  # before the first downtime edge, then after each
    up: Floats  # [state, machine]
    units: Floats  # [state, resource]


@dataclass(frozen=True, eq=False)
class Problem:
    """The first `size` jobs have stage-1 work to place; the others only wait for stage 2 from their release.

    A job that is running is of the second kind: its piece is in `pinned` and is downtime in the calendars.
    Resources that can never run short are left out.
    """

    times: Floats  # [job, machine] for what is left of stage 1; inf where the machine cannot run the job
    stage2_times: Floats
    releases: Floats
    unbroken: Bools
    needs: tuple[tuple[int, ...], ...]  # each job's resources, the most widely needed first
    machines: tuple[Uptime, ...]
    resources: tuple[Uptime, ...]
    testers: tuple[Uptime, ...]
    pinned: tuple[Piece, ...]
    job_ids: tuple[str, ...]
    resource_ids: tuple[str, ...]

    @classmethod
    def of(cls, instance: Instance) -> "Problem":
        column = {machine.id: index for index, machine in enumerate(instance.machines)}
        free: list[Job] = []
        others: list[Job] = []
        for job in instance.jobs:
            (free if job.running_on is None and job.stage1_left > 0 else others).append(job)
        jobs = [*free, *others]
        releases = np.array([job.release for job in jobs], dtype=float)
        pinned = []
        for index, job in enumerate(others, len(free)):
            if job.running_on is not None and job.stage1_left > 0:
                end = max(SHORTEST_SEGMENT, job.stage1_left * job.stage1_times[job.running_on])
                pinned.append(Piece(0.0, end, index, column[job.running_on]))
                releases[index] = end

        users = Counter(name for job in free for name in job.resources)
        scarce = {}
        for resource in sorted(instance.resources, key=lambda resource: -users[resource.id]):
            held = [Window(0, piece.end, 1) for piece in pinned if resource.id in jobs[piece.job].resources]
            usable = min(users[resource.id], len(column))
            calendar = Uptime.of(resource.capacity, [*resource.downtime, *held], usable)
            if calendar.units < usable or calendar.starts:
                scarce[resource.id] = calendar
        number = {name: index for index, name in enumerate(scarce)}
        numbered = {
            names: tuple(sorted(number[name] for name in names if name in number))
            for names in {tuple(job.resources) for job in free}
        }
        busy = {piece.machine: [Window(0, piece.end)] for piece in pinned}
        return cls(
            times=_times_left(free, column),
            stage2_times=np.array([job.stage2_time for job in jobs], dtype=float),
            releases=releases,
            unbroken=np.array([not job.preemptive for job in free], dtype=bool),
            needs=tuple(numbered[tuple(job.resources)] for job in free),
            machines=tuple(
                Uptime.of(1, [*machine.downtime, *busy.get(index, ())])
                for index, machine in enumerate(instance.machines)
            ),
            resources=tuple(scarce.values()),
            testers=tuple(Uptime.of(1, machine.downtime) for machine in instance.stage2_machines),
            pinned=tuple(pinned),
            job_ids=tuple(job.id for job in jobs),
            resource_ids=tuple(scarce),
        )

    @property
    def size(self) -> int:
        return len(self.times)

    @cached_property
    def fastest(self) -> Floats:
        fastest: Floats = self.times.min(axis=1, initial=np.inf)
        return fastest

    @cached_property
    def unit(self) -> float:
        """A typical duration. The LPs count in it, so they look the same in seconds and in days."""
        return float(self.fastest.mean()) if self.size else 1.0

    @cached_property
    def capacities(self) -> tuple[int, ...]:
        return tuple(resource.units for resource in self.resources)

    @cached_property
    def kind_needs(self) -> tuple[tuple[int, ...], ...]:
        """The distinct sets of resources. Jobs that need the same set are of one kind."""
        return tuple(sorted(set(self.needs)))

    @cached_property
    def kinds(self) -> Ints:
        number = {needs: kind for kind, needs in enumerate(self.kind_needs)}
        return np.array([number[needs] for needs in self.needs], dtype=np.intp)

    @cached_property
    def kind_uses(self) -> Floats:
        """[kind, resource], 1 where the kind needs the resource."""
        uses = np.zeros((len(self.kind_needs), len(self.resources)))
        for kind, needs in enumerate(self.kind_needs):
            uses[kind, list(needs)] = 1
        return uses

    @cached_property
    def overlapping(self) -> bool:
        """False if any two resources' job sets are disjoint or nested, which makes the paper's LP exact."""
        wider: dict[int, int] = {}
        return any(
            wider.setdefault(resource, parent) != parent
            for needs in self.kind_needs
            for parent, resource in zip((-1, *needs), needs, strict=False)
        )

    @cached_property
    def downtime_edges(self) -> Floats:
        """Every time at which a stage-1 machine or a resource goes or comes."""
        calendars = (*self.machines, *self.resources)
        return np.unique(np.array([time for each in calendars for time in (*each.starts, *each.ends)]))

    @cached_property
    def availability(self) -> Availability:
        starts = np.concatenate([[0.0], self.downtime_edges])
        units = np.array([each.units_at(starts) for each in (*self.machines, *self.resources)]).T
        number: dict[bytes, int] = {}
        state_of = np.array([number.setdefault(row.tobytes(), len(number)) for row in units])
        states = units[np.unique(state_of, return_index=True)[1]]
        return Availability(state_of, states[:, : len(self.machines)], states[:, len(self.machines) :])

    @cached_property
    def plain_stage2(self) -> bool:
        """Whether stage 2 is the paper's: one machine that is never down."""
        return len(self.testers) == 1 and not self.testers[0].starts

    @cached_property
    def pinned_end(self) -> float:
        return max((piece.end for piece in self.pinned), default=0.0)


def _times_left(jobs: Sequence[Job], column: dict[str, int]) -> Floats:
    listed = [job.stage1_times for job in jobs]
    rows = np.repeat(np.arange(len(jobs)), np.fromiter(map(len, listed), np.intp))
    columns = np.fromiter(map(column.__getitem__, chain.from_iterable(listed)), np.intp)
    times = np.full((len(jobs), len(column)), np.inf)
    times[rows, columns] = np.fromiter(chain.from_iterable(each.values() for each in listed), float)
    left = np.array([1.0 - job.stage1_done for job in jobs])
    times *= left[:, None]
    return times.clip(SHORTEST_SEGMENT)
