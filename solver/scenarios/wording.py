"""A scenario in a planner's words."""

from itertools import pairwise

from solver.model.limits import tolerance
from solver.model.line import Objective
from solver.model.schedule import Schedule
from solver.model.shifts import SECONDS
from solver.scenarios.additions import Kind

_UNITS = (("d", 86_400), ("h", 3600), ("min", 60), ("s", 1))


def subject(kind: Kind, name: str) -> str:
    return f"One more {name}" if kind == "resource" else f"Another {kind} like {name}"


def effect(base: Schedule, plan: Schedule, aim: Objective, at_most: float, was_tried: bool) -> str:
    """`at_most` is the percentage of the aim that the bound leaves to gain."""
    sooner, less_late = base.makespan - plan.makespan, base.total_tardiness - plan.total_tardiness
    if aim == "tardiness" and less_late > tolerance(base.total_tardiness):
        jobs = f"{plan.late_jobs:,} late job{'' if plan.late_jobs == 1 else 's'}"
        jobs += f" instead of {base.late_jobs:,}" if plan.late_jobs != base.late_jobs else " as before"
        share = _percent(100 * less_late / base.total_tardiness)
        return f"cuts the weighted lateness by {_duration(base, less_late)} ({share}), with {jobs}."
    if sooner > tolerance(base.makespan):
        rest = (
            ""
            if aim == "makespan"
            else ", but no less is late"
            if base.late_jobs
            else "; nothing is late anyway"
        )
        share = _percent(100 * sooner / base.makespan)
        return f"ends the plan {_duration(base, sooner)} sooner ({share}){rest}."
    if not at_most:
        return "cannot end the plan sooner." if aim == "makespan" else "cannot cut the lateness."
    outcome = "gave no better plan in the time allowed" if was_tried else "was not tried, for lack of time"
    return f"{outcome}; it could gain {_percent(at_most)} at most."


def _percent(value: float) -> str:
    return f"{value:.0f}%" if value >= 10 else f"{value:.2g}%"


def _duration(schedule: Schedule, time: float) -> str:
    """In its two largest units, such as 6 h 20 min."""
    seconds = time * SECONDS[schedule.instance.time_unit]
    for (large, size), (small, step) in pairwise(_UNITS):
        whole, rest = divmod(round(seconds / step), size // step)
        if seconds >= size:
            return f"{whole:,} {large}" + (f" {rest} {small}" if rest else "")
    return f"{seconds:.2g} s"
