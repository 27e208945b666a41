"""The plan in force, by indices."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from solver.model.instance import Instance
from solver.model.line import Segment
from solver.model.previous import Remains
from solver.problem.arrays import Piece, Problem, Replan
from solver.problem.plan import Plan


def with_remains(
    problem: Problem, instance: Instance, remains: Remains, freed: Collection[str] = ()
) -> Problem:
    number = {name: index for index, name in enumerate(problem.job_ids)}
    column = {machine.id: index for index, machine in enumerate(instance.machines)}
    machines, ranks = np.full((2, len(number)), -1)
    for rank, ((name, _), piece) in enumerate(remains.firsts.items()):
        # A machine that has gone to stage 2 counts as one that no job is on.
        machines[number[name]], ranks[number[name]] = column.get(piece.machine, len(column)), rank
    frozen = [number[name] for name, _ in remains.frozen]
    frozen = sorted((job for job in frozen if problem.job_ids[job] not in freed), key=ranks.item)
    return replace(
        problem, replan=Replan(machines, ranks, tuple(frozen), float(remains.move_cost), tuple(freed))
    )


def plan_in_force(problem: Problem, instance: Instance, remains: Remains) -> Plan:
    """Without the pieces that no longer make sense. It may well be invalid."""
    number = {name: index for index, name in enumerate(problem.job_ids)}

    def pieces(segments: Iterable[Segment], stage: int) -> list[Piece]:
        times = problem.times if stage == 1 else problem.test_times
        machines = instance.machines if stage == 1 else instance.stage2_machines
        column = {machine.id: index for index, machine in enumerate(machines)}
        return [
            Piece(float(start), float(end), number[job], column[machine])
            for job, own_stage, machine, start, end in segments
            if own_stage == stage and machine in column and number[job] < len(times) and end > start
            if 0 < times[number[job], column[machine]] < np.inf
        ]

    work, setups = remains.segments, remains.setups
    return Plan(problem, pieces(work, 1), pieces(work, 2), pieces(setups, 1), pieces(setups, 2))
