"""What the fields of a job mean. In either form it becomes tasks: its operations that have work left."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from solver import Operation
from tests.solver.oracle import terms


@dataclass(frozen=True, eq=False)
class Task:
    job: str
    stage: int
    left: dict[str, Fraction]  # the time that the rest of it takes, by machine
    needs: dict[str, dict[str, int]]  # by machine, then by resource
    family: str
    preemptive: bool
    is_fluid: bool  # whether nothing keeps it from being cut into pieces of any size
    may_pause: bool
    running_on: str | None
    release: Fraction
    follows: list[tuple["Task", Fraction]]  # each with the wait after it


class Ending(NamedTuple):
    """A job ends with the last of `tasks`, and not before `earliest`. Without work, they are other jobs'."""

    earliest: Fraction
    tasks: list[Task]


def read_jobs(line):
    """All tasks, and each job's ending by its id."""
    jobs, tasks = {job.id: job for job in line.jobs}, []

    @cache
    def ending(name):
        job, awaited = jobs[name], [ending(other) for other in jobs[name].after]
        release = max([terms.stepped(line, job.release), *(each.earliest for each in awaited)])
        follows = list({task: Fraction(0) for each in awaited for task in each.tasks}.items())
        operations = operations_of(line, job)
        for stage, operation in enumerate(operations, 1):
            is_past = any(later.done or later.running_on for later in operations[stage:])
            if not is_past and (task := _task(line, job, stage, operation, release, follows)):
                tasks.append(task)
                follows = [(task, terms.exact(operation.wait))]
        return Ending(release, [task for task, _ in follows])

    return tasks, {name: ending(name) for name in jobs}


def operations_of(line, job):
    """As they are given, or as the two-stage fields would be written."""
    if job.operations:
        return job.operations
    testers = [tester.id for tester in line.stage2_machines]
    is_tested = job.running_on in testers
    first = Operation(
        job.stage1_times or {testers[0]: 0},
        resources=job.resources,
        demands=job.demands,
        wait=job.wait,
        preemptive=job.preemptive,
        may_pause=job.may_pause,
        done=0 if is_tested or job.stage2_done else job.stage1_done,
        running_on=None if is_tested else job.running_on,
    )
    times = job.stage2_times or dict.fromkeys(testers, job.stage2_time)
    return first, Operation(times, done=job.stage2_done, running_on=job.running_on if is_tested else None)


def _task(line, job, stage, operation, release, follows):
    """None if the operation is skipped or done."""
    able = [each for each in terms.machines_of(line) if terms.entry(operation.times, each) is not None]
    share = 1 - terms.exact(operation.done)
    left = {each.id: share * terms.exact(terms.entry(operation.times, each)) for each in able}
    if not all(left.values()):
        return None
    if pin := operation.pin:
        left, release = {pin.machine: left[pin.machine]}, max(release, terms.stepped(line, pin.start or 0))
    is_held_together = line.time_step or line.min_piece or any(terms.rule_of(line, each) for each in able)
    return Task(
        job.id,
        stage,
        left,
        needs={each.id: _units_held(operation, each) for each in able},
        family=operation.family or job.family or job.id,
        preemptive=operation.preemptive,
        is_fluid=operation.preemptive and not is_held_together,
        may_pause=operation.may_pause,
        running_on=operation.running_on,
        release=release,
        follows=follows,
    )


def _units_held(operation, machine):
    named = dict.fromkeys(operation.resources, 1) | dict(operation.demands)
    held = {
        name: units if isinstance(units, int) else terms.entry(units, machine, 0)
        for name, units in named.items()
    }
    return {name: units for name, units in held.items() if units}
