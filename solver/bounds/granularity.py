"""Where some optimal schedule has only multiples of the data's granularity, a bound rounds up to one.

With a step, all schedules do. Otherwise round every time of a schedule down to a tick, of which all data
are multiples. Each tick then holds what the schedule held just before its end, so nothing overlaps.
Work that goes on whenever it can keeps its length. That leaves out work that may be split, and work that may
pause to let other work have the units that are left: three jobs of length 1 on two units end at 1.5.
"""

from math import ceil

from solver.model.limits import tolerance
from solver.problem.arrays import Problem


def granularity_of_optimum(problem: Problem) -> float | None:
    pauses = problem.setups.kind.any() or problem.pairs.kind[~problem.unbroken[problem.pairs.operation]].any()
    shares = pauses and any(any(resource.left) for resource in problem.resources)
    return problem.granularity if problem.step or (problem.one_stay.all() and not shares) else None


def next_multiple(bound: float, tick: float) -> float:
    return tick * ceil((bound - tolerance(bound)) / tick)
