"""Where some optimal schedule has all its times on the data's own grain, a bound rounds up to it.

With a step, all schedules do. Otherwise round every time of a schedule down to the grain, of which all data
are multiples. Each grain of time then holds what the schedule held just before its end, so nothing overlaps.
Work that goes on whenever it can keeps its length. That leaves out a job that may be split, and work that may
pause to let other work have the units that are left: three jobs of length 1 on two units end at 1.5.
"""

from math import ceil

from solver.model.limits import tolerance
from solver.problem.arrays import Problem


def granularity_of_optimum(problem: Problem) -> float | None:
    pauses = not problem.unbroken.all() or any(problem.setups.needs)
    shares = pauses and any(any(resource.left) for resource in problem.staffing)
    return problem.grain if problem.step or (problem.one_stay.all() and not shares) else None


def next_multiple(bound: float, grain: float) -> float:
    return grain * ceil((bound - tolerance(bound)) / grain)
