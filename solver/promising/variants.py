"""The request rewritten, so that the usual search pursues what an offer asks for. Valid plans stay valid."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from solver.model.instance import Instance
from solver.model.line import Job, Operation, Pin, Segment
from solver.model.schedule import Schedule

ROOM = 3  # times the first plan: how far calendars must reach for a job that goes behind all others


def without_due(line: Instance, name: str) -> Instance:
    """That job has no due date, and weighs 1."""
    job = line.job_by_id[name]
    if (plain := replace(job, due=None, weight=1.0)) == job:
        return line
    return replace(line, jobs=[plain if each is job else each for each in line.jobs])


def with_dues(
    line: Instance, dues: Mapping[str, float], weights: Mapping[str, float], move_cost: float
) -> Instance:
    """Other jobs have no due date, and weigh 1."""
    jobs = [replace(job, due=dues.get(job.id), weight=weights.get(job.id, 1.0)) for job in line.jobs]
    return replace(line, jobs=jobs, previous=line.previous and replace(line.previous, move_cost=move_cost))


def with_predecessors(line: Instance, names: Iterable[str]) -> set[str]:
    """Those jobs, and all that they wait for."""
    found = set(names)
    for job in reversed(line.jobs_in_turn):
        if job.id in found:
            found.update(job.after)
    return found


def alone(line: Instance, name: str) -> Instance:
    """Only that job is due, at once, and only the jobs that it cannot overtake are left."""
    held = {job for job, _ in line.remains.frozen} if line.remains else set()
    held |= {job for job, own in line.routings.items() if any(each.running_on or each.pin for each in own)}
    held |= {machine.setup_left.job for machine in line.all_machines if machine.setup_left}
    kept = with_predecessors(line, {name, *held})
    jobs = [replace(j, due=0.0 if j.id == name else None, weight=1.0) for j in line.jobs if j.id in kept]
    return replace(line, jobs=jobs, previous=line.previous and replace(line.previous, move_cost=0.0))


def pinned(line: Instance, name: str, plan: Schedule) -> Instance:
    """The job, and those that it waits for, keep their places in that plan."""
    names, pieces = with_predecessors(line, [name]), dict[tuple[str, int], list[Segment]]()
    for segment in plan.segments:
        if segment.job in names:
            pieces.setdefault(segment[:2], []).append(segment)
    frozen = line.remains.frozen if line.remains else {}

    def with_pin(operation: Operation, key: tuple[str, int]) -> Operation:
        own = pieces.get(key, [])
        if operation.running_on or key in frozen or len({piece.machine for piece in own}) != 1:
            return operation
        return replace(operation, pin=Pin(own[0].machine, own[0].start))

    def with_pins(job: Job) -> Job:
        operations = [with_pin(each, (job.id, at)) for at, each in enumerate(line.routings[job.id], 1)]
        due, weight = (None, 1.0) if job.id == name else (job.due, job.weight)
        return Job(
            job.id, release=job.release, due=due, weight=weight, operations=operations, after=job.after
        )

    return replace(line, jobs=[with_pins(job) if job.id in names else job for job in line.jobs])
