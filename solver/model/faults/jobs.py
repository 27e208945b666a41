"""Faults of each job by itself."""

from collections.abc import Iterator, Mapping
from itertools import chain

from solver.model.errors import Fault
from solver.model.faults.values import DURATIONS, NAMES, is_count, is_duration, is_name, quoted, unknown
from solver.model.limits import MAX_DURATION, MAX_TIME, MAX_UNITS, MAX_WEIGHT, MIN_DURATION
from solver.model.line import Job, Line


def job_faults(line: Line) -> Iterator[Fault]:
    machines, testers = ({machine.id for machine in stage} for stage in (line.machines, line.stage2_machines))
    capacities = {resource.id: resource.capacity for resource in line.resources}
    for index, job in enumerate(line.jobs):
        faults = chain(
            _stage1_faults(job, machines, testers),
            _stage2_faults(job, testers),
            _need_faults(job, machines, capacities),
            _figure_faults(job),
            _place_faults(job, testers),
        )
        sound = True
        for path, fault in faults:
            sound = False
            yield Fault(("jobs", index, *path), f"Job {quoted(job.id)} {fault}.")
        if sound and (job.resources or job.demands):
            for path, fault in _capacity_faults(job, capacities):
                yield Fault(("jobs", index, *path), f"Job {quoted(job.id)} {fault}.")


def _stage1_faults(job: Job, machines: set[str], testers: set[str]) -> Iterator[Fault]:
    if (
        not job.stage1_times
        and job.stage1_done != 1
        and not job.stage2_done
        and job.running_on not in testers
    ):
        yield Fault(("stage1_times",), "has no machine; give it a time on at least one (0 skips stage 1)")
    for machine, time in job.stage1_times.items():
        if machine not in machines:
            yield Fault(("stage1_times", machine), f"names {unknown('machine', machine)}")
        # `is_duration`, spelt out because this is the one loop over all pairs.
        elif not (MIN_DURATION <= time <= MAX_DURATION or time == 0):
            yield Fault(("stage1_times", machine), f"takes {time} on {quoted(machine)}; {DURATIONS}")


def _stage2_faults(job: Job, testers: set[str]) -> Iterator[Fault]:
    if job.stage2_times is None:
        if job.stage2_time is None:
            yield Fault(("stage2_time",), "has no stage2_time; add it (0 skips stage 2), or stage2_times")
        elif not is_duration(job.stage2_time):
            yield Fault(("stage2_time",), f"takes {job.stage2_time} at stage 2; {DURATIONS}")
        return
    if job.stage2_time is not None:
        yield Fault(("stage2_times",), "has both stage2_time and stage2_times; keep one")
    elif not job.stage2_times:
        yield Fault(("stage2_times",), "has no tester; give it a time on at least one (0 skips stage 2)")
    for tester, time in job.stage2_times.items():
        if tester not in testers:
            fault = f"names the unknown tester {quoted(tester)}; add it to stage2_machines or correct the id"
            yield Fault(("stage2_times", tester), fault)
        elif not is_duration(time):
            yield Fault(("stage2_times", tester), f"takes {time} on {quoted(tester)}; {DURATIONS}")


def _need_faults(job: Job, machines: set[str], resources: Mapping[str, int]) -> Iterator[Fault]:
    needed = set()
    for position, name in enumerate(job.resources):
        if name not in resources:
            yield Fault(("resources", position), f"needs {unknown('resource', name)}")
        elif name in needed:
            fault = f"lists {quoted(name)} twice; list it once, and ask for more units in demands"
            yield Fault(("resources", position), fault)
        needed.add(name)
    for name, demand in job.demands.items():
        if name not in resources:
            yield Fault(("demands", name), f"needs {unknown('resource', name)}")
        elif not isinstance(demand, Mapping):
            yield from _unit_faults(("demands", name), demand)
        else:
            for machine, units in demand.items():
                if machine in machines:
                    yield from _unit_faults(("demands", name, machine), units)
                else:
                    fault = f"has a demand on {quoted(machine)}, which is no stage-1 machine; correct the id"
                    yield Fault(("demands", name, machine), fault)


def _unit_faults(path: tuple[str, ...], units: int) -> Iterator[Fault]:
    if not is_count(units, 0, MAX_UNITS):
        yield Fault(path, f"needs {units} of {quoted(path[1])}; use a whole number from 0 to {MAX_UNITS:,}")


def _figure_faults(job: Job) -> Iterator[Fault]:
    if not 0 <= job.release <= MAX_TIME:
        yield Fault(("release",), f"is released at {job.release}; use a time from 0 to {MAX_TIME:g}")
    if not 0 <= job.stage1_done <= 1:
        yield Fault(("stage1_done",), f"has stage1_done {job.stage1_done}; use a share from 0 to 1")
    if not 0 <= job.stage2_done <= 1:
        yield Fault(("stage2_done",), f"has stage2_done {job.stage2_done}; use a share from 0 to 1")
    if job.due is not None and not -MAX_TIME <= job.due <= MAX_TIME:
        yield Fault(("due",), f"is due at {job.due}; use a time from {-MAX_TIME:g} to {MAX_TIME:g}")
    if not 0 <= job.weight <= MAX_WEIGHT:
        yield Fault(("weight",), f"has weight {job.weight}; use a number from 0 to {MAX_WEIGHT:,.0f}")
    if not 0 <= job.wait <= MAX_DURATION:
        yield Fault(("wait",), f"waits {job.wait}; use a time from 0 to {MAX_DURATION:,.0f}")
    if job.family is not None and not is_name(job.family):
        yield Fault(("family",), f"has the family {quoted(job.family)}; use {NAMES}, or none")


def _place_faults(job: Job, testers: set[str]) -> Iterator[Fault]:
    if job.running_on is None:
        return
    running = f"is running on {quoted(job.running_on)}"
    if job.running_on in testers:
        if job.stage2_times and job.running_on not in job.stage2_times:
            yield Fault(
                ("running_on",), f"{running} but has no stage-2 time there; add one or correct the id"
            )
    else:
        if job.preemptive:
            yield Fault(("running_on",), f"{running}, which needs preemptive set to false; set it")
        if job.running_on not in job.stage1_times:
            yield Fault(
                ("running_on",), f"{running} but has no stage-1 time there; add one or correct the id"
            )
        elif job.stage2_done > 0:
            fault = f"{running} at stage 1, but has begun its test; name the tester, or drop stage2_done"
            yield Fault(("running_on",), fault)
    if job.release > 0:
        yield Fault(("release",), f"{running} at time 0 but is released at {job.release:.10g}; drop one")


def _capacity_faults(job: Job, capacities: Mapping[str, int]) -> Iterator[Fault]:
    shortage = None
    for machine in job.stage1_times if job.running_on is None else [job.running_on]:
        needs = job.units_on(machine).items()
        lacking = [(name, n) for name, n in needs if is_count(capacities[name]) and n > capacities[name]]
        if not lacking:
            return
        shortage = shortage or (machine, *lacking[0])
    if shortage and job.stage1_left > 0:
        machine, name, units = shortage
        others = "where it is running" if job.running_on else "and no other machine can run it"
        yield Fault(
            ("demands", name) if name in job.demands else ("resources", list(job.resources).index(name)),
            f"needs {units} of resource {quoted(name)}, whose capacity is {capacities[name]}, on "
            f"{quoted(machine)}, {others}; raise the capacity or lower the demand",
        )
