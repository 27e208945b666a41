"""Slow and obvious answers for tiny instances. Nothing here comes from the solver but its input types."""

from itertools import pairwise, permutations, product
from math import inf

from ortools.linear_solver import pywraplp

EPS = 1e-9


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
    return _least_first_interval(instance, {job.id: 0 for job in instance.jobs})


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


def _is_down(item, time):
    return any(window.start <= time < window.end for window in item.downtime)


def _latest_start(tester, end, duration):
    for start in sorted(
        {edge for w in tester.downtime for edge in (w.start, w.end) if edge < end}, reverse=True
    ):
        if not _is_down(tester, start):
            if end - start >= duration:
                break
            duration -= end - start
        end = start
    return end - duration


def _deadline_sets(instance, makespan):
    tested = [job for job in instance.jobs if job.stage2_time]
    found = set()
    for order, testers in product(
        permutations(tested), product(instance.stage2_machines, repeat=len(tested))
    ):
        due = {job.id: makespan for job in instance.jobs}
        taken = {tester.id: makespan for tester in instance.stage2_machines}
        for job, tester in zip(order, testers, strict=True):
            due[job.id] = taken[tester.id] = _latest_start(tester, taken[tester.id], job.stage2_time)
        if all(due[job.id] >= job.release - EPS for job in tested):
            found.add(tuple(due.values()))
    return [
        due for due in found if not any(o != due and all(map(lambda a, b: a >= b, o, due)) for o in found)
    ]


def _placements(job, due):
    for machine, whole in job.stage1_times.items():
        if job.running_on in (None, machine):
            time = whole * work_left(job)
            for start in [0] if job.running_on else range(int(job.release), int(due) + 1):
                if start + time <= due + EPS:
                    yield job, machine, start, start + time


def _stage1_fits(instance, due, placed):
    fluid = [job for job in instance.jobs if job.preemptive and work_left(job)]
    edges = {
        0,
        *due.values(),
        *(job.release for job in fluid),
        *(time for *_, a, b in placed for time in (a, b)),
    }
    edges |= {
        t
        for item in (*instance.machines, *instance.resources)
        for w in item.downtime
        for t in (w.start, w.end)
    }
    intervals, lengths = [], []
    for start, end in pairwise(sorted(edges)):
        running = [(job, machine) for job, machine, a, b in placed if a <= start < b]
        machines = [machine.id for machine in instance.machines if not _is_down(machine, start)]
        units = {
            r.id: max(
                0, r.capacity - sum(w.units or r.capacity for w in r.downtime if w.start <= start < w.end)
            )
            for r in instance.resources
        }
        for job, machine in running:
            if machine not in machines or not all(units[name] for name in job.resources):
                return False
            machines.remove(machine)
            units.update({name: units[name] - 1 for name in job.resources})
        intervals.append(([j for j in fluid if j.release <= start and end <= due[j.id]], machines, units))
        lengths.append(end - start)
    if not fluid:
        return True
    lp, totals = _lp(fluid, [partial_schedules(*interval) for interval in intervals])
    for total, length in zip(totals, lengths, strict=True):
        total.SetUb(length)
    return lp.Solve() == lp.OPTIMAL


def has_schedule(instance, makespan):
    """Whether some schedule with all shop-floor fields ends by then. Unbroken jobs start at whole times."""
    unbroken = [job for job in instance.jobs if not job.preemptive and work_left(job)]
    for deadlines in _deadline_sets(instance, makespan):
        due = {job.id: deadline for job, deadline in zip(instance.jobs, deadlines, strict=True)}
        for placed in product(*(_placements(job, due[job.id]) for job in unbroken)):
            if _stage1_fits(instance, due, placed):
                return True
    return False
