"""The one way out: a plan gets its ids back and passes the checker."""

from collections.abc import Iterable

import numpy as np

from solver.check.freeze import find_freeze_violations
from solver.check.violations import find_violations
from solver.model.errors import SolverError
from solver.model.instance import Instance
from solver.model.limits import SHORTEST_SEGMENT
from solver.model.line import Segment
from solver.model.numeric import Floats, Ints, Records
from solver.model.schedule import Schedule, rounded
from solver.problem.arrays import Problem
from solver.problem.plan import PIECE, Plan


def publish(instance: Instance, plan: Plan) -> Schedule:
    problem = plan.problem
    segments, setups = (segments_of(instance, problem, pieces) for pieces in (plan.work, plan.setups))
    if violations := find_violations(instance, segments, setups) or find_freeze_violations(
        instance, segments, problem.freed
    ):
        raise SolverError(f"The solver built an invalid schedule ({violations[0].kind}).")
    return Schedule(instance, segments, setups)


def segments_of(instance: Instance, problem: Problem, pieces: Records) -> tuple[Segment, ...]:
    if not len(pieces):
        return ()
    starts, ends, operations, machines = (
        pieces[name].copy() for name in ("start", "end", "operation", "machine")
    )
    kept = _round(starts, ends, operations, machines)
    order = kept[np.lexsort((ends[kept], machines[kept], starts[kept]))]
    machine_ids = [machine.id for machine in instance.all_machines]
    return tuple(
        map(
            Segment,
            map(problem.job_ids.__getitem__, problem.jobs[operations[order]].tolist()),
            problem.stages[operations[order]].tolist(),
            map(machine_ids.__getitem__, machines[order].tolist()),
            starts[order].tolist(),
            ends[order].tolist(),
        )
    )


def pieces_of(instance: Instance, problem: Problem, segments: Iterable[Segment]) -> Records:
    """The way in, without the segments that make no sense in this problem."""
    column = {machine.id: index for index, machine in enumerate(instance.all_machines)}
    pieces = np.array(
        [
            (start, end, problem.numbers[job, stage], column[machine])
            for job, stage, machine, start, end in segments
            if (job, stage) in problem.numbers and end > start
        ],
        PIECE,
    )
    return pieces[problem.pairs.find(pieces["operation"], pieces["machine"]) >= 0]


def _round(starts: Floats, ends: Floats, operations: Ints, machines: Ints) -> Ints:
    """Rounds the times in place, and returns the pieces that stay.

    Rounding can shrink a very short piece to nothing, and close a very short pause.
    """
    order = np.lexsort((starts, machines))
    earlier, later = order[:-1], order[1:]
    follows = machines[earlier] == machines[later]
    turn = np.lexsort((starts, operations)).argsort()
    resumes = follows & (operations[earlier] == operations[later]) & (turn[earlier] + 1 == turn[later])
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
