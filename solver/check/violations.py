"""Judges segments against an instance. It shares no code with what builds schedules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf, isfinite
from operator import itemgetter

from solver.model.instance import Instance
from solver.model.limits import MAX_TIME, tolerance
from solver.model.line import Job, Machine, Resource, Segment
from solver.model.result import Violation, ViolationKind

# Waiting until the last allowed release, then all the work allowed, ends well before this.
_LATEST = 10 * MAX_TIME


def last_end(segments: Sequence[Segment]) -> float:
    return max((segment.end for segment in segments if 0 <= segment.end <= _LATEST), default=0.0)


def find_violations(instance: Instance, segments: Sequence[Segment]) -> list[Violation]:
    margin = tolerance(last_end(segments))
    jobs = {job.id: job for job in instance.jobs}
    stages = {1: {m.id: m for m in instance.machines}, 2: {m.id: m for m in instance.stage2_machines}}
    found: list[Violation] = []
    sound = []
    for segment in segments:
        job, stage, machine, start, end = segment
        if job in jobs and machine in stages.get(stage, ()) and -margin <= start < end <= _LATEST:
            sound.append(segment)
        else:
            found.append(_malformed(segment, job in jobs, machine in stages.get(stage, ())))

    on_machine, of_job, holding = defaultdict(list), defaultdict(list), defaultdict(list)
    for segment in sorted(sound, key=itemgetter(3, 4)):
        on_machine[segment.machine].append(segment)
        of_job[segment.job, segment.stage].append(segment)
        if segment.stage == 1:
            for name in jobs[segment.job].resources:
                holding[name].append(segment)

    downtime = {m.id: _downtime(m, margin) for m in (*instance.machines, *instance.stage2_machines)}
    for name, own in on_machine.items():
        found += _machine_violations(name, downtime[name], own, margin)
    for each in instance.jobs:
        first, second = of_job.get((each.id, 1), []), of_job.get((each.id, 2), [])
        found += _job_violations(each, first, second, margin)
        if len(second) > 1:
            found += _stage2_pauses(second, downtime, margin)
    for resource in instance.resources:
        found += _resource_violations(resource, holding[resource.id], margin)
    return found


def _at(segment: Segment) -> str:
    return f"Job '{segment.job}' on '{segment.machine}' at {segment.start:.10g}"


def _malformed(segment: Segment, job_known: bool, machine_known: bool) -> Violation:
    place = ((segment.job,), segment.machine, None, segment.start if isfinite(segment.start) else None)
    if not job_known:
        return Violation("unknown_job", f"{_at(segment)} is not one of the jobs.", *place)
    if not machine_known:
        return Violation(
            "unknown_machine", f"{_at(segment)}: stage {segment.stage} has no such machine.", *place
        )
    rule = f"a segment starts at 0 or later and ends after its start, by {_LATEST:g}"
    return Violation("bad_times", f"{_at(segment)} ends at {segment.end:.10g}; {rule}.", *place)


def _downtime(machine: Machine, margin: float) -> list[tuple[float, float]]:
    """The union of the machine's windows."""
    union: list[tuple[float, float]] = []
    for start, end in sorted((w.start, w.end) for w in machine.downtime if w.end > w.start):
        if union and start <= union[-1][1] + min(margin, 1e-6):
            start, end = union[-1][0], max(end, union.pop()[1])
        union.append((start, end))
    return union


def _overlaps(segments: Sequence[Segment], margin: float) -> Iterator[tuple[Segment, Segment]]:
    longest = segments[0]
    for segment in segments[1:]:
        if segment.start < longest.end - margin:
            yield longest, segment
        if segment.end > longest.end:
            longest = segment


def _machine_violations(
    name: str, downtime: list[tuple[float, float]], own: list[Segment], margin: float
) -> Iterator[Violation]:
    for earlier, segment in _overlaps(own, margin):
        message = f"{_at(segment)} starts while job '{earlier.job}' runs there until {earlier.end:.10g}."
        yield Violation("machine_overlap", message, (earlier.job, segment.job), name, time=segment.start)
    windows = [window for window in reversed(downtime) if window[1] - window[0] > margin]
    for segment in own:
        while windows and windows[-1][1] <= segment.start + margin:
            windows.pop()
        if not windows:
            return
        start, end = windows[-1]
        if segment.end > start + margin:
            message = f"{_at(segment)} runs in the machine's downtime from {start:.10g} to {end:.10g}."
            yield Violation("machine_downtime", message, (segment.job,), name, time=max(start, segment.start))


def _job_violations(job: Job, first: list[Segment], second: list[Segment], margin: float) -> list[Violation]:
    found = []

    def report(kind: ViolationKind, segment: Segment, fault: str) -> None:
        found.append(
            Violation(kind, f"{_at(segment)} {fault}.", (job.id,), segment.machine, time=segment.start)
        )

    for own in (first, second):
        if own and own[0].start < job.release - margin:
            report("before_release", own[0], f"starts before its release at {job.release:.10g}")
        if len(own) > 1:
            for earlier, segment in _overlaps(own, margin):
                report("job_overlap", segment, f"is still running on '{earlier.machine}'")

    done, allowance, stage1_end = 0.0, 1e-9, -inf
    for segment in first:
        stage1_end = max(stage1_end, segment.end)
        if whole := job.stage1_times.get(segment.machine):
            done += (segment.end - segment.start) / whole
            allowance += 2 * margin / whole
        else:
            report("wrong_machine", segment, "has no stage-1 time on that machine")
            allowance = inf
    if abs(done - job.stage1_left) > allowance:
        message = (
            f"Job '{job.id}' gets {100 * done:.8g}% of its stage 1, but needs {100 * job.stage1_left:.8g}%."
        )
        found.append(Violation("stage1_work", message, (job.id,)))
    if not job.preemptive:
        for earlier, segment in pairwise(first):
            if segment.machine != earlier.machine or segment.start > earlier.end + margin:
                report("interrupted", segment, "resumes, but must run in one piece")
    if (
        job.running_on is not None
        and first
        and (first[0].machine != job.running_on or first[0].start > margin)
    ):
        report("not_running", first[0], f"must go on from time 0 on '{job.running_on}'")

    if second and second[0].start < stage1_end - margin:
        report("stage_order", second[0], f"starts stage 2 before its stage 1 ends at {stage1_end:.10g}")
    tested = 0.0
    for segment in second:
        tested += segment.end - segment.start
    if abs(tested - job.stage2_time) > 2 * margin * len(second):
        message = f"Job '{job.id}' gets {tested:.10g} at stage 2, but needs {job.stage2_time:.10g}."
        found.append(Violation("stage2_work", message, (job.id,)))
    return found


def _stage2_pauses(
    own: list[Segment], downtime: dict[str, list[tuple[float, float]]], margin: float
) -> Iterator[Violation]:
    for earlier, segment in pairwise(own):
        resumes = earlier.end
        for start, end in downtime[earlier.machine]:
            if start > resumes + margin:
                break
            resumes = max(resumes, end)
        if segment.machine != earlier.machine or segment.start > resumes + margin:
            message = (
                f"{_at(segment)} resumes a test, which stays on one machine and pauses only for its downtime."
            )
            yield Violation("stage2_interrupted", message, (segment.job,), segment.machine, time=earlier.end)


def _resource_violations(resource: Resource, users: list[Segment], margin: float) -> Iterator[Violation]:
    # Everything shrinks by half the margin at both ends, so what merely touches does not overlap.
    half = margin / 2
    events = []
    for index, (_, _, _, start, end) in enumerate(users):
        if end - start > margin:
            events += [(start + half, 1, index), (end - half, -1, index)]
    for window in resource.downtime:
        if window.end - window.start > margin:
            units = window.units or resource.capacity
            events += [(window.start + half, units, -1), (window.end - half, -units, -1)]
    running: set[int] = set()
    away, was_over = 0, False
    for time, change, index in sorted(events):
        if index < 0:
            away += change
        else:
            running ^= {index}
        over = bool(running) and len(running) > resource.capacity - away
        if over and not was_over:
            jobs, began = tuple(users[index].job for index in sorted(running)), float(f"{time - half:.12g}")
            names, present = ", ".join(f"'{job}'" for job in jobs), max(0, resource.capacity - away)
            began = max(0.0, round(began, 9))
            message = (
                f"Resource '{resource.id}' has {present} at {began:.10g}, but {len(jobs)} needed by {names}."
            )
            yield Violation("resource_capacity", message, jobs, resource=resource.id, time=began)
        was_over = over
