"""Set-ups: a circuit leads through each machine's work from its state at time 0."""

from collections import defaultdict
from itertools import permutations
from math import inf
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpSolver, IntVar

from solver.exact.clocks import Expr
from solver.exact.ticks import outside
from solver.exact.work import Floor, Piece, Work
from solver.model.numeric import Floats


class _Change(NamedTuple):
    chosen: IntVar
    size: int
    machine: int
    before: Work | None
    after: Work


class Circuits:
    def __init__(self, floor: Floor, skipped: list[int]) -> None:
        """The `skipped` operations have no stays in the model, but may lie between any two that it has."""
        self._floor, self._skipped = floor, skipped
        self._plain: list[_Change] = []  # these hold nothing, and follow the work before them at once
        self._holding: dict[Work, list[_Change]] = defaultdict(list)
        self._setups: list[Work] = []

    def through(self, machine: int, works: list[Work]) -> Expr:
        """Returns the time of the machine's set-ups."""
        floor, problem = self._floor, self._floor.problem
        able = problem.pairs.operation[problem.pairs.machine == machine].tolist()
        bridges = [operation for operation in self._skipped if operation in able]
        times = self._times(machine, works, bridges)
        if not times.any():
            return 0
        # Skipped work can cut a set-up in two, so there it need not go on, and may as well hold nothing.
        holds = problem.setups.kind[machine] and not bridges
        arcs = [(0, 0, floor.flag()), *((at, at, ~work.on[machine]) for at, work in enumerate(works, 1))]
        total: Expr = 0
        for (tail, before), (head, after) in permutations(enumerate([None, *works]), 2):
            if times[tail, head] < inf:
                arcs.append((tail, head, arc := floor.flag()))
                size = min(floor.ticks.up(times[tail, head]), floor.ticks.end)
                if after:
                    free = floor.uptime(machine, before.end) if before else 0
                    floor.sat.add(floor.uptime(machine, after.start) >= free + size).only_enforce_if(arc)
                if after and size:
                    change = _Change(arc, size, machine, before, after)
                    (self._holding[after] if holds else self._plain).append(change)
                    total += size * arc
        floor.sat.add_circuit(arcs)
        return total

    def _times(self, machine: int, works: list[Work], bridges: list[int]) -> Floats:
        """[from, to], with the state at time 0 first. By way of skipped work it may be less."""
        problem = self._floor.problem
        operations = np.array([-1, *(work.operation for work in works), *bridges])
        families = np.append(problem.setups.first_family[machine], problem.families[operations[1:]])
        times = np.zeros((len(operations), len(operations)))
        times[:, 1:] = problem.setups.times(machine, families[:, None], families[1:])
        times[0, 1:] = problem.setups.first_times(machine, operations[1:], families[1:])
        times[operations[:, None] == operations] = 0
        times[0, [at for at, work in enumerate(works, 1) if work.running]] = 0
        for via in range(len(works) + 1, len(operations)):
            times = np.minimum(times, times[:, via, None] + times[via])
        return times[: len(works) + 1, : len(works) + 1]

    def hold_resources(self) -> None:
        """A set-up that needs resources is work of its own, anywhere between the two stays."""
        floor, problem = self._floor, self._floor.problem
        for work, changes in self._holding.items():
            self._setups.append(setup := floor.work(work.operation, []))
            floor.sat.add(setup.end <= work.start)
            for change in changes:
                if change.before:
                    floor.sat.add(setup.start >= change.before.end).only_enforce_if(change.chosen)
            for machine in dict.fromkeys(change.machine for change in changes):
                own = [change for change in changes if change.machine == machine]
                setup.on[machine] = floor.one_of([change.chosen for change in own])
                setup.loads[machine] = sum(change.size * change.chosen for change in own)
            floor.follows_calendars(setup, {m: problem.kinds[problem.setups.kind[m]] for m in setup.on})

    def pieces(self, solver: CpSolver) -> list[Piece]:
        ticks, pieces = self._floor.ticks, [piece for each in self._setups for piece in each.pieces(solver)]
        for chosen, size, machine, before, after in self._plain:
            left, free = size * solver.value(chosen), solver.value(before.end) if before else 0
            for start, stop in outside(ticks.down[machine], free, ticks.end):
                if left > 0:
                    pieces.append((start, min(stop, start + left), after.operation, machine))
                left -= stop - start
        return pieces
