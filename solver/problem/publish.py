"""The one way out: a plan gets its ids back and passes the checker."""

from collections.abc import Sequence

import numpy as np

from solver.check.freeze import find_freeze_violations
from solver.check.violations import find_violations
from solver.model.errors import SolverError
from solver.model.instance import Instance
from solver.model.limits import SHORTEST_SEGMENT
from solver.model.line import Segment
from solver.model.numeric import Floats, Ints
from solver.model.schedule import Schedule, rounded
from solver.problem.arrays import Piece, Problem
from solver.problem.plan import Plan


def publish(instance: Instance, plan: Plan) -> Schedule:
    problem = plan.problem
    segments = segments_of(instance, problem, [*problem.pinned, *plan.stage1], plan.stage2)
    setups = segments_of(instance, problem, plan.stage1_setups, plan.stage2_setups)
    if violations := find_violations(instance, segments, setups) or find_freeze_violations(
        instance, segments, problem.freed
    ):
        raise SolverError(f"The solver built an invalid schedule ({violations[0].kind}).")
    return Schedule(instance, segments, setups)


def segments_of(
    instance: Instance, problem: Problem, stage1: Sequence[Piece], stage2: Sequence[Piece]
) -> tuple[Segment, ...]:
    pieces = [*stage1, *stage2]
    if not pieces:
        return ()
    starts, ends, jobs, machines = map(np.array, zip(*pieces, strict=True))
    stages = np.repeat([1, 2], [len(stage1), len(stage2)])
    machines[len(stage1) :] += len(instance.machines)
    kept = _round(starts, ends, jobs, machines)
    order = kept[np.lexsort((ends[kept], machines[kept], starts[kept]))]
    machine_ids = [machine.id for machine in (*instance.machines, *instance.stage2_machines)]
    return tuple(
        map(
            Segment,
            map(problem.job_ids.__getitem__, jobs[order].tolist()),
            stages[order].tolist(),
            map(machine_ids.__getitem__, machines[order].tolist()),
            starts[order].tolist(),
            ends[order].tolist(),
        )
    )


def _round(starts: Floats, ends: Floats, jobs: Ints, machines: Ints) -> Ints:
    """Rounds the times in place, and returns the pieces that stay.

    Rounding can shrink a very short piece to nothing, and close a very short pause.
    """
    order = np.lexsort((starts, machines))
    earlier, later = order[:-1], order[1:]
    follows = machines[earlier] == machines[later]
    turn = np.lexsort((starts, jobs)).argsort()
    resumes = follows & (jobs[earlier] == jobs[later]) & (turn[earlier] + 1 == turn[later])
    starts[:] = rounded(starts)
    ends[:] = _long_enough(starts, rounded(ends))
    starts[later] = np.maximum(starts[later], ends[earlier] * follows)
    ends[:] = _long_enough(starts, ends)
    apart = ~resumes | (ends[earlier] < starts[later])
    firsts: Ints = order[np.append(True, apart)]
    ends[firsts] = ends[order[np.append(apart, True)]]
    return firsts


def _long_enough(starts: Floats, ends: Floats) -> Floats:
    ends = np.maximum(ends, starts + SHORTEST_SEGMENT)
    return np.where(ends - starts < SHORTEST_SEGMENT, np.nextafter(ends, np.inf), ends)
