"""An instance as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.line import Objective
from solver.model.numeric import Bools, Floats, Ints
from solver.problem.availability import Availability
from solver.problem.setups import Setups

_FINEST = 3_600_000  # ticks in a unit of time: milliseconds if it is an hour

Demands = tuple[tuple[int, tuple[int, ...]], ...]  # resources, each with the units on each machine


class Piece(NamedTuple):
    """A segment by indices. Pieces sort by their start."""

    start: float
    end: float
    job: int
    machine: int


class States(NamedTuple):
    """The distinct states of stage 1: the machines that are up, and each resource's units."""

    state_of: Ints  # before the first downtime edge, then after each
    up: Floats  # [state, machine]
    units: Floats  # [state, resource]


@dataclass(frozen=True, eq=False)
class Replan:
    """The plan in force, for the jobs that have stage-1 work to come in it."""

    machine: Ints  # [job] on which it was to begin; -1 for the other jobs
    rank: Ints  # [job] in the order of those beginnings
    frozen: tuple[int, ...]  # the jobs that keep both, in that order
    move_cost: float
    freed: tuple[str, ...]  # the ids of those that would be frozen, but fit no shift of their machine


@dataclass(frozen=True, eq=False)
class Problem:
    """The first `size` jobs have stage-1 work to place; the others only wait for stage 2 from their release.

    A job that is running and cannot pause is of the second kind: its piece is in `pinned` and is downtime of
    its machine and its resources. Resources that can never run short are left out.
    """

    # The LP's view: the whole truth on a line with only the fields of `FLOW`, and else a relaxation.
    times: Floats  # [job, machine] for what is left of stage 1; inf where the machine cannot run the job
    stage2_times: Floats  # on the job's fastest tester; 0 if it has no test
    releases: Floats
    unbroken: Bools  # stage 1 is one segment
    needs: tuple[tuple[int, ...], ...]  # each job's resources on every machine, the most widely needed first
    machines: tuple[Availability, ...]
    resources: tuple[Availability, ...]
    testers: tuple[Availability, ...]
    pinned: tuple[Piece, ...]

    # The rest of the truth.
    fields: frozenset[str]
    objective: Objective
    one_stay: Bools  # not preemptive; such a job's `times` are rounded to the step
    demands: tuple[Demands, ...]
    test_times: Floats  # [job, tester]; inf where the tester cannot test the job, all 0 if it has no test
    waits: Floats  # 0 unless the job has both stages before it; a pinned job's is in its release
    dues: Floats  # inf without one
    weights: Floats
    families: Ints
    setups: Setups
    staffing: tuple[Availability, ...]  # as `resources`, but a pinned job's units count as there
    running: Bools  # goes on at time 0, perhaps after a pause, on the one machine or tester left to it
    step: float  # 0 without one
    min_piece: float
    horizon: float  # calendars take nothing away from here on, so no plan may end later
    replan: Replan | None
    job_ids: tuple[str, ...]
    resource_ids: tuple[str, ...]

    def reordered(self, order: Ints, size: int) -> "Problem":
        """With the jobs in this order, the first `size` of them at stage 1. It aims at the makespan alone."""
        free = order[:size]
        return replace(
            self,
            times=self.times[free],
            stage2_times=self.stage2_times[order],
            releases=self.releases[order],
            unbroken=self.unbroken[free],
            needs=tuple(self.needs[job] for job in free),
            one_stay=self.one_stay[free],
            demands=tuple(self.demands[job] for job in free),
            test_times=self.test_times[order],
            waits=self.waits[order],
            dues=np.full(len(order), np.inf),
            weights=self.weights[order],
            families=self.families[order],
            running=self.running[order],
            objective="makespan",
            replan=None,
            job_ids=tuple(self.job_ids[job] for job in order),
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
    def availability(self) -> States:
        starts = np.concatenate([[0.0], self.downtime_edges])
        units = np.array([each.units_at(starts) for each in (*self.machines, *self.resources)]).T
        number: dict[bytes, int] = {}
        state_of = np.array([number.setdefault(row.tobytes(), len(number)) for row in units])
        states = units[np.unique(state_of, return_index=True)[1]]
        return States(state_of, states[:, : len(self.machines)], states[:, len(self.machines) :])

    @cached_property
    def plain_stage2(self) -> bool:
        """Whether stage 2 is the paper's: one machine that is never down."""
        return len(self.testers) == 1 and not self.testers[0].starts

    @cached_property
    def pinned_end(self) -> float:
        return max((piece.end for piece in self.pinned), default=0.0)

    @cached_property
    def has_dues(self) -> bool:
        return bool((self.dues < np.inf).any())

    @cached_property
    def grain(self) -> float | None:
        """The step, or else the greatest common divisor of all the line's times, if they have one."""
        if self.step:
            return self.step
        edges = [each.starts + each.ends for each in {*self.machines, *self.resources, *self.testers}]
        setups = (self.setups.same, self.setups.to, self.setups.listed_times)
        parts = [self.times, self.test_times, self.releases, self.waits, *setups, *map(np.array, edges)]
        times = _FINEST * np.concatenate([np.ravel(part) for part in parts])
        times = times[times < np.inf]
        if not 0 < times.max(initial=0) < 2**53 or (abs(times - times.round()) > 1e-14 * times).any():
            return None
        return int(np.gcd.reduce(times.round().astype(np.int64))) / _FINEST

    @property
    def freed(self) -> tuple[tuple[str, int], ...]:
        return tuple((name, 1) for name in self.replan.freed) if self.replan else ()
