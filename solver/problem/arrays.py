"""An instance as arrays, with one row for each operation that has work left."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.line import Objective, OperationKey
from solver.model.numeric import Bools, Floats, Ints, Records, record_type, sums
from solver.problem.availability import Availability
from solver.problem.pairs import Pairs
from solver.problem.setups import Setups

_FINEST = 3_600_000  # ticks in a unit of time: milliseconds if it is an hour
_UNDATED = 2  # the slack of a job with no due date, in times the most that another has
_LEAST_URGENT = 1e-4  # of the most urgent, by weight and by slack alike

Needs = tuple[tuple[int, int], ...]  # resources, each with its units

# A stay in an operation list. With `ANY_PAIR` it goes, whole, to the machine that ends it first.
ENTRY = record_type("duration not_before", "operation pair")
ANY_PAIR = -1
STAY = record_type("", "operation machine turn")  # an operation's first has turn 0


@dataclass(frozen=True, eq=False)
class Replan:
    """The plan in force."""

    machine: Ints  # [operation] on which it was to begin; -1 if its place does not count
    rank: Ints  # [operation] in the order of those beginnings
    frozen: Ints  # the operations that keep both, in that order
    overruling: Ints  # those that a pin may put anywhere among them
    stays: Records  # of `STAY`, in order of start
    move_cost: float
    freed: tuple[OperationKey, ...]  # those that would be frozen, but for which no such plan was found


@dataclass(frozen=True, eq=False)
class Problem:
    """A job's operations are neighbours, and each comes after all that it waits for.

    A job with no work that waits for others has a milestone: an operation of no length on the machine
    `nowhere`, which takes any number of them at once. Resources that are never short are left out.
    """

    # By operation.
    jobs: Ints
    stages: Ints  # 0 for a milestone
    releases: Floats  # its job's, or its pin's start if that is later
    waits: Floats  # 0 for a job's last
    dues: Floats  # inf but for a job's last
    weights: Floats  # 0 where there is no due date
    priorities: Floats  # its job's weight, with or without one
    families: Ints
    one_stay: Bools  # not preemptive
    unbroken: Bools  # one segment: it may not pause, or never has a reason to
    running: Bools  # goes on at time 0, perhaps after a pause, on the one machine that is left to it
    pinned: Bools  # is to start at its release, ahead of both aims
    first_link: Ints  # as `Pairs.first`
    links: Ints  # the operations that each waits for
    pairs: Pairs

    kinds: tuple[Needs, ...]  # the first needs nothing
    machines: tuple[Availability, ...]
    counted: Bools  # [machine]: whether its work counts for changes and interruptions
    nowhere: int  # -1 without milestones
    resources: tuple[Availability, ...]
    setups: Setups

    objective: Objective
    has_dues: bool
    past_tardiness: float  # of the jobs that have no operation
    step: float  # 0 without one
    min_piece: float
    horizon: float  # calendars take nothing away from here on, so no plan may end later
    job_ids: tuple[str, ...]
    resource_ids: tuple[str, ...]
    fixed: Records  # the entries that head every list: the running operations, then the frozen ones
    replan: Replan | None = None

    @property
    def size(self) -> int:
        return len(self.jobs)

    @cached_property
    def keys(self) -> list[OperationKey]:
        return list(zip(map(self.job_ids.__getitem__, self.jobs.tolist()), self.stages.tolist(), strict=True))

    @cached_property
    def numbers(self) -> dict[OperationKey, int]:
        return {key: number for number, key in enumerate(self.keys)}

    @cached_property
    def is_work(self) -> Bools:
        return self.stages > 0

    @cached_property
    def is_last(self) -> Bools:
        return np.append(self.jobs[1:] != self.jobs[:-1], True)[: self.size]

    @cached_property
    def last_of_job(self) -> Ints:
        """[operation]: the last of its job."""
        lasts = np.flatnonzero(self.is_last)
        return lasts[lasts.searchsorted(np.arange(self.size))]

    @cached_property
    def linked_to(self) -> Ints:
        """[link]: the operation that waits."""
        return np.repeat(np.arange(self.size), np.diff(self.first_link))

    @cached_property
    def awaited_by(self) -> Ints:
        """[operation]: how many wait for it."""
        return np.bincount(self.links, minlength=self.size)

    @cached_property
    def link_list(self) -> list[tuple[int, int]]:
        """Each link's earlier and later operation, in the order of the later."""
        return list(zip(self.links.tolist(), self.linked_to.tolist(), strict=True))

    @cached_property
    def fastest(self) -> Floats:
        return self.pairs.least(self.pairs.time)

    @cached_property
    def tails(self) -> Floats:
        """The least time from each operation's end to the end of the plan."""
        tails, lengths, waits = [0.0] * self.size, self.fastest.tolist(), self.waits.tolist()
        for earlier, later in reversed(self.link_list):
            tails[earlier] = max(tails[earlier], waits[earlier] + lengths[later] + tails[later])
        return np.array(tails)

    @cached_property
    def rest_of_job(self) -> Floats:
        """The least time from each operation's end to the end of its job."""
        rest, lengths, waits = [0.0] * self.size, self.fastest.tolist(), self.waits.tolist()
        for earlier in np.flatnonzero(~self.is_last)[::-1].tolist():
            rest[earlier] = waits[earlier] + lengths[earlier + 1] + rest[earlier + 1]
        return np.array(rest)

    def deadlines(self, lengths: Floats) -> tuple[Floats, Floats]:
        """When each operation must end for all that follows to be on time, and the greatest weight there.

        `lengths` say how long each takes from when it is ready.
        """
        dues, weights = np.where(self.weights > 0, self.dues, np.inf).tolist(), self.weights.tolist()
        times, waits = lengths.tolist(), self.waits.tolist()
        for earlier, later in reversed(self.link_list):
            dues[earlier] = min(dues[earlier], dues[later] - times[later] - waits[earlier])
            weights[earlier] = max(weights[earlier], weights[later])
        return np.array(dues), np.array(weights)

    @cached_property
    def urgencies(self) -> Floats:
        """[operation]: what an earlier end of its job is worth in a tie. A usual job has 1."""
        if not self.size:
            return self.priorities
        last = self.last_of_job
        work = sums(last, self.fastest + self.waits)[last]
        slack = (self.dues[last] - self.releases[last.searchsorted(last)] - work).clip(0)
        longest = max(
            slack[slack < np.inf].max(initial=0), self.fastest.sum() / len(self.machines), work.max()
        )
        slack = slack.clip(max=_UNDATED * longest) + (work.mean() or 1.0)
        weights = self.priorities / self.priorities.max() if self.priorities.any() else 1.0
        worth = np.maximum(weights, _LEAST_URGENT) * ((slack.min() / slack) ** 2).clip(_LEAST_URGENT)
        urgencies: Floats = worth / np.exp(np.log(worth[self.is_last]).mean())
        return urgencies

    @cached_property
    def capacities(self) -> tuple[int, ...]:
        return tuple(resource.units for resource in self.resources)

    def units_of(self, resource: int) -> Floats:
        """[kind]"""
        units = np.zeros(len(self.kinds))
        for kind, count in self._users.get(resource, ()):
            units[kind] = count
        return units

    @cached_property
    def _users(self) -> dict[int, list[tuple[int, int]]]:
        users: dict[int, list[tuple[int, int]]] = {}
        for kind, needs in enumerate(self.kinds):
            for resource, units in needs:
                users.setdefault(resource, []).append((kind, units))
        return users

    @cached_property
    def most_units(self) -> Floats:
        """[resource, machine]: the most that any work or set-up holds there."""
        most, count = np.zeros((len(self.resources), len(self.machines))), len(self.machines)
        kinds = np.append(self.pairs.kind, self.setups.kind)
        places = (kinds * count + np.append(self.pairs.machine, np.arange(count)))[kinds > 0]
        for place in np.unique(places).tolist():
            kind, machine = divmod(place, count)
            for resource, units in self.kinds[kind]:
                most[resource, machine] = max(most[resource, machine], units)
        return most

    @cached_property
    def has_downtime(self) -> bool:
        return any(each.starts for each in (*self.machines, *self.resources))

    @cached_property
    def granularity(self) -> float | None:
        """The step, or else the greatest common divisor of all the line's times, if they have one."""
        if self.step:
            return self.step
        edges = [each.edges for each in {*self.machines, *self.resources}]
        parts = [self.pairs.time, self.releases, self.waits, self.setups.all_times, *edges]
        times = _FINEST * np.concatenate([np.ravel(part) for part in parts])
        times = times[times < np.inf]
        if not 0 < times.max(initial=0) < 2**53 or (abs(times - times.round()) > 1e-14 * times).any():
            return None
        return int(np.gcd.reduce(times.round().astype(np.int64))) / _FINEST

    @property
    def freed(self) -> tuple[OperationKey, ...]:
        return self.replan.freed if self.replan else ()

    def whole_entries(self, pairs: Ints) -> Records:
        """One stay for each of the pairs."""
        entries = np.zeros(len(pairs), ENTRY)
        entries["operation"], entries["pair"] = self.pairs.operation[pairs], pairs
        entries["duration"] = self.pairs.whole[pairs]
        return entries


def open_entries(operations: Ints) -> Records:
    """One stay for each, on whichever machine ends it first."""
    entries = np.zeros(len(operations), ENTRY)
    entries["operation"], entries["pair"] = operations, ANY_PAIR
    return entries
