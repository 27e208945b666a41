"""Puts a checked schedule and its bound into a result."""

import warnings

from solver.bounds.bottleneck import bottleneck_of
from solver.bounds.bound import Bound
from solver.check.warnings import find_warnings
from solver.model.limits import slack, tolerance
from solver.model.numeric import Floats
from solver.model.result import PaperBounds, Result, StoppedBy, Tardiness, meets
from solver.model.schedule import Schedule, rounded, tidy
from solver.problem.arrays import Problem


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
    bounds: tuple[Bound, float, Floats],
    paper_bounds: PaperBounds,
    stopped_by: StoppedBy,
    seconds: float,
    *,
    pins_met: bool = False,
) -> Result:
    """`bounds` are on the makespan, on the tardiness and on each operation's end.

    With `pins_met`, no plan misses the pins by less.
    """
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
        bottleneck=bottleneck_of(schedule, problem, bound),
        solve_seconds=seconds,
        objective=problem.objective,
        tardiness=tardiness,
        warnings=find_warnings(schedule, problem.freed),
        changes=schedule.changes,
        earliest_ends=_by_job(schedule, problem, bounds[2]) if tardiness else {},
    )


def _by_job(schedule: Schedule, problem: Problem, ends: Floats) -> dict[str, float]:
    """A job with no operation ends at the same time in every plan."""
    lasts = problem.is_last
    names = map(problem.job_ids.__getitem__, problem.jobs[lasts].tolist())
    fixed = {summary.id: summary.end for summary in schedule.jobs}
    return fixed | dict(zip(names, rounded(ends[lasts]).tolist(), strict=True))
