"""Finds everything that makes an instance malformed or impossible, each in one sentence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from numbers import Integral

from solver.model import limits
from solver.model.errors import Fault
from solver.model.line import Job, Line, Machine, Resource

_DURATIONS = f"use 0 or a time from {limits.MIN_DURATION} to {limits.MAX_DURATION:,.0f}"


def find_faults(instance: Line) -> list[Fault]:
    if oversized := list(_size_faults(instance)):
        return oversized
    faults = [*_id_faults(instance), *_equipment_faults(instance)]
    machines = {machine.id for machine in instance.machines}
    resources = {resource.id for resource in instance.resources}
    running = []
    for index, job in enumerate(instance.jobs):
        own = [
            Fault(("jobs", index, *path), f"Job '{job.id}' {message}.")
            for path, message in _job_faults(job, machines, resources)
        ]
        faults += own
        if job.running_on is not None and not own and job.stage1_left > 0:
            running.append((index, job, job.stage1_left * job.stage1_times[job.running_on]))
    return [
        *faults,
        *_running_machine_faults(instance, running),
        *_running_resource_faults(instance, running),
    ]


def _equipment(instance: Line) -> dict[str, Sequence[Machine | Resource]]:
    return {
        "machines": instance.machines,
        "stage2_machines": instance.stage2_machines,
        "resources": instance.resources,
    }


def _size_faults(instance: Line) -> Iterator[Fault]:
    windows = sum(len(item.downtime) for items in _equipment(instance).values() for item in items)
    for path, what, count, most in [
        (("jobs",), "jobs", len(instance.jobs), limits.MAX_JOBS),
        (("machines",), "stage-1 machines", len(instance.machines), limits.MAX_MACHINES),
        (("stage2_machines",), "stage-2 machines", len(instance.stage2_machines), limits.MAX_MACHINES),
        (("resources",), "resources", len(instance.resources), limits.MAX_RESOURCES),
        (("jobs",), "job-machine pairs", sum(len(j.stage1_times) for j in instance.jobs), limits.MAX_PAIRS),
        ((), "downtime windows", windows, limits.MAX_WINDOWS),
    ]:
        if count > most:
            yield Fault(path, f"There are {count:,} {what}; send at most {most:,}.")


def _id_faults(instance: Line) -> Iterator[Fault]:
    lists: dict[str, Sequence[Job | Machine | Resource]] = {"jobs": instance.jobs, **_equipment(instance)}
    for kind, fields in [
        ("job", ["jobs"]),
        ("machine", ["machines", "stage2_machines"]),
        ("resource", ["resources"]),
    ]:
        seen = set()
        for field in fields:
            for index, item in enumerate(lists[field]):
                path = (field, index, "id")
                if not isinstance(item.id, str) or not 0 < len(item.id) <= limits.MAX_ID_LENGTH:
                    rule = f"text of 1 to {limits.MAX_ID_LENGTH} characters"
                    yield Fault(path, f"The {kind} id '{str(item.id)[:40]}' must be {rule}.")
                elif item.id in seen:
                    yield Fault(path, f"The {kind} id '{item.id}' is used twice; give each {kind} its own.")
                seen.add(item.id)


def _is_count(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1


def _equipment_faults(instance: Line) -> Iterator[Fault]:
    for index, resource in enumerate(instance.resources):
        if not _is_count(resource.capacity):
            yield Fault(
                ("resources", index, "capacity"),
                f"Resource '{resource.id}' has capacity {resource.capacity}; use a whole number from 1.",
            )
    for field, items in _equipment(instance).items():
        for index, item in enumerate(items):
            capacity = getattr(item, "capacity", None)
            for position, window in enumerate(item.downtime):
                path = (field, index, "downtime", position)
                name = f"The downtime of '{item.id}' from {window.start:.10g} to {window.end:.10g}"
                if not (0 <= window.start <= limits.MAX_TIME and 0 <= window.end <= limits.MAX_TIME):
                    yield Fault(path, f"{name} must lie between 0 and {limits.MAX_TIME:g}.")
                elif window.end < window.start:
                    yield Fault((*path, "end"), f"{name} ends before it starts; swap or correct the two.")
                if window.units is None:
                    continue
                if capacity is None:
                    yield Fault(
                        (*path, "units"), f"{name} has units, which only a resource has; remove them."
                    )
                elif not _is_count(window.units) or window.units > capacity:
                    yield Fault(
                        (*path, "units"),
                        f"{name} takes {window.units} units; use a whole number from 1 to {capacity}.",
                    )


def _job_faults(job: Job, machines: set[str], resources: set[str]) -> Iterator[Fault]:
    shortest, longest = limits.MIN_DURATION, limits.MAX_DURATION
    if not job.stage1_times and job.stage1_done != 1:
        yield Fault(("stage1_times",), "has no machine; give it a time on at least one (0 skips stage 1)")
    for machine, time in job.stage1_times.items():
        if machine not in machines:
            yield Fault(
                ("stage1_times", machine),
                f"names the unknown machine '{machine}'; add it to the machines or correct the id",
            )
        elif not (shortest <= time <= longest or time == 0):
            yield Fault(("stage1_times", machine), f"takes {time} on '{machine}'; {_DURATIONS}")
    if not (shortest <= job.stage2_time <= longest or job.stage2_time == 0):
        yield Fault(("stage2_time",), f"takes {job.stage2_time} at stage 2; {_DURATIONS}")
    needed = set()
    for position, resource in enumerate(job.resources):
        if resource not in resources:
            yield Fault(
                ("resources", position),
                f"needs the unknown resource '{resource}'; add it to the resources or correct the id",
            )
        elif resource in needed:
            yield Fault(
                ("resources", position), f"lists '{resource}' twice; it holds one unit, so list it once"
            )
        needed.add(resource)
    if not 0 <= job.release <= limits.MAX_TIME:
        yield Fault(("release",), f"is released at {job.release}; use a time from 0 to {limits.MAX_TIME:g}")
    if not 0 <= job.stage1_done <= 1:
        yield Fault(("stage1_done",), f"has stage1_done {job.stage1_done}; use a share from 0 to 1")
    if job.running_on is None:
        return
    running = f"is running on '{job.running_on}'"
    if job.preemptive:
        yield Fault(("running_on",), f"{running}, which needs preemptive set to false; set it")
    if job.running_on not in job.stage1_times:
        yield Fault(("running_on",), f"{running} but has no stage-1 time there; add one or correct the id")
    if job.release > 0:
        yield Fault(("release",), f"{running} at time 0 but is released at {job.release:.10g}; drop one")


def _running_machine_faults(instance: Line, running: list[tuple[int, Job, float]]) -> Iterator[Fault]:
    downtime = {machine.id: machine.downtime for machine in instance.machines}
    occupant: dict[str, str] = {}
    for index, job, end in running:
        machine, path = str(job.running_on), ("jobs", index, "running_on")
        if machine in occupant:
            yield Fault(
                path, f"Jobs '{occupant[machine]}' and '{job.id}' are both running on '{machine}'; keep one."
            )
        occupant.setdefault(machine, job.id)
        stop = min((w.start for w in downtime[machine] if w.end > w.start), default=end)
        if stop < end - limits.tolerance(end) / 4:
            yield Fault(
                path,
                f"Job '{job.id}' runs on '{machine}' until {end:.10g}, but the machine's downtime starts at "
                f"{stop:.10g}; move the downtime or let the job be interrupted.",
            )


def _running_resource_faults(instance: Line, running: list[tuple[int, Job, float]]) -> Iterator[Fault]:
    holders = defaultdict(list)
    for index, job, end in running:
        for name in job.resources:
            holders[name].append((index, job.id, end - limits.tolerance(end) / 4))
    for resource in instance.resources:
        if not holders[resource.id] or not _is_count(resource.capacity):
            continue
        last = max(end for _, _, end in holders[resource.id])
        windows = [window for window in resource.downtime if window.start < last]
        # Use only falls with time, so the first shortage is at 0 or where a window opens.
        for time in sorted({0.0, *(window.start for window in windows)}):
            away = sum(w.units or resource.capacity for w in windows if w.start <= time < w.end)
            available = max(0, resource.capacity - away)
            users = [(index, name) for index, name, end in holders[resource.id] if end > time or time == 0]
            if len(users) > available:
                names = ", ".join(f"'{name}'" for _, name in users)
                cause = "downtime leaves" if away else "its capacity is"
                yield Fault(
                    ("jobs", users[-1][0], "running_on"),
                    f"The running jobs ({names}) need {len(users)} of resource '{resource.id}' at time "
                    f"{time:.10g}, but {cause} {available}; add units or let a job be interrupted.",
                )
                break
