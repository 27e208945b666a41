"""From an instance to a problem. Ids become indices here, and come back in `publish`."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from math import inf

import numpy as np

from solver.model.instance import Instance
from solver.model.limits import SHORTEST_SEGMENT
from solver.model.line import Job, Objective, Window
from solver.model.numeric import Floats
from solver.problem.absences import Absences
from solver.problem.arrays import Demands, Piece, Problem
from solver.problem.availability import Availability
from solver.problem.fields import fields_in_use
from solver.problem.setups import Setups
from solver.problem.steps import up_to_step, work_in_steps

_MOST_UNITS = 2**50  # floats still count them exactly

Units = Mapping[str, tuple[int, ...]]  # of each resource, on each machine


def problem_of(instance: Instance, objective: Objective = "makespan", horizon: float = inf) -> Problem:
    """An instance with calendars needs a finite `horizon`."""
    fields, step = fields_in_use(instance), instance.time_step or 0.0
    column = {machine.id: index for index, machine in enumerate(instance.machines)}
    can_pause = any(
        each.downtime or each.calendar for kind in (instance.machines, instance.resources) for each in kind
    )
    free: list[Job] = []
    others: list[Job] = []
    for job in instance.jobs:
        is_pinned = job.running_on is not None and not (job.may_pause and can_pause)
        (free if job.stage1_left > 0 and not is_pinned else others).append(job)
    jobs = [*free, *others]

    test_times = _test_times(instance, jobs, fields)
    releases = up_to_step(np.array([job.release for job in jobs], dtype=float), step)
    waits = up_to_step(np.array([job.wait for job in jobs], dtype=float), step) * test_times.any(axis=1)
    pinned = []
    for index, job in enumerate(others, len(free)):
        if job.running_on is not None and job.stage1_left > 0:
            left = np.array([max(SHORTEST_SEGMENT, job.stage1_left * job.stage1_times[job.running_on])])
            pinned.append(Piece(0.0, work_in_steps(left, step).item(), index, column[job.running_on]))
            releases[index] = pinned[-1].end + waits[index]
    waits[len(free) :] = 0

    times, one_stay = _stage1_times(free, column), np.array([not job.preemptive for job in free], dtype=bool)
    times[one_stay] = work_in_steps(times[one_stay], step)
    # What the timing may leave undone must not count in a bound either.
    times = np.minimum(times, work_in_steps(times, step))
    units = _units(instance, free, times)
    absences = Absences(instance, horizon)
    held: dict[str, list[Window]] = defaultdict(list)
    for piece in pinned:
        for name, count in jobs[piece.job].units_on(instance.machines[piece.machine].id).items():
            held[name].append(Window(0, piece.end, count))
    needed = [
        [name for name, row in own.items() if 0 not in row or np.array(row)[times[job] < inf].all()]
        for job, own in enumerate(units)
    ]
    scarce = _scarce_resources(instance, units, needed, absences, held, fields)
    number = {name: index for index, name in enumerate(scarce)}
    demands: dict[int, Demands] = {
        key: tuple((number[name], row) for name, row in own.items() if name in number)
        for key, own in {id(own): own for own in units}.items()
    }
    setups, families = Setups.of(instance, jobs, number)
    by_id = {resource.id: resource for resource in instance.resources}
    busy = {piece.machine: [Window(0, piece.end)] for piece in pinned}
    running = np.array([job.running_on in column for job in free] + [False] * len(others), dtype=bool)
    running[len(free) :] = [job.running_on not in (None, *column) for job in others]
    running[len(free) :] &= test_times[len(free) :].any(axis=1)
    return Problem(
        times=times,
        stage2_times=test_times.min(axis=1),
        releases=releases,
        unbroken=one_stay & np.array([not (job.may_pause and can_pause) for job in free], dtype=bool),
        needs=tuple(tuple(sorted(number[name] for name in own if name in number)) for own in needed),
        machines=tuple(
            Availability.of(1, [*absences.of(machine), *busy.get(index, ())])
            for index, machine in enumerate(instance.machines)
        ),
        resources=tuple(scarce.values()),
        testers=tuple(Availability.of(1, absences.of(machine)) for machine in instance.stage2_machines),
        pinned=tuple(pinned),
        fields=fields,
        objective=objective,
        one_stay=one_stay,
        demands=tuple(demands[id(own)] for own in units),
        test_times=test_times,
        waits=waits,
        dues=np.array([inf if job.due is None else job.due for job in jobs], dtype=float),
        weights=np.array([job.weight for job in jobs], dtype=float),
        families=families,
        setups=setups,
        staffing=tuple(
            Availability.of(by_id[name].capacity, absences.of(by_id[name]), _MOST_UNITS) for name in scarce
        ),
        running=running,
        step=float(step),
        min_piece=float(instance.min_piece or 0),
        horizon=horizon,
        replan=None,
        job_ids=tuple(job.id for job in jobs),
        resource_ids=tuple(scarce),
    )


def _table(rows: Sequence[Mapping[str, float]], column: Mapping[str, int]) -> Floats:
    table = np.full((len(rows), len(column)), inf)
    table[
        np.repeat(np.arange(len(rows)), np.fromiter(map(len, rows), np.intp)),
        np.fromiter(map(column.__getitem__, chain.from_iterable(rows)), np.intp),
    ] = np.fromiter(chain.from_iterable(row.values() for row in rows), float)
    return table


def _open_to(job: Job, times: Mapping[str, float]) -> Mapping[str, float]:
    return {job.running_on: times[job.running_on]} if job.running_on and job.running_on in times else times


def _stage1_times(jobs: Sequence[Job], column: Mapping[str, int]) -> Floats:
    times = _table([_open_to(job, job.stage1_times) for job in jobs], column)
    times *= np.array([1.0 - job.stage1_done for job in jobs])[:, None]
    return times.clip(SHORTEST_SEGMENT)


def _test_times(instance: Instance, jobs: Sequence[Job], fields: frozenset[str]) -> Floats:
    column = {tester.id: index for index, tester in enumerate(instance.stage2_machines)}
    times = np.array([job.stage2_time or 0.0 for job in jobs], dtype=float)[:, None].repeat(len(column), 1)
    if fields & {"stage2_times", "running_test"}:
        rows = [job.stage2_times or dict.fromkeys(column, job.stage2_time or 0.0) for job in jobs]
        times = _table([_open_to(job, row) for job, row in zip(jobs, rows, strict=True)], column)
        times[[0 in row.values() for row in rows]] = 0
    left = np.array([1.0 - job.stage2_done for job in jobs])
    times[left == 0] = 0
    times = up_to_step(times * left[:, None], instance.time_step or 0.0)
    return np.where(times.all(axis=1, keepdims=True), times.clip(SHORTEST_SEGMENT), 0.0)


def _units(instance: Instance, jobs: Sequence[Job], times: Floats) -> list[Units]:
    """Each job's demands. Where one exceeds the capacity, its time on that machine becomes inf."""
    names, ones = [machine.id for machine in instance.machines], (1,) * len(instance.machines)
    capacity = {resource.id: resource.capacity for resource in instance.resources}
    plain = {own: dict.fromkeys(own, ones) for own in {tuple(job.resources) for job in jobs}}
    result: list[Units] = []
    for index, job in enumerate(jobs):
        own = plain[tuple(job.resources)]
        for name, demand in job.demands.items():
            row = (
                [demand.get(each, 0) for each in names]
                if isinstance(demand, Mapping)
                else [demand] * len(names)
            )
            if max(row) > capacity[name]:
                times[index, [count > capacity[name] for count in row]] = inf
                row = [count * (count <= capacity[name]) for count in row]
            own = {**own, name: tuple(row)}
        result.append({name: row for name, row in own.items() if any(row)} if job.demands else own)
    return result


def _scarce_resources(
    instance: Instance,
    units: list[Units],
    needed: list[list[str]],
    absences: Absences,
    held: Mapping[str, list[Window]],
    fields: frozenset[str],
) -> dict[str, Availability]:
    """The most widely needed first."""
    users = Counter(chain.from_iterable(needed))
    wanted: dict[str, list[int]] = defaultdict(list)
    for own in units:
        for name, row in own.items():
            wanted[name].append(max(row) if "demands" in fields else 1)
    for rule in instance.setup_rules:
        for name in rule.resources:
            wanted[name] += [1] * len(rule.machines)
    scarce = {}
    for resource in sorted(instance.resources, key=lambda resource: -users[resource.id]):
        usable = sum(sorted(wanted[resource.id])[::-1][: len(instance.machines)])
        windows = [*absences.of(resource), *held.get(resource.id, ())]
        # Work may pause whenever any unit is away, even one that nothing needs.
        every_unit = usable and windows and fields & {"may_pause", "setup_rules", "min_piece"}
        uptime = Availability.of(resource.capacity, windows, _MOST_UNITS if every_unit else usable)
        if resource.capacity and (uptime.units < usable or uptime.starts):
            scarce[resource.id] = uptime
    return scarce
