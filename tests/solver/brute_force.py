"""Exact optima of the paper's problem by listing everything, for times too long for the oracle's slots."""

from itertools import pairwise, permutations
from math import inf

from ortools.linear_solver import pywraplp


def work_left(job):
    return 0 if 0 in job.stage1_times.values() else 1 - job.stage1_done


def partial_schedules(jobs, machines, units):
    """Every way to run some of the jobs at once, as (job, machine) pairs."""
    found = [()]
    for machine in machines:
        found += [
            (*pairs, (job, machine))
            for pairs in found
            for job in jobs
            if machine in job.stage1_times
            and all(other is not job for other, _ in pairs)
            and all(
                sum(name in other.resources for other, _ in pairs) < units[name] for name in job.resources
            )
        ]
    return found[1:]


def _lp(jobs, intervals):
    """An LP that does all the work in the intervals, each a list of partial schedules; and their totals."""
    lp = pywraplp.Solver.CreateSolver("GLOP")
    rows = {job.id: lp.Constraint(work_left(job), inf) for job in jobs}
    totals = []
    for choices in intervals:
        totals.append(lp.Constraint(-inf, 0))
        for pairs in choices:
            time = lp.NumVar(0, inf, "")
            totals[-1].SetCoefficient(time, 1)
            for job, machine in pairs:
                rows[job.id].SetCoefficient(time, 1 / job.stage1_times[machine])
    return lp, totals


def _least_first_interval(instance, tails):
    """With job j due `tails[j]` before the end, the least makespan. No shop-floor fields."""
    jobs = [job for job in instance.jobs if work_left(job)]
    units = {resource.id: resource.capacity for resource in instance.resources}
    machines = [machine.id for machine in instance.machines]
    edges = sorted({tails[job.id] for job in instance.jobs}, reverse=True)
    intervals = [
        partial_schedules([j for j in jobs if tails[j.id] <= edge], machines, units) for edge in edges
    ]
    lp, totals = _lp(jobs, intervals)
    first = lp.NumVar(0, inf, "")
    totals[0].SetCoefficient(first, -1)
    for total, (earlier, later) in zip(totals[1:], pairwise(edges), strict=True):
        total.SetUb(earlier - later)
    lp.Minimize(first)
    assert lp.Solve() == lp.OPTIMAL
    return first.solution_value() + edges[0]


def stage1_optimum(instance):
    """With time running backwards, a release is a deadline."""
    return _least_first_interval(instance, {job.id: job.release for job in instance.jobs})


def optimum(instance):
    """The best over all stage-2 orders. No shop-floor fields."""
    best = inf
    for backwards in permutations([job for job in instance.jobs if job.stage2_time]):
        tails, total = {job.id: 0 for job in instance.jobs}, 0
        for job in backwards:
            tails[job.id] = total = total + job.stage2_time
        alone = max(tails[job.id] + work_left(job) * min(job.stage1_times.values()) for job in instance.jobs)
        if alone < best:
            best = min(best, _least_first_interval(instance, tails))
    return best
