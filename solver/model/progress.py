"""Writes how far a job has come into the job, in the form in which it was given."""

from dataclasses import replace
from typing import TypeVar

from solver.model.line import Job, Operation

Work = TypeVar("Work", Job, Operation)


def with_progress(job: Job, stage: int, done: float, running_on: str | None) -> Job:
    """That operation has the share `done`, and those before it are done. Those after it have not begun."""
    if job.operations:
        past = (replace(each, done=1.0, running_on=None) for each in job.operations[: stage - 1])
        reached = _running(replace(job.operations[stage - 1], done=done), running_on)
        ahead = (replace(each, done=0.0, running_on=None) for each in job.operations[stage:])
        return replace(job, operations=(*past, reached, *ahead))
    if stage == 1:
        return _running(replace(job, stage1_done=done, stage2_done=0.0), running_on)
    return replace(job, stage1_done=1.0, stage2_done=done, running_on=running_on)


def _running(work: Work, machine: str | None) -> Work:
    """Preemptive work cannot be running, so what is left of it becomes one stay."""
    if machine is not None and work.preemptive:
        return replace(work, running_on=machine, preemptive=False, may_pause=True)
    return replace(work, running_on=machine)
