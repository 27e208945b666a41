"""Puts a checked schedule and its bound into a result."""

import warnings

from solver.bounds.bound import Bound, Cause
from solver.check.warnings import find_warnings
from solver.model.instance import Instance
from solver.model.limits import slack, tolerance
from solver.model.result import Bottleneck, BottleneckKind, PaperBounds, Result, StoppedBy, Tardiness, meets
from solver.model.schedule import Schedule, tidy
from solver.problem.arrays import Problem

_FAR_ABOVE = 1.25  # times the bound; its cause says little about such a plan


def stated_bound(bound: float, makespan: float) -> float:
    """The bound as it is reported beside a valid schedule."""
    if bound > makespan + tolerance(makespan):
        # A defect in a bound, or a plan that lives on the tolerance. The tests fail on this warning.
        warnings.warn(
            "A lower bound exceeded a valid schedule and was dropped.", RuntimeWarning, stacklevel=1
        )
        return 0.0
    # Rounding up by less than the whole tolerance leaves room for the bound's own rounding.
    return makespan if makespan - bound <= 0.6 * tolerance(makespan) else tidy(bound)


def tardiness_of(schedule: Schedule, bound: float) -> Tardiness | None:
    if not schedule.late_by:
        return None
    total = schedule.total_tardiness
    # Each job's end is rounded when it is published, and its weight magnifies that.
    noise = sum(job.weight for job in schedule.instance.jobs if job.due is not None) * slack(
        schedule.makespan
    )
    return Tardiness(
        total, schedule.late_jobs, total if total < bound <= total + noise else stated_bound(bound, total)
    )


def report(
    algorithm: str,
    schedule: Schedule,
    problem: Problem,
    bounds: tuple[Bound, float],
    paper_bounds: PaperBounds,
    stopped_by: StoppedBy,
    seconds: float,
    *,
    pins_met: bool = False,
) -> Result:
    """`bounds` are on the makespan and on the tardiness. With `pins_met`, no plan misses the pins by less."""
    bound, tardiness = bounds[0], tardiness_of(schedule, bounds[1])
    lower_bound = stated_bound(bound.value, schedule.makespan)
    proved = meets(schedule.makespan, lower_bound) and (tardiness is None or tardiness.status == "optimal")
    proved &= pins_met or not schedule.missed_pins
    return Result(
        algorithm=algorithm,
        schedule=schedule,
        lower_bound=lower_bound,
        stopped_by="optimal" if proved else stopped_by,
        bounds=paper_bounds,
        bottleneck=_bottleneck(schedule, problem, bound),
        solve_seconds=seconds,
        objective=problem.objective,
        tardiness=tardiness,
        warnings=find_warnings(schedule, problem.freed),
        changes=schedule.changes,
    )


def _bottleneck(schedule: Schedule, problem: Problem, bound: Bound) -> Bottleneck:
    instance, name, cause = schedule.instance, None, bound.cause
    kind: BottleneckKind = cause.kind
    match cause.kind:
        case "machines" if min(cause.numbers) >= len(instance.machines):
            kind = "stage2"
            limits, advice = "Stage 2 limits", "shorter tests or another stage-2 machine would help most"
        case "machines":
            name, limits = _name_of_machines(instance, cause)
            advice = "more machine time or faster ones would help most"
        case "resource":
            name = problem.resource_ids[cause.numbers[0]]
            limits, advice = f"Resource '{name}' limits", "another unit of it would help most"
        case "job":
            name = problem.job_ids[cause.numbers[0]]
            limits, advice = f"Job '{name}' limits", "only starting it sooner or shortening it would help"
        case "setups":
            limits, advice = "Set-ups limit", "quicker changeovers or fewer families would help most"
        case "none":
            return Bottleneck("none", None, "There is no work to schedule, so nothing limits the makespan.")
    if schedule.makespan > _FAR_ABOVE * bound.value:
        message = f"{limits} how short any plan can be, but something else may hold up this much longer one."
    else:
        message = f"{limits} the makespan: {advice}."
    return Bottleneck(kind, name, message)


def _name_of_machines(instance: Instance, cause: Cause) -> tuple[str | None, str]:
    """Their id if they have one, and the start of a sentence."""
    first, *others = (instance.all_machines[each] for each in cause.numbers)
    if not others:
        return first.id, f"Machine '{first.id}' limits"
    if first.group is not None and all(machine.group == first.group for machine in others):
        return first.group, f"Work centre '{first.group}' limits"
    if len(cause.numbers) >= len(instance.machines):
        return None, "The stage-1 machines limit" if instance.stage2_machines else "The machines limit"
    more = f" and {len(others) - 1} more" if others[1:] else ""
    return None, f"The machines '{first.id}', '{others[0].id}'{more} limit"
