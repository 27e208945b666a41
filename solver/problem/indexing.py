"""From an instance to a problem. Ids become indices here, and come back in `publish`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from math import inf
from operator import attrgetter
from typing import Any

import numpy as np

from solver.model.instance import Instance
from solver.model.limits import SHORTEST_SEGMENT
from solver.model.line import Job, Machine, Objective, Operation, Resource, SetupLeft
from solver.model.numeric import Bools, Floats, offsets
from solver.model.presence import Presences
from solver.problem.arrays import ENTRY, Needs, Problem
from solver.problem.availability import MOST_UNITS, Availability
from solver.problem.pairs import Pairs
from solver.problem.setups import Setups
from solver.problem.steps import up_to_step, work_in_steps

_NOWHERE = ""  # no machine has this id
_ALWAYS_UP = Availability(1)
_MILESTONE = Operation({_NOWHERE: 0.0})


def problem_of(instance: Instance, objective: Objective = "makespan", horizon: float = inf) -> Problem:
    """An instance with calendars needs a finite `horizon`."""
    return on_calendars(timeless_problem_of(instance, objective), instance, horizon)


def on_calendars(timeless: Problem, instance: Instance, horizon: float) -> Problem:
    """Operations, pairs and machines keep their numbers, whatever the horizon."""
    known = _availabilities(instance, horizon)
    machines = tuple(known.get(id(each), _ALWAYS_UP) for each in instance.all_machines)
    resources = tuple(
        known.get(id(each), own) for each, own in zip(instance.resources, timeless.resources, strict=True)
    )
    machines += timeless.machines[len(machines) :]
    return without_plentiful_resources(
        replace(timeless, machines=machines, resources=resources, horizon=horizon)
    )


def timeless_problem_of(instance: Instance, objective: Objective) -> Problem:
    """As if nothing were ever away."""
    rows, kinds, step = _Rows(instance), _Kinds(instance), float(instance.time_step or 0)
    operations, jobs = rows.operations, np.array(rows.jobs, dtype=np.intp)
    machines = [*instance.all_machines, *[Machine(_NOWHERE)] * (0 in rows.stages)]
    column = {machine.id: index for index, machine in enumerate(machines)}
    is_last = np.append(jobs[1:] != jobs[:-1], True)[: len(jobs)]
    dues = np.array([inf if job.due is None else job.due for job in instance.jobs], dtype=float)[jobs]
    dues[~is_last] = inf
    one_stay = ~_values(operations, "preemptive", bool)
    pairs = _pairs(operations, one_stay, column, kinds, step)

    families = [each.family or instance.jobs[job].id for each, job in zip(operations, rows.jobs, strict=True)]
    running = {each.running_on: at for at, each in enumerate(operations) if each.running_on}
    setups, numbered = Setups.of(
        instance,
        families,
        [families[running[each.id]] if each.id in running else each.family for each in machines],
        [rows.setup_under_way(None if each.id in running else each.setup_left) for each in machines],
        np.array([kinds.of_setup(machine.id) for machine in machines], dtype=np.intp),
    )
    may_pause = _values(operations, "may_pause", bool) & _has_reason_to_pause(
        instance, machines, pairs, kinds
    )
    return Problem(
        jobs=jobs,
        stages=np.array(rows.stages, dtype=np.intp),
        releases=np.array(rows.releases, dtype=float),
        waits=up_to_step(_values(operations, "wait", float), step) * ~is_last,
        dues=dues,
        weights=_values(instance.jobs, "weight", float)[jobs] * (dues < inf),
        priorities=_values(instance.jobs, "weight", float)[jobs],
        families=numbered,
        one_stay=one_stay,
        unbroken=one_stay & ~may_pause,
        running=np.isin(np.arange(len(jobs)), list(running.values())),
        pinned=_values(operations, "is_pinned_in_time", bool),
        first_link=offsets(np.fromiter(map(len, rows.links), np.intp)),
        links=np.fromiter(chain.from_iterable(rows.links), np.intp),
        pairs=pairs,
        kinds=tuple(kinds.numbers),
        machines=(_ALWAYS_UP,) * len(machines),
        counted=np.arange(len(machines)) < len(instance.machines),
        nowhere=column.get(_NOWHERE, -1),
        resources=tuple(Availability(min(each.capacity, MOST_UNITS)) for each in instance.resources),
        setups=setups,
        objective=objective,
        has_dues=instance.has_due_dates,
        past_tardiness=rows.past_tardiness,
        step=step,
        min_piece=float(instance.min_piece or 0),
        horizon=inf,
        job_ids=tuple(job.id for job in instance.jobs),
        resource_ids=tuple(resource.id for resource in instance.resources),
        fixed=np.zeros(0, ENTRY),
    )


def without_plentiful_resources(problem: Problem) -> Problem:
    """One that is ever away stays, as work may pause for it even if the units that are left would do."""
    usable = problem.most_units.sum(axis=1).tolist()
    scarce = [
        resource
        for resource, (own, most) in enumerate(zip(problem.resources, usable, strict=True))
        if own.units and most and (own.starts or most > own.units)
    ]
    if len(scarce) == len(usable):
        return problem
    number, kinds = {old: new for new, old in enumerate(scarce)}, dict[Needs, int]({(): 0})
    kept = (
        tuple((number[each], units) for each, units in needs if each in number) for needs in problem.kinds
    )
    new_kind = np.array([kinds.setdefault(needs, len(kinds)) for needs in kept], dtype=np.intp)
    return replace(
        problem,
        pairs=replace(problem.pairs, kind=new_kind[problem.pairs.kind]),
        setups=replace(problem.setups, kind=new_kind[problem.setups.kind]),
        kinds=tuple(kinds),
        resources=tuple(problem.resources[each] for each in scarce),
        resource_ids=tuple(problem.resource_ids[each] for each in scarce),
    )


class _Rows:
    """The operations that have work left, and the milestones."""

    def __init__(self, instance: Instance) -> None:
        self.operations: list[Operation] = []
        self.jobs: list[int] = []
        self.stages: list[int] = []
        self.releases: list[float] = []
        self.links: list[list[int]] = []
        self.past_tardiness = 0.0
        self._instance = instance
        self._lasts: dict[str, int] = {}
        self._ends: dict[str, float] = {}  # of the jobs that have no row
        number = {job.id: index for index, job in enumerate(instance.jobs)}
        for job in instance.jobs_in_turn:
            self._add(job, number[job.id])

    def _add(self, job: Job, number: int) -> None:
        release, awaited = self._instance.round_up(job.release), []
        if job.after:
            release = max(release, *(self._ends.get(name, 0.0) for name in job.after))
            awaited = sorted({self._lasts[name] for name in job.after if name in self._lasts})
        left = [pair for pair in enumerate(self._instance.routings[job.id], 1) if pair[1].done < 1]
        if not left and not awaited:
            self._ends[job.id] = release
            self.past_tardiness += 0 if job.due is None else job.weight * max(0.0, release - job.due)
            return
        for stage, operation in left or [(0, _MILESTONE)]:
            self.links.append(awaited)
            awaited = [len(self.operations)]
            self.operations.append(operation)
            self.jobs.append(number)
            self.stages.append(stage)
            pin = operation.pin
            self.releases.append(max(release, self._instance.round_up(pin.start or 0)) if pin else release)
        self._lasts[job.id] = awaited[0]

    def setup_under_way(self, left: SetupLeft | None) -> tuple[int, float]:
        """The row of its operation, or -1, and its time."""
        if left is None:
            return -1, 0.0
        last = self._lasts.get(left.job, -1)
        row = last
        while row >= 0 and self.jobs[row] == self.jobs[last]:
            if self.stages[row] == left.stage:
                return row, left.time
            row -= 1
        return -1, left.time


class _Kinds:
    """Numbers the distinct needs."""

    _TOO_MUCH = -1

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._resources = {resource.id: index for index, resource in enumerate(instance.resources)}
        self._by_names: dict[tuple[tuple[str, int], ...], int] = {(): 0}
        self.numbers: dict[Needs, int] = {(): 0}

    def of_setup(self, machine: str) -> int:
        """One that lacks its units is marked by its time instead."""
        return max(0, self._of(dict.fromkeys(self._instance.setup_resources(machine), 1)))

    def of_work(self, operation: Operation, machines: Mapping[str, float]) -> list[int]:
        """Negative where it needs more than there is."""
        if not operation.demands:
            return [self._of(operation.units_on("")) if operation.resources else 0] * len(machines)
        return [self._of(operation.units_on(machine)) for machine in machines]

    def _of(self, units: Mapping[str, int]) -> int:
        if (names := tuple(units.items())) not in self._by_names:
            needs = tuple(sorted((self._resources[name], count) for name, count in names))
            fits = all(count <= self._instance.resources[each].capacity for each, count in needs)
            self._by_names[names] = (
                self.numbers.setdefault(needs, len(self.numbers)) if fits else self._TOO_MUCH
            )
        return self._by_names[names]


def _values(items: Iterable[object], field: str, kind: type) -> Any:
    return np.fromiter(map(attrgetter(field), items), kind)


def _pairs(
    operations: list[Operation], one_stay: Bools, column: Mapping[str, int], kinds: _Kinds, step: float
) -> Pairs:
    places = (each.pin.machine if each.pin else each.running_on for each in operations)
    tables = [
        each.times if place is None else {place: each.times[place]}
        for each, place in zip(operations, places, strict=True)
    ]
    counts = np.fromiter(map(len, tables), np.intp)
    machines = np.fromiter(map(column.__getitem__, chain.from_iterable(tables)), np.intp)
    given: Floats = np.fromiter(chain.from_iterable(table.values() for table in tables), float)
    left = (given * np.repeat(1 - _values(operations, "done", float), counts)).clip(SHORTEST_SEGMENT)
    whole = work_in_steps(left, step) * (given > 0)
    # What the timing may leave undone must not count in a bound either.
    times = np.where(np.repeat(one_stay, counts), whole, np.minimum(left, whole))
    kind = np.fromiter(chain.from_iterable(map(kinds.of_work, operations, tables)), np.intp)
    return Pairs(offsets(counts), machines, times, whole, kind).where(kind >= 0)


def _is_ever_away(owner: Machine | Resource) -> bool:
    return bool(owner.downtime) or owner.calendar is not None


def _has_reason_to_pause(instance: Instance, machines: list[Machine], pairs: Pairs, kinds: _Kinds) -> Bools:
    resources = [_is_ever_away(resource) for resource in instance.resources]
    by_kind = np.array([any(resources[each] for each, _ in needs) for needs in kinds.numbers])
    by_machine = np.array([_is_ever_away(machine) for machine in machines], dtype=bool)
    reasons = pairs.operation[by_machine[pairs.machine] | by_kind[pairs.kind]]
    return np.bincount(reasons, minlength=len(pairs.counts)) > 0


def _availabilities(instance: Instance, horizon: float) -> dict[int, Availability]:
    """By the `id` of each machine and resource that is ever away. Those with the same times share one."""
    presences, shared, own = Presences(instance, horizon), dict[int, Availability](), {}
    for owner in filter(_is_ever_away, chain[Machine | Resource](instance.all_machines, instance.resources)):
        if id(presence := presences.of(owner)) not in shared:
            shared[id(presence)] = Availability.until(horizon, presence)
        own[id(owner)] = shared[id(presence)]
    return own
