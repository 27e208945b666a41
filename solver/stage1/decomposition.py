"""Step 3: turns the LP's times into a sequence of partial schedules."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

import numpy as np

from solver.arrays import Floats
from solver.budget import Budget
from solver.problem import Piece, Problem
from solver.stage1.allocation import Allocation
from solver.stage1.choosers import WEIGHT_SCALE, Chooser, ColumnChooser, CriticalChooser, Preferences
from solver.stage1.lanes import Lanes

Step = tuple[int, float, float, list[tuple[int, int]]]  # interval, start, end, (job, machine) pairs


def decompose(problem: Problem, allocation: Allocation, weights: Floats, staying: Floats, budget: Budget) -> list[Piece]:
    """A draft of stage 1 that runs the jobs of greatest total weight first.

    `staying` adds to the weight of a running job, as a multiple of the greatest weight. Ties go to it anyway.
    """
    pieces: list[Piece] = []
    open_on: dict[int, list[float]] = {}  # each machine's last piece: start, end, job
    for _, start, end, pairs in partial_schedules(problem, allocation, weights, staying, budget):
        for job, machine in pairs:
            last = open_on.get(machine)
            if last and last[2] == job and last[1] == start:
                last[1] = end
                continue
            if last:
                pieces.append(Piece(last[0], last[1], int(last[2]), machine))
            open_on[machine] = [start, end, job]
    return pieces + [Piece(start, end, int(job), machine) for machine, (start, end, job) in open_on.items()]


def partial_schedules(
    problem: Problem, allocation: Allocation, weights: Floats, staying: Floats, budget: Budget
) -> Iterator[Step]:
    lanes = Lanes(problem, allocation, weights)
    preferences = Preferences(
        lanes.all,
        (2 + np.round(weights / (weights.max() or 1) * (WEIGHT_SCALE - 2))).astype(np.int64).tolist(),
        (1 + staying * WEIGHT_SCALE).astype(np.int64).tolist(),
        len(problem.machines),
    )
    choosers = _choosers(problem, allocation, lanes, preferences)
    stretches = allocation.intervals.stretches(allocation.makespan)
    last_stretch = {interval: index for index, (_, _, interval) in enumerate(stretches)}
    noise = 1e-13 * allocation.makespan
    now = 0.0
    for index, (start, end, interval) in enumerate(stretches):
        if interval not in choosers:
            continue
        chooser, loads = choosers[interval], lanes.loads[interval]
        now = max(now, start)
        # An interval's last stretch runs until its work is done, so rounding can delay work but not lose it.
        until = inf if index == last_stretch[interval] else now + end - start
        for number in loads:
            lanes.all[number].admit(now + noise)
        changed = list(range(len(problem.machines)))
        while now < until:
            budget.check()
            chosen, time = chooser.choose(changed)
            if not chosen:
                break
            time = min(time, until - now)
            for number in chosen:
                time = min(time, loads[number], lanes.all[number].left)
            began, now = now, until if time == until - now else now + time
            yield interval, began, now, [(lanes.all[number].job, lanes.all[number].machine) for number in chosen]
            chooser.ran(time)
            changed = _work_off(preferences, chosen, loads, time, now, noise)
    # Jobs so short beside the others that they vanished in the rounding.
    for lane in lanes.all:
        lane.admit(inf)
        while lane.job >= 0:
            if lane.left >= problem.fastest[lane.job] / len(problem.machines) / 2:
                yield stretches[-1][2], now, now + lane.left, [(lane.job, lane.machine)]
                now += lane.left
            lane.advance(inf)


def _work_off(
    preferences: Preferences, chosen: list[int], loads: dict[int, float], time: float, now: float, noise: float
) -> list[int]:
    """Runs the chosen lanes for `time`, and returns the machines on which the candidates have changed."""
    changed = []
    for number in chosen:
        lane = preferences.lanes[number]
        lane.left -= time
        loads[number] -= time
        if preferences.last_job[lane.machine] != lane.job or lane.left <= noise or loads[number] <= 0:
            changed.append(lane.machine)
            preferences.last_job[lane.machine] = lane.job
            if lane.left <= noise:
                lane.advance(now)
            if loads[number] <= 0:
                del loads[number]
    return changed


def _choosers(problem: Problem, allocation: Allocation, lanes: Lanes, preferences: Preferences) -> dict[int, Chooser]:
    busy = {interval: loads for interval, loads in enumerate(lanes.loads) if loads}
    if allocation.columns is None:
        lengths = allocation.intervals.lengths_at(allocation.makespan).tolist()
        units = allocation.intervals.units.astype(int).tolist()
        return {
            interval: CriticalChooser(preferences, loads, lengths[interval], units[interval], problem.overlapping)
            for interval, loads in busy.items()
        }
    columns: dict[int, dict[tuple[int, ...], float]] = defaultdict(lambda: defaultdict(float))
    for (interval, pairs), time in allocation.columns.items():
        columns[interval][tuple(sorted(lanes.of_pair.item(pair) for pair in pairs))] += time
    return {interval: ColumnChooser(preferences, loads, columns[interval]) for interval, loads in busy.items()}
