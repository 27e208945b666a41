"""Solve, compare and validate."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from math import inf

from solver.bounds.incumbent import Incumbent
from solver.bounds.lower_bounds import LowerBounds
from solver.bounds.report import report, stated_bound, tardiness_of
from solver.check.violations import find_violations, last_end
from solver.model.budget import Budget
from solver.model.errors import Fault, InvalidInputError, OutOfTimeError, SolverError
from solver.model.instance import Instance
from solver.model.line import Objective, Segment
from solver.model.result import Comparison, PaperBounds, Result, StoppedBy, Verdict
from solver.model.schedule import Schedule, tidy
from solver.model.shifts import is_on_calendars
from solver.problem.arrays import Problem
from solver.problem.indexing import on_calendars, problem_of, timeless_problem_of
from solver.problem.late_setups import with_late_setups
from solver.problem.plan import Plan
from solver.problem.publish import publish
from solver.search.auto import search
from solver.search.construction import Construction
from solver.search.first_plan import first_horizon, first_plan
from solver.search.mending import start_from_draft, start_from_previous
from solver.search.situation import Situation
from solver.search.starting import needs_pricing
from solver.search.warm_up import warm_up
from solver.two_stage.bounds.relaxation import LP_WORK, Relaxation
from solver.two_stage.recognising import two_stage_view
from solver.two_stage.rules import RULES, apply_rule
from solver.two_stage.timing import time_plainly
from solver.two_stage.view import TwoStage

ALGORITHMS = ("auto", *RULES)

_ROOM_FOR_RULES = 3  # a rule takes no heed of due dates or set-ups, so its plan may reach much further
_FINISHING = 1.5  # finishing and checking the last plan takes somewhat longer than building the first did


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
        return solve_from(instance, (), objective, seed, budget, on_improvement)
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
    timeless = timeless_problem_of(instance, "makespan")
    problem = on_calendars(
        timeless, instance, first_horizon(instance, timeless, 0 if violations else makespan)
    )
    if problem.has_downtime or problem.running.any():
        _compile(budget)
    bounds, relaxation = _bounds_of(problem)
    with suppress(OutOfTimeError), budget.phase(inf if budget.open_ended else LP_WORK):
        _raise_bounds(bounds, relaxation, budget)
        if relaxation:
            relaxation.sharpen(inf if violations else makespan, budget)
    bounds.round_up()
    if violations:
        return Verdict(makespan, tidy(bounds.makespan.value), violations)
    tardiness = tardiness_of(given, bounds.tardiness)
    return Verdict(makespan, stated_bound(bounds.makespan.value, makespan), violations, tardiness)


def _compile(budget: Budget) -> None:
    with budget.paused():
        warm_up()


def _bounds_of(problem: Problem, view: TwoStage | None = None) -> tuple[LowerBounds, Relaxation | None]:
    bounds, view = LowerBounds(problem), view or two_stage_view(problem)
    return bounds, Relaxation(view, bounds.note) if view else None


def _raise_bounds(bounds: LowerBounds, relaxation: Relaxation | None, budget: Budget) -> None:
    if relaxation:
        relaxation.prepare(budget)
    if needs_pricing(relaxation):
        bounds.price(budget)
    if relaxation:
        relaxation.solve(budget)


def _paper_bounds(relaxation: Relaxation | None) -> PaperBounds:
    return relaxation.paper_bounds() if relaxation else PaperBounds(None, None, None)


def _schedule_of(instance: Instance, plan: Plan) -> Schedule:
    return publish(instance, with_late_setups(plan))


def _plain_view(instance: Instance, objective: Objective) -> TwoStage | None:
    """The paper's own kind of line needs no compiled code for its rules and bounds."""
    if is_on_calendars(instance) or instance.previous or instance.setup_rules:
        return None
    view = two_stage_view(problem := problem_of(instance, objective))
    return view if view and view.is_plain and not problem.has_downtime else None


def _by_rules(
    instance: Instance, objective: Objective, rules: Iterable[str], seed: int, budget: Budget
) -> list[Result]:
    if view := _plain_view(instance, objective):
        first = time_plainly(view, [], None).whole()
    else:
        _compile(budget)
        first = first_plan(instance, objective, _ROOM_FOR_RULES)
    problem = first.problem
    bounds, relaxation = _bounds_of(problem, view)
    _raise_bounds(bounds, relaxation, budget)
    construction = None if relaxation else Construction(problem)
    shared_seconds = budget.elapsed
    results = []
    for rule in rules:
        began, plan = budget.elapsed, first
        if construction:
            budget.check()
            plan = construction.by_paper_rule(rule, seed).plan()
        elif relaxation and relaxation.allocation:
            plan = apply_rule(relaxation.problem, relaxation.allocation, rule, seed, budget).whole()
        # An order can strand a job, as behind a set-up that can never be done.
        schedule = _schedule_of(instance, plan if plan.fits else first)
        seconds = shared_seconds + budget.elapsed - began
        least = bounds.makespan, bounds.tardiness, bounds.ends
        results.append(report(rule, schedule, problem, least, _paper_bounds(relaxation), "finished", seconds))
    return results


def solve_from(
    instance: Instance,
    drafts: Iterable[Schedule],
    objective: Objective,
    seed: int,
    budget: Budget,
    on_improvement: Callable[[Result], None] | None,
) -> Result:
    """`auto`, which also starts from these plans for a line with the same work."""
    _compile(budget)
    first = first_plan(instance, objective)
    bounds, relaxation = _bounds_of(first.problem)
    budget.reserve(_FINISHING * budget.elapsed)
    published: tuple[Plan, Schedule] | None = None

    def result_of(best: Incumbent, stopped_by: StoppedBy) -> Result:
        nonlocal published
        if published is None or published[0] is not best.plan:
            try:
                published = best.plan, _schedule_of(instance, best.plan)
            except SolverError as defect:
                _warn_of(defect)
                best.settled = False
                published = best.plan, published[1] if published else publish(instance, first)
        stopped_by = "optimal" if best.settled else stopped_by
        least = best.bound, best.tardiness_bound, bounds.ends
        return report(
            "auto",
            published[1],
            best.problem,
            least,
            _paper_bounds(relaxation),
            stopped_by,
            budget.elapsed,
            pins_met=best.pins_met,
        )

    def announce(best: Incumbent) -> None:
        if on_improvement:
            on_improvement(result_of(best, "finished"))

    best = Incumbent(bounds, first, announce)
    line = Situation(best, relaxation, seed)
    announce(best)
    try:
        if line.pinning:
            line.pinning.begin()
        for draft in drafts:
            start_from_draft(best, instance, draft)
        if instance.remains:
            start_from_previous(best, instance, instance.remains)
        search(line, budget)
    except OutOfTimeError:
        return result_of(best, "cancelled" if budget.is_cancelled() else "time_limit")
    except SolverError as defect:
        _warn_of(defect)
    return result_of(best, "finished")


def results_for(
    instance: Instance, problem: Problem, plans: Iterable[Schedule], budget: Budget
) -> list[Result]:
    """Puts this instance's bounds beside plans that have been checked against its rules."""
    bounds, relaxation = _bounds_of(problem)
    with suppress(OutOfTimeError):
        _raise_bounds(bounds, relaxation, budget)
    bounds.round_up()
    least, paper = (bounds.makespan, bounds.tardiness, bounds.ends), _paper_bounds(relaxation)
    schedules = (Schedule(instance, plan.segments, plan.setups) for plan in plans)
    return [report("auto", each, problem, least, paper, "finished", budget.elapsed) for each in schedules]


def _warn_of(defect: SolverError) -> None:
    """A factory is better served by a longer schedule, with its true gap, than by none."""
    warnings.warn(f"{defect} An earlier schedule is returned.", RuntimeWarning, stacklevel=1)
