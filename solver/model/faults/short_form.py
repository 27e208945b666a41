"""Faults of a job that is written in the two-stage fields."""

from collections.abc import Iterator

from solver.model.errors import Fault
from solver.model.faults.needs import Names, capacity_faults, may_lack_units, need_faults
from solver.model.faults.values import DURATIONS, is_duration, quoted, unknown
from solver.model.limits import MAX_DURATION, MIN_DURATION
from solver.model.line import Job, Line
from solver.model.routings import by_machine, routing_of


def short_form_faults(line: Line, job: Job, names: Names) -> list[Fault]:
    faults = [
        *_stage1_faults(job, names),
        *_stage2_faults(job, names),
        *need_faults(job, names),
        *_progress_faults(job),
        *_place_faults(line, job),
    ]
    if not faults and may_lack_units(job, names):
        return list(capacity_faults(routing_of(line, job)[0], names))
    return faults


def _stage1_faults(job: Job, names: Names) -> Iterator[Fault]:
    is_past = job.stage1_done == 1 or job.stage2_done or job.running_on in names.stage2
    if not job.stage1_times and not is_past:
        fault = "has no machine; give it a time on at least one (0 skips stage 1), or give it operations"
        yield Fault(("stage1_times",), fault)
    for machine, time in job.stage1_times.items():
        if machine not in names.stage1:
            fault = f"names {unknown('machine', machine)}"
            if machine in names.anywhere:
                fault = f"names {quoted(machine)} at stage 1, but that is at stage 2; correct the id"
            yield Fault(("stage1_times", machine), fault)
        # `is_duration`, spelt out because this is the one loop over all pairs.
        elif not (MIN_DURATION <= time <= MAX_DURATION or time == 0):
            yield Fault(("stage1_times", machine), f"takes {time} on {quoted(machine)}; {DURATIONS}")


def _stage2_faults(job: Job, names: Names) -> Iterator[Fault]:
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
        if tester not in names.stage2:
            fault = f"names the unknown tester {quoted(tester)}; add it to stage2_machines or correct the id"
            yield Fault(("stage2_times", tester), fault)
        elif not is_duration(time):
            yield Fault(("stage2_times", tester), f"takes {time} on {quoted(tester)}; {DURATIONS}")


def _progress_faults(job: Job) -> Iterator[Fault]:
    if not 0 <= job.stage1_done <= 1:
        yield Fault(("stage1_done",), f"has stage1_done {job.stage1_done}; use a share from 0 to 1")
    if not 0 <= job.stage2_done <= 1:
        yield Fault(("stage2_done",), f"has stage2_done {job.stage2_done}; use a share from 0 to 1")
    if not 0 <= job.wait <= MAX_DURATION:
        yield Fault(("wait",), f"waits {job.wait}; use a time from 0 to {MAX_DURATION:,.0f}")


def _place_faults(line: Line, job: Job) -> Iterator[Fault]:
    if job.running_on is None:
        return
    running = f"is running on {quoted(job.running_on)}"
    if job.running_on in line.uncounted_machines:
        if job.stage2_times and job.running_on not in by_machine(line, job.stage2_times):
            yield Fault(
                ("running_on",), f"{running} but has no stage-2 time there; add one or correct the id"
            )
        return
    if job.preemptive:
        yield Fault(("running_on",), f"{running}, which needs preemptive set to false; set it")
    if job.running_on in line.groups:
        yield Fault(("running_on",), f"{running}, which is a group; name the machine")
    elif job.running_on not in by_machine(line, job.stage1_times):
        yield Fault(("running_on",), f"{running} but has no stage-1 time there; add one or correct the id")
    elif job.stage2_done > 0:
        fault = f"{running} at stage 1, but has begun its test; name the tester, or drop stage2_done"
        yield Fault(("running_on",), fault)
