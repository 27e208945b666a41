"""Why a request gets no plan, each time with the way out."""

from collections.abc import Iterable
from dataclasses import replace
from math import inf

import numpy as np

from solver.model.errors import Fault, InvalidInputError, NoPlanFoundError
from solver.model.instance import Instance
from solver.model.limits import MAX_SEGMENTS
from solver.model.line import Machine
from solver.model.numeric import Floats
from solver.model.presence import Presences
from solver.model.shifts import SECONDS, longest_span
from solver.problem.arrays import Problem
from solver.timing.earliest import earliest_ends, heads_from

_MOST_NAMED = 20
_SHORTEST_SHIFT = 60  # seconds
_SPAN = "the five years that a plan on calendars may span"


def refuse_too_many_segments(instance: Instance, timeless: Problem) -> None:
    """No segment is longer than the longest time for which its machine's calendar is ever at work."""
    if (
        not instance.calendars
        or timeless.fastest.sum() * SECONDS[instance.time_unit] / _SHORTEST_SHIFT + timeless.size
        < MAX_SEGMENTS
    ):
        return
    until, longest = (
        longest_span(instance),
        {None: inf, **dict.fromkeys((m.calendar for m in instance.all_machines), inf)},
    )
    bare = [Machine(name, calendar=name) for name in longest if name is not None]
    presences = Presences(
        replace(
            instance, machines=bare, stage2_machines=(), jobs=(), resources=(), setup_rules=(), previous=None
        ),
        until,
    )
    for machine in bare:
        starts, ends = presences.of(machine).shortages
        longest[machine.id] = float((starts[1:] - ends[:-1]).max(initial=0)) or inf
    stretches = np.array([*(longest[machine.calendar] for machine in instance.all_machines), inf])
    if (
        least := int(timeless.pairs.least(timeless.pairs.time // stretches[timeless.pairs.machine]).sum())
    ) > MAX_SEGMENTS:
        raise InvalidInputError([_too_many(f"Any plan would have {least:,} segments or more")])


def too_many_segments() -> NoPlanFoundError:
    return NoPlanFoundError([_too_many("The plan that was found has too many segments")])


def _too_many(statement: str) -> Fault:
    return Fault(
        ("jobs",),
        f"{statement}, and at most {MAX_SEGMENTS:,} are allowed; send less work, or use longer shifts.",
    )


def never_alone(instance: Instance, problem: Problem, ends: Floats) -> InvalidInputError:
    """For the operations that are ready in time, but by their earliest `ends` never done."""
    heads = heads_from(problem, ends)
    is_first = (heads <= problem.horizon) | (heads == problem.releases)
    stuck = np.flatnonzero((ends > problem.horizon) & problem.is_work)
    stuck = stuck[is_first[stuck]] if is_first[stuck].any() else stuck[:1]
    if_pausing = earliest_ends(replace(problem, unbroken=np.zeros(problem.size, dtype=bool)))

    def why(operation: int) -> str:
        own = instance.operation(*problem.keys[operation])
        needs = list(dict.fromkeys([*own.resources, *own.demands]))
        together = f" together with {', '.join(map(repr, needs))}" if needs else ""
        if problem.releases[operation] >= problem.horizon:
            return f"is released after {_SPAN}; correct its release"
        if heads[operation] >= problem.horizon:
            return f"is not ready within {_SPAN}; shorten what it waits for"
        if if_pausing[operation] <= problem.horizon:
            return (
                f"needs {problem.fastest[operation]:.10g} in one piece, and none of its machines is ever at "
                f"work for that long{together}; set may_pause, let it be preemptive, or lengthen a shift"
            )
        return (
            f"can never run: in five years, none of its machines is at work for long enough{together}; "
            "give them shifts in common, with enough units, or let it use another machine"
        )

    return InvalidInputError(
        [_fault(instance, problem, each, why(each)) for each in stuck[:_MOST_NAMED].tolist()]
    )


def not_going_on(
    instance: Instance, problem: Problem, operations: Iterable[int], *, is_proved: bool
) -> InvalidInputError:
    cause = (
        "cannot go on after its pause, as the running jobs together need more units than there are"
        if is_proved
        else "did not get its units back after its pause in the plans that were tried, though one may exist"
    )
    why = f"{cause}; add units, or take running_on from one of the running jobs"
    faults = [_fault(instance, problem, each, why, "running_on") for each in operations]
    return (InvalidInputError if is_proved else NoPlanFoundError)(faults[:_MOST_NAMED])


def not_in_turn(
    instance: Instance, problem: Problem, operation: int, *, is_proved: bool
) -> InvalidInputError:
    setters = ", ".join(dict.fromkeys(repr(name) for rule in instance.setup_rules for name in rule.resources))
    cause, way_out = (
        "needs a set-up that can never be done",
        f"give the set-ups' resources ({setters}) a unit",
    )
    if problem.horizon < inf:
        cause = f"finds no place within {_SPAN}"
        way_out = (
            "add shifts, or send less work"
            + f", or give the machines shifts in common with {setters}" * bool(setters)
        )
    if is_proved:
        return InvalidInputError([_fault(instance, problem, operation, f"or another job {cause}; {way_out}")])
    why = f"{cause} in the orders that were tried. No plan was found, though one may exist; {way_out}"
    return NoPlanFoundError([_fault(instance, problem, operation, why)])


def _fault(instance: Instance, problem: Problem, operation: int, why: str, *field: str) -> Fault:
    index, stage = problem.jobs.item(operation), problem.stages.item(operation)
    job = instance.jobs[index]
    if job.operations:
        return Fault(
            ("jobs", index, "operations", stage - 1, *field), f"Job '{job.id}' at operation {stage} {why}."
        )
    return Fault(("jobs", index, *field), f"Job '{job.id}' {why}.")
