"""Steps 4 and 5: times the tasks of stage 1, and then the tests as they are ready, the longest first."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from solver.problem.arrays import open_entries
from solver.timing.operation_list import OperationList
from solver.two_stage.plan import Plan
from solver.two_stage.tasks import Task, joined
from solver.two_stage.view import Piece, TwoStage


def time_tasks(problem: TwoStage, tasks: Sequence[Task], tester_of: Sequence[int] | None = None) -> Plan:
    """Tasks in the order of their starts in a valid plan start no later than they did there."""
    if problem.is_plain:
        return time_plainly(problem, tasks, tester_of)
    return Plan.of(problem, with_tests(problem, _listed(problem, tasks), tester_of).plan())


def stage1_pieces(problem: TwoStage, tasks: Sequence[Task], not_before: Mapping[int, float]) -> list[Piece]:
    """Of some of the jobs, each as early as the others and `not_before` allow."""
    listed = _listed(problem, tasks)
    listed.entries["not_before"][len(listed.problem.fixed) :] = [
        not_before.get(task.job, 0.0) for task in tasks
    ]
    return Plan.of(problem, listed.plan()).stage1


def _listed(problem: TwoStage, tasks: Sequence[Task]) -> OperationList:
    timed, numbers = problem.timed, problem.numbers
    jobs, machines = (np.array([task[column] for task in tasks], np.intp) for column in (0, 1))
    entries = timed.whole_entries(timed.pairs.find(numbers.firsts[jobs], numbers.machines[machines]))
    entries["duration"] = [task.duration for task in tasks]
    return OperationList(timed, np.concatenate([timed.fixed, entries]))


def with_tests(
    problem: TwoStage, listed: OperationList, tester_of: Sequence[int] | None = None
) -> OperationList:
    """Adds the tests that the list lacks, each on the tester that ends it first unless one is given."""
    numbers, whole = problem.numbers, listed.problem
    jobs = np.argsort(-problem.stage2_times, kind="stable")[: np.count_nonzero(problem.stage2_times)]
    jobs = jobs[~np.isin(numbers.tests[jobs], listed.entries["operation"])]
    if tester_of is None or not len(jobs):
        return listed.completed(open_entries(numbers.tests[jobs]))
    pairs = whole.pairs.find(numbers.tests[jobs], numbers.testers[np.array(tester_of)[jobs]])
    return listed.completed(whole.whole_entries(pairs))


def time_plainly(problem: TwoStage, tasks: Iterable[Task], tester_of: Sequence[int] | None) -> Plan:
    """For the paper's own kind of line, which then need not load the compiled timing."""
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
