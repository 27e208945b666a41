"""The one way out: a plan gets its ids back and passes the checker."""

import numpy as np

from solver.check import find_violations
from solver.errors import SolverError
from solver.instance import Instance
from solver.limits import SHORTEST_SEGMENT
from solver.schedule import Schedule, Segment, rounded
from solver.stage2 import Plan


def publish(instance: Instance, plan: Plan) -> Schedule:
    stage1 = [*plan.problem.pinned, *plan.stage1]
    pieces = [*stage1, *plan.stage2]
    if not pieces:
        return Schedule(instance, ())
    starts, ends, jobs, machines = map(np.array, zip(*pieces, strict=True))
    starts = rounded(starts)
    ends = np.maximum(rounded(ends), starts + SHORTEST_SEGMENT)
    ends = np.where(ends - starts < SHORTEST_SEGMENT, np.nextafter(ends, np.inf), ends)
    stages = np.repeat([1, 2], [len(stage1), len(plan.stage2)])
    machines[len(stage1) :] += len(instance.machines)
    machine_ids = [machine.id for machine in (*instance.machines, *instance.stage2_machines)]
    order = np.lexsort((ends, machines, starts))
    segments = tuple(
        map(
            Segment,
            map(plan.problem.job_ids.__getitem__, jobs[order].tolist()),
            stages[order].tolist(),
            map(machine_ids.__getitem__, machines[order].tolist()),
            starts[order].tolist(),
            ends[order].tolist(),
        )
    )
    if violations := find_violations(instance, segments):
        raise SolverError(f"The solver built an invalid schedule ({violations[0].kind}).")
    return Schedule(instance, segments)
