"""Faults of each job by itself."""

from collections.abc import Iterator
from itertools import chain
from math import isfinite
from numbers import Real

from solver.model.errors import Fault
from solver.model.faults.needs import Names
from solver.model.faults.operations import operation_faults
from solver.model.faults.short_form import short_form_faults
from solver.model.faults.values import NAMES, is_name, quoted
from solver.model.limits import MAX_ATTRIBUTE_LENGTH, MAX_TIME, MAX_WEIGHT
from solver.model.line import Job, Line


def job_faults(line: Line) -> Iterator[Fault]:
    names = Names.of(line)
    for index, job in enumerate(line.jobs):
        work_faults = operation_faults if job.operations else short_form_faults
        for path, fault in chain(work_faults(line, job, names), _figure_faults(job), _label_faults(job)):
            yield Fault(("jobs", index, *path), f"Job {quoted(job.id)} {fault}.")


def _figure_faults(job: Job) -> Iterator[Fault]:
    if not 0 <= job.release <= MAX_TIME:
        yield Fault(("release",), f"is released at {job.release}; use a time from 0 to {MAX_TIME:g}")
    elif job.release > 0:
        for machine in filter(None, [job.running_on, *(each.running_on for each in job.operations)]):
            fault = (
                f"is running on {quoted(machine)} at time 0 but is released at {job.release:.10g}; drop one"
            )
            yield Fault(("release",), fault)
    if job.due is not None and not -MAX_TIME <= job.due <= MAX_TIME:
        yield Fault(("due",), f"is due at {job.due}; use a time from {-MAX_TIME:g} to {MAX_TIME:g}")
    if not 0 <= job.weight <= MAX_WEIGHT:
        yield Fault(("weight",), f"has weight {job.weight}; use a number from 0 to {MAX_WEIGHT:,.0f}")
    if job.quantity is not None and not (_is_number(job.quantity) and job.quantity >= 0):
        yield Fault(("quantity",), f"has the quantity {quoted(job.quantity)}; use a number from 0, or none")


def _label_faults(job: Job) -> Iterator[Fault]:
    if job.family is not None and not is_name(job.family):
        yield Fault(("family",), f"has the family {quoted(job.family)}; use {NAMES}, or none")
    for name, value in job.attributes.items():
        if not is_name(name):
            yield Fault(("attributes", str(name)), f"has an attribute called {quoted(name)}; use {NAMES}")
        elif not (len(value) <= MAX_ATTRIBUTE_LENGTH if isinstance(value, str) else _is_number(value)):
            fault = f"use a number, or text of up to {MAX_ATTRIBUTE_LENGTH:,} characters"
            yield Fault(("attributes", name), f"has {quoted(value)} as its {quoted(name)}; {fault}")


def _is_number(value: object) -> bool:
    return (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and (isinstance(value, int) or isfinite(value))
    )
