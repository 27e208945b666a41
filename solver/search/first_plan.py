"""A problem whose calendars reach far enough, with a fair plan that needs no LP."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

import numpy as np

from solver.check.violations import find_violations
from solver.model.errors import Fault, InvalidInputError
from solver.model.instance import Instance
from solver.model.line import Objective
from solver.model.numeric import Floats
from solver.model.shifts import day_length, longest_span
from solver.problem.arrays import Problem
from solver.problem.indexing import problem_of
from solver.problem.plan import Plan
from solver.problem.publish import segments_of
from solver.problem.replan import with_remains
from solver.timing.dispatch import dispatch
from solver.timing.operation_list import arrivals_in_one_stay
from solver.two_stage.costs import balancing_costs

_MOST_NAMED = 20


def first_horizon(instance: Instance, reach: float = 0.0) -> float:
    owners = (instance.machines, instance.stage2_machines, instance.resources)
    if not any(each.calendar for kind in owners for each in kind):
        return inf
    jobs = instance.jobs
    work = sum(min(job.stage1_times.values(), default=0) for job in jobs) / max(1, len(instance.machines))
    guess = max((job.release for job in jobs), default=0) + 3 * work + 8 * day_length(instance)
    return min(max(guess, reach), longest_span(instance))


def first_plan(instance: Instance, objective: Objective, room: float = 1.3) -> Plan:
    """Calendars reach `room` times as far as the plan. Raises `InvalidInputError` for work with no place."""
    remains = instance.remains
    horizon = first_horizon(
        instance, max((piece.end for piece in remains.segments), default=0) if remains else 0
    )
    longest = longest_span(instance) if horizon < inf else inf
    while True:
        problem = problem_of(instance, objective, horizon)
        stuck = np.flatnonzero(arrivals_in_one_stay(problem) > horizon).tolist()
        unfit = _unfit_for_their_machine(with_remains(problem, instance, remains)) if remains else []
        if (stuck or unfit) and horizon < longest:
            horizon = min(8 * horizon, longest)
            continue
        if stuck:
            raise _refusal(instance, problem, stuck[:_MOST_NAMED], _why_not_alone)
        problem = with_remains(problem, instance, remains, unfit) if remains else problem
        plan = dispatch(problem, balancing_costs(problem), urgency(problem)).plan()
        if room * plan.makespan < horizon or (horizon >= longest and plan.makespan < horizon):
            if waiting := _kept_waiting(instance, plan):
                raise _refusal(instance, problem, waiting, _why_not_going_on)
            return plan
        if horizon >= longest:
            late = min(piece for piece in (*plan.stage1, *plan.stage2) if piece.end >= horizon)
            raise _refusal(instance, problem, [late.job], _why_not_in_turn)
        horizon = min(2 * room * plan.makespan, longest)


def _unfit_for_their_machine(problem: Problem) -> list[str]:
    """The frozen jobs that find no shift there."""
    if not problem.replan or not problem.replan.frozen or problem.horizon == inf:
        return []
    jobs = np.array(problem.replan.frozen)
    frozen = problem.reordered(jobs, len(jobs))
    frozen.times[problem.replan.machine[jobs, None] != np.arange(len(problem.machines))] = inf
    ends = arrivals_in_one_stay(replace(frozen, pinned=()), most_too_late=len(jobs))
    return [frozen.job_ids[job] for job in np.flatnonzero(ends > problem.horizon)]


def _kept_waiting(instance: Instance, plan: Plan) -> list[int]:
    """The running jobs that cannot go on after their pause, as other running jobs hold their resources."""
    problem = plan.problem
    running = np.flatnonzero(problem.running[: problem.size]).tolist()
    if not running or len(running) + len(problem.pinned) < 2:
        return []
    pieces = [piece for piece in plan.stage1 if problem.running[piece.job]]
    faults = find_violations(instance, segments_of(instance, problem, pieces, ()))
    names = {name for fault in faults if fault.kind == "not_running" for name in fault.jobs}
    return [job for job in running if problem.job_ids[job] in names]


def urgency(problem: Problem) -> Floats:
    """The earliest due date first or, for the makespan, the jobs that feed stage 2 most for their time."""
    size = problem.size
    feed = -problem.stage2_times[:size] / problem.fastest if problem.stage2_times.any() else -problem.fastest
    if problem.objective == "makespan":
        return feed
    ranks: Floats = np.lexsort((feed, problem.dues[:size])).argsort().astype(float)
    return ranks


def _refusal(
    instance: Instance, problem: Problem, jobs: list[int], why: Callable[[Instance, Problem, int], str]
) -> InvalidInputError:
    index = {job.id: at for at, job in enumerate(instance.jobs)}
    field = ("running_on",) * (why is _why_not_going_on)
    return InvalidInputError(
        [
            Fault(("jobs", index[name], *field), f"Job '{name}' {why(instance, problem, job)}.")
            for job in jobs
            for name in [problem.job_ids[job]]
        ]
    )


def _why_not_going_on(_instance: Instance, _problem: Problem, _number: int) -> str:
    return (
        "cannot go on after its pause, as the running jobs together need more units than there are; "
        "add units, or take running_on from one of them"
    )


def _why_not_alone(instance: Instance, problem: Problem, number: int) -> str:
    job = instance.job_by_id[problem.job_ids[number]]
    needs = list(dict.fromkeys([*job.resources, *job.demands]))
    together = f" together with {', '.join(map(repr, needs))}" if needs else ""
    if problem.releases[number] >= problem.horizon:
        return "is released after the five years that a plan on calendars may span; correct its release"
    pausing = problem.reordered(np.array([number]), 1)
    pausing.unbroken[0] = False
    if arrivals_in_one_stay(pausing)[0] <= problem.horizon:
        return (
            f"needs {problem.fastest[number]:.10g} in one piece, and none of its machines is ever at work "
            f"for that long{together}; set may_pause, let it be preemptive, or lengthen a shift"
        )
    return (
        f"can never run: in five years, none of its machines is at work for long enough{together}; "
        "give them shifts in common, with enough units, or let it use another machine"
    )


def _why_not_in_turn(instance: Instance, problem: Problem, _number: int) -> str:
    setters = ", ".join(dict.fromkeys(repr(name) for rule in instance.setup_rules for name in rule.resources))
    if problem.horizon == inf:
        return f"needs a set-up that can never be done; give its resources ({setters}) a unit"
    setups = f", or give the machines shifts in common with {setters}" * bool(setters)
    return (
        "finds no place within the five years that a plan on calendars may span; "
        f"add shifts at both stages, send less work{setups}"
    )
