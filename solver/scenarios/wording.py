"""A scenario in a planner's words."""

from solver.model.limits import tolerance
from solver.model.line import Objective
from solver.model.schedule import Schedule
from solver.model.words import Words, day_name, percent
from solver.scenarios.candidates import Candidate
from solver.scenarios.hours import OVERTIME_HOURS


def subject(candidate: Candidate) -> str:
    kind, name, shifts = candidate
    if not shifts:
        return f"One more {name}" if kind == "resource" else f"Another {kind} like {name}"
    where = "on all calendars" if name is None else f"on calendar '{name}'"
    if kind == "overtime":
        return f"Overtime of {OVERTIME_HOURS} h a day {where}"
    days = {own[0].dates[0] for own in shifts.values()}
    return f"Working {day_name(min(days)) if len(days) == 1 else 'the first closed day'} {where}"


def effect(base: Schedule, plan: Schedule, aim: Objective, at_most: float, was_tried: bool) -> str:
    """`at_most` is the percentage of the aim that the bound leaves to gain."""
    duration = Words(base.instance).duration
    sooner, less_late = base.makespan - plan.makespan, base.total_tardiness - plan.total_tardiness
    if aim == "tardiness" and less_late > tolerance(base.total_tardiness):
        jobs = f"{plan.late_jobs:,} late job{'' if plan.late_jobs == 1 else 's'}"
        jobs += f" instead of {base.late_jobs:,}" if plan.late_jobs != base.late_jobs else " as before"
        share = percent(100 * less_late / base.total_tardiness)
        return f"cuts the weighted lateness by {duration(less_late)} ({share}), with {jobs}."
    if sooner > tolerance(base.makespan):
        rest = (
            ""
            if aim == "makespan"
            else ", but does not cut the lateness"
            if base.late_jobs
            else "; nothing is late anyway"
        )
        share = percent(100 * sooner / base.makespan)
        return f"ends the plan {duration(sooner)} sooner ({share}){rest}."
    if not at_most:
        return "cannot end the plan sooner." if aim == "makespan" else "cannot cut the lateness."
    outcome = "gave no better plan in the time allowed" if was_tried else "was not tried, for lack of time"
    return f"{outcome}; it could gain {percent(at_most)} at most."
