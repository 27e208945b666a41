"""Solve, compare and validate."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from math import inf

from solver.bounds.incumbent import Incumbent
from solver.bounds.report import report, stated_bound, tardiness_of
from solver.check.violations import find_violations, last_end
from solver.model.budget import Budget
from solver.model.errors import Fault, InvalidInputError, OutOfTimeError, SolverError
from solver.model.instance import Instance
from solver.model.line import Objective, Segment
from solver.model.result import Comparison, Result, StoppedBy, Verdict
from solver.model.schedule import Schedule, tidy
from solver.problem.fields import PLAIN, fields_in_use
from solver.problem.indexing import problem_of
from solver.problem.plan import Plan
from solver.problem.publish import publish
from solver.search.auto import search
from solver.search.first_plan import first_horizon, first_plan
from solver.search.repair import start_from_previous
from solver.search.warm_up import warm_up
from solver.two_stage.bounds.relaxation import LP_WORK, Relaxation
from solver.two_stage.rules import RULES, apply_rule
from solver.two_stage.timing import time_plainly

ALGORITHMS = ("auto", *RULES)


def solve(
    instance: Instance,
    algorithm: str = "auto",
    *,
    seed: int = 0,
    time_limit: float | None = None,
    on_improvement: Callable[[Result], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    objective: Objective | None = None,
) -> Result:
    """Schedules the instance with one of the paper's rules, or as well as possible.

    Without `time_limit` the work is fixed, so the answer repeats. `on_improvement` gets each better
    schedule or bound. `should_stop` is polled often, possibly from another thread. When time is up or it
    says so, `auto` returns its best so far, and a rule raises `OutOfTimeError`. The `objective` is the
    tardiness if any job has a due date, unless it says otherwise.
    """
    budget, objective = Budget(time_limit, should_stop), instance.objective(objective)
    if algorithm.lower() == "auto":
        return _auto(instance, objective, seed, budget, on_improvement)
    if algorithm.upper() not in RULES:
        message = f"There is no algorithm '{algorithm}'; use one of {', '.join(ALGORITHMS)}."
        raise InvalidInputError([Fault(("options", "algorithm"), message)])
    (result,) = _by_rules(instance, objective, [algorithm.upper()], seed, budget)
    if on_improvement:
        on_improvement(result)
    return result


def compare(
    instance: Instance, *, seed: int = 0, time_limit: float | None = None, objective: Objective | None = None
) -> Comparison:
    """Runs the six rules on one LP. `time_limit` covers them all."""
    return Comparison(
        tuple(_by_rules(instance, instance.objective(objective), RULES, seed, Budget(time_limit)))
    )


def validate(
    instance: Instance,
    segments: Iterable[Segment],
    *,
    time_limit: float | None = None,
    setups: Iterable[Segment] = (),
) -> Verdict:
    """Judges a plan made elsewhere. `time_limit` applies to the work on the bounds."""
    budget, given = Budget(time_limit), Schedule(instance, tuple(segments), tuple(setups))
    violations = tuple(find_violations(instance, given.segments, given.setups))
    makespan = last_end(given.segments)
    _compile_unless_plain(instance, budget)
    relaxation = Relaxation(
        problem_of(instance, horizon=first_horizon(instance, 0 if violations else makespan))
    )
    with suppress(OutOfTimeError), budget.phase(inf if budget.open_ended else LP_WORK):
        relaxation.solve(budget)
        relaxation.sharpen(inf if violations else makespan, budget)
    if violations:
        return Verdict(makespan, tidy(relaxation.bound.value), violations)
    tardiness = tardiness_of(given, relaxation.tardiness_bound)
    return Verdict(makespan, stated_bound(relaxation.bound.value, makespan), violations, tardiness)


def _compile_unless_plain(instance: Instance, budget: Budget) -> bool:
    """The paper's own kind of line needs no compiled code for its rules and bounds. Says if this is one."""
    if not (is_plain := fields_in_use(instance) <= PLAIN):
        with budget.paused():
            warm_up()
    return is_plain


def _by_rules(
    instance: Instance, objective: Objective, rules: Iterable[str], seed: int, budget: Budget
) -> list[Result]:
    if _compile_unless_plain(instance, budget):
        first = time_plainly(problem_of(instance, objective), [], None)
    else:
        # A rule takes no heed of due dates or set-ups, so its plan may reach much further.
        first = first_plan(instance, objective, room=3)
    problem = first.problem
    relaxation = Relaxation(problem)
    relaxation.solve(budget)
    shared_seconds = budget.elapsed
    results = []
    for rule in rules:
        began, allocation = budget.elapsed, relaxation.allocation
        plan = apply_rule(problem, allocation, rule, seed, budget) if allocation else first
        # An order can strand a job, as behind a set-up that can never be done.
        schedule = publish(instance, plan if plan.makespan < problem.horizon else first)
        seconds = shared_seconds + budget.elapsed - began
        bounds = relaxation.bound, relaxation.tardiness_bound
        results.append(report(rule, schedule, relaxation, bounds, "finished", seconds))
    return results


def _auto(
    instance: Instance,
    objective: Objective,
    seed: int,
    budget: Budget,
    on_improvement: Callable[[Result], None] | None,
) -> Result:
    with budget.paused():
        warm_up()
    first = first_plan(instance, objective)
    relaxation = Relaxation(first.problem)
    # Finishing and checking the last plan takes somewhat longer than building the first did.
    budget.reserve(1.5 * budget.elapsed)
    published: tuple[Plan, Schedule] | None = None

    def result_of(best: Incumbent, stopped_by: StoppedBy) -> Result:
        nonlocal published
        if published is None or published[0] is not best.plan:
            try:
                published = best.plan, publish(instance, best.plan)
            except SolverError as defect:
                _warn_of(defect)
                best.settled = False
                published = best.plan, published[1] if published else publish(instance, first)
        stopped_by = "optimal" if best.settled else stopped_by
        bounds = best.bound, best.tardiness_bound
        return report("auto", published[1], relaxation, bounds, stopped_by, budget.elapsed)

    def announce(best: Incumbent) -> None:
        if on_improvement:
            on_improvement(result_of(best, "finished"))

    best = Incumbent(relaxation, first, announce)
    announce(best)
    try:
        if instance.remains:
            start_from_previous(best, instance, instance.remains)
        search(best, seed, budget)
    except OutOfTimeError:
        return result_of(best, "cancelled" if budget.is_cancelled() else "time_limit")
    except SolverError as defect:
        _warn_of(defect)
    return result_of(best, "finished")


def _warn_of(defect: SolverError) -> None:
    """A factory is better served by a longer schedule, with its true gap, than by none."""
    warnings.warn(f"{defect} An earlier schedule is returned.", RuntimeWarning, stacklevel=1)
