"""The three things the solver does."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from math import inf

from solver.bounds.relaxation import LP_WORK, Relaxation
from solver.bounds.report import report, stated_bound, tardiness_of
from solver.check.violations import find_violations, last_end
from solver.model.budget import Budget
from solver.model.errors import Fault, InvalidInputError, OutOfTimeError, SolverError
from solver.model.instance import Instance
from solver.model.line import Objective, Segment
from solver.model.result import Comparison, Result, StoppedBy, Verdict
from solver.model.schedule import Schedule, tidy
from solver.paper.rules import RULES, apply_rule
from solver.problem.arrays import Problem
from solver.search.auto import search
from solver.search.incumbent import Incumbent
from solver.sequence.dispatch import quick_stage1
from solver.sequence.publish import publish
from solver.sequence.stage2 import Plan, add_stage2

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
    says so, `auto` returns its best so far, and a rule raises `OutOfTimeError`.
    """
    budget, objective = Budget(time_limit, should_stop), instance.objective(objective)
    if algorithm.lower() == "auto":
        return _auto(instance, seed, budget, on_improvement, objective)
    if algorithm.upper() not in RULES:
        message = f"There is no algorithm '{algorithm}'; use one of {', '.join(ALGORITHMS)}."
        raise InvalidInputError([Fault(("options", "algorithm"), message)])
    (result,) = _by_rules(instance, [algorithm.upper()], seed, budget, objective)
    if on_improvement:
        on_improvement(result)
    return result


def compare(
    instance: Instance, *, seed: int = 0, time_limit: float | None = None, objective: Objective | None = None
) -> Comparison:
    """Runs the six rules on one LP. `time_limit` covers them all."""
    return Comparison(
        tuple(_by_rules(instance, RULES, seed, Budget(time_limit), instance.objective(objective)))
    )


def validate(
    instance: Instance,
    segments: Iterable[Segment],
    *,
    time_limit: float | None = None,
    setups: Iterable[Segment] = (),
) -> Verdict:
    """Judges a plan made elsewhere. `time_limit` applies to the work on the bound."""
    budget, given, prepared = Budget(time_limit), tuple(segments), tuple(setups)
    violations, makespan = tuple(find_violations(instance, given, prepared)), last_end(given)
    relaxation = Relaxation(Problem.of(instance))
    with suppress(OutOfTimeError), budget.phase(inf if budget.open_ended else LP_WORK):
        relaxation.solve(budget)
        relaxation.sharpen(inf if violations else makespan, budget)
    bound = relaxation.bound.value
    if violations:
        return Verdict(makespan, tidy(bound), violations)
    tardiness = tardiness_of(Schedule(instance, given, prepared), 0.0)
    return Verdict(makespan, stated_bound(bound, makespan), (), tardiness)


def _by_rules(
    instance: Instance, rules: Iterable[str], seed: int, budget: Budget, objective: Objective
) -> list[Result]:
    problem = Problem.of(instance)
    relaxation = Relaxation(problem)
    relaxation.solve(budget)
    shared_seconds = budget.elapsed
    results = []
    for rule in rules:
        began = budget.elapsed
        allocation = relaxation.allocation
        plan = apply_rule(problem, allocation, rule, seed, budget) if allocation else add_stage2(problem, [])
        schedule = publish(instance, plan)
        seconds = shared_seconds + budget.elapsed - began
        results.append(report(rule, schedule, relaxation, relaxation.bound, "finished", seconds, objective))
    return results


def _auto(
    instance: Instance,
    seed: int,
    budget: Budget,
    on_improvement: Callable[[Result], None] | None,
    objective: Objective,
) -> Result:
    problem = Problem.of(instance)
    relaxation = Relaxation(problem)
    first = add_stage2(problem, quick_stage1(problem))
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
                published = best.plan, published[1] if published else publish(instance, first)
        return report("auto", published[1], relaxation, best.bound, stopped_by, budget.elapsed, objective)

    def announce(best: Incumbent) -> None:
        if on_improvement:
            on_improvement(result_of(best, "finished"))

    best = Incumbent(relaxation, first, announce)
    announce(best)
    try:
        search(best, seed, budget)
    except OutOfTimeError:
        return result_of(best, "cancelled" if budget.is_cancelled() else "time_limit")
    except SolverError as defect:
        _warn_of(defect)
    return result_of(best, "finished")


def _warn_of(defect: SolverError) -> None:
    """A factory is better served by a longer schedule, with its true gap, than by none."""
    warnings.warn(f"{defect} An earlier schedule is returned.", RuntimeWarning, stacklevel=1)
