"""A problem of two stages as the paper sees it: by job, with a test that is one number."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.bounds.bound import Cause
from solver.model.numeric import Bools, Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.availability import Availability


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


class Numbers(NamedTuple):
    """What the view's numbers stand for in the problem; -1 for nothing."""

    jobs: Ints
    firsts: Ints  # [job], its operation at stage 1
    tests: Ints  # [job]
    machines: Ints
    testers: Ints
    resources: Ints


@dataclass(frozen=True, eq=False)
class TwoStage:
    """The first `size` jobs have stage-1 work to place; the others only wait for stage 2 from their release.

    A job that is running and cannot pause is of the second kind: its piece is in `pinned` and is downtime of
    its machine and its resources. Resources that can never run short are left out.
    """

    times: Floats  # [job, machine] for what is left of stage 1; inf where the machine cannot run the job
    stage2_times: Floats  # on the job's fastest tester; 0 if it has no test
    releases: Floats
    waits: Floats  # 0 unless the job has both stages before it; a pinned job's is in its release
    unbroken: Bools  # stage 1 is one segment
    one_stay: Bools
    needs: tuple[tuple[int, ...], ...]  # each job's resources on every machine, the most widely needed first
    machines: tuple[Availability, ...]
    resources: tuple[Availability, ...]
    testers: tuple[Availability, ...]
    pinned: tuple[Piece, ...]

    whole: Problem
    numbers: Numbers
    # Otherwise the view relaxes the line. Either way, the LP knows that it splits unbroken jobs.
    is_exact: bool
    flows: bool  # whether partial schedules are valid as they are

    def reordered(self, order: Ints, size: int) -> "TwoStage":
        """With the jobs in this order, the first `size` of them at stage 1."""
        free, numbers = order[:size], self.numbers
        return replace(
            self,
            times=self.times[free],
            stage2_times=self.stage2_times[order],
            releases=self.releases[order],
            waits=self.waits[order],
            unbroken=self.unbroken[free],
            one_stay=self.one_stay[free],
            needs=tuple(self.needs[job] for job in free),
            numbers=numbers._replace(
                jobs=numbers.jobs[order], firsts=numbers.firsts[order], tests=numbers.tests[order]
            ),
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
        return np.unique(np.concatenate([[], *(each.edges for each in set(calendars))]))

    @cached_property
    def states(self) -> States:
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
    def is_plain(self) -> bool:
        """Whether nothing makes work wait but other work and its release, as in the paper."""
        is_ever_away = len(self.downtime_edges) or any(tester.starts for tester in self.testers)
        return self.is_exact and self.flows and not is_ever_away

    @cached_property
    def timed(self) -> Problem:
        """The problem in which the view's work is timed. What is pinned is downtime there, and in no list."""
        whole, numbers = self.whole, self.numbers
        machines, resources, releases = list(whole.machines), list(whole.resources), whole.releases.copy()
        for place, availability in zip(numbers.machines.tolist(), self.machines, strict=True):
            machines[place] = availability
        # The view keeps only as many units as it has jobs, which would be too few for a larger demand.
        in_bulk = {resource for needs in whole.kinds for resource, units in needs if units > 1}
        for place, availability in zip(numbers.resources.tolist(), self.resources, strict=True):
            if place not in in_bulk:
                resources[place] = availability
        nexts = np.append(numbers.firsts[: self.size], numbers.tests[self.size :])
        releases[nexts[nexts >= 0]] = self.releases[nexts >= 0]
        running = whole.running & np.isin(np.arange(whole.size), nexts)
        return replace(
            whole,
            machines=tuple(machines),
            resources=tuple(resources),
            releases=releases,
            running=running,
            fixed=whole.fixed[running[whole.fixed["operation"]]],
            replan=None,
        )

    @cached_property
    def by_machines(self) -> Cause:
        return Cause("machines", tuple(self.numbers.machines.tolist()))

    @cached_property
    def by_testers(self) -> Cause:
        return Cause("machines", tuple(self.numbers.testers.tolist()))

    def by_job(self, job: int) -> Cause:
        return Cause("job", (self.numbers.jobs.item(job),))

    def by_resource(self, resource: int) -> Cause:
        return Cause("resource", (self.numbers.resources.item(resource),))
