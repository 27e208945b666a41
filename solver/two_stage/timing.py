"""Steps 4 and 5 on the paper's own kind of line, which then need not load the compiled timing."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Sequence

from solver.problem.arrays import Piece, Problem
from solver.problem.plan import Plan
from solver.two_stage.tasks import Task, joined


def time_plainly(problem: Problem, tasks: Iterable[Task], tester_of: Sequence[int] | None) -> Plan:
    """Each task as early as those before it allow; the tests as they are ready, the longest first."""
    ready: list[float] = problem.releases.tolist()
    free = [0.0] * len(problem.machines)
    unit_free = [[0.0] * units for units in problem.capacities]
    stage1 = []
    for job, machine, duration in tasks:
        held = [unit_free[resource] for resource in problem.needs[job]]
        start = max(ready[job], free[machine], *[units[0] for units in held])
        ready[job] = free[machine] = end = start + duration
        for units in held:
            del units[bisect_right(units, start) - 1]
            insort(units, end)
        stage1.append(Piece(start, end, job, machine))

    free, stage2 = [0.0] * len(problem.testers), []
    tests = [(ready[job], -time, job) for job, time in enumerate(problem.stage2_times.tolist()) if time]
    for arrival, negated, job in sorted(tests):
        tester = free.index(min(free)) if tester_of is None else tester_of[job]
        start = max(arrival, free[tester])
        free[tester] = start - negated
        stage2.append(Piece(start, free[tester], job, tester))
    return Plan(problem, joined(stage1), stage2)
