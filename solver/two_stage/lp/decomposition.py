"""Step 3: turns the LP's times into a sequence of partial schedules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from solver.model.budget import Budget
from solver.model.numeric import Floats
from solver.two_stage.lp.allocation import Allocation, Column
from solver.two_stage.lp.choosers import Chooser, ColumnChooser, CriticalChooser, Preferences
from solver.two_stage.lp.intervals import Stretch
from solver.two_stage.lp.lanes import Lanes
from solver.two_stage.view import Piece, TwoStage


class Step(NamedTuple):
    interval: int
    start: float
    end: float
    pairs: list[tuple[int, int]]  # (job, machine)


@dataclass(frozen=True)
class Priorities:
    """The jobs of greatest total weight run first. Ties go to those that are running."""

    weights: Floats
    staying: Floats  # added to a running job's weight, as a multiple of the greatest weight
    # The share of the makespan that is built forward from the start. The rest is built backward from the
    # end, the lightest jobs first, because a greedy pass is careful where it begins and not where it ends.
    forward: float = 1.0


def decompose(
    problem: TwoStage, allocation: Allocation, priorities: Priorities, budget: Budget
) -> list[Piece]:
    """A draft of stage 1, exact but for rounding."""
    makespan = allocation.makespan
    stretches = allocation.intervals.stretches(makespan)
    if priorities.forward == 1 or problem.releases[: problem.size].any():
        return _pieces(partial_schedules(problem, allocation, priorities, budget))

    # Seen backward, a deadline is a release.
    lightest_first = replace(priorities, weights=priorities.weights.max() - priorities.weights)
    lanes = Lanes(
        problem, allocation, lightest_first.weights, allocation.intervals.tails, np.zeros(problem.size)
    )
    mirrored = [(makespan - end, makespan - start, interval) for start, end, interval in reversed(stretches)]
    steps = [
        Step(interval, makespan - end, makespan - start, pairs)
        for interval, start, end, pairs in _sweep(
            problem, allocation, lanes, mirrored, lightest_first, budget
        )
    ][::-1]
    count = sum(step.end <= priorities.forward * makespan for step in steps)
    early = [step for step in steps[:count] if step.end > step.start]
    if priorities.forward and early and count < len(steps):
        turn = steps[count].start
        entries = [(step.interval, *pair, step.end - step.start) for step in early for pair in step.pairs]
        interval, job, machine, time = map(np.array, zip(*entries, strict=True))
        columns = _columns(early) if allocation.columns else None
        rest = replace(allocation, interval=interval, job=job, machine=machine, time=time, columns=columns)
        before = [(start, min(end, turn), interval) for start, end, interval in stretches if start <= turn]
        vanished = [step for step in steps[:count] if step.end <= step.start]
        steps[:count] = [*vanished, *partial_schedules(problem, rest, priorities, budget, before)]
    return _pieces(steps)


def _columns(steps: Iterable[Step]) -> dict[Column, float]:
    columns: dict[Column, float] = defaultdict(float)
    for interval, start, end, pairs in steps:
        columns[Column(interval, tuple(pairs))] += end - start
    return columns


def partial_schedules(
    problem: TwoStage,
    allocation: Allocation,
    priorities: Priorities,
    budget: Budget,
    stretches: list[Stretch] | None = None,
) -> Iterator[Step]:
    lanes = Lanes(problem, allocation, priorities.weights, problem.releases, allocation.intervals.tails)
    stretches = stretches or allocation.intervals.stretches(allocation.makespan)
    return _sweep(problem, allocation, lanes, stretches, priorities, budget)


def _sweep(
    problem: TwoStage,
    allocation: Allocation,
    lanes: Lanes,
    stretches: list[Stretch],
    priorities: Priorities,
    budget: Budget,
) -> Iterator[Step]:
    preferences = Preferences(lanes.all, priorities.weights, priorities.staying, len(problem.machines))
    choosers = _choosers(problem, allocation, lanes, stretches, preferences)
    last_stretch = {interval: index for index, (_, _, interval) in enumerate(stretches)}
    noise = 1e-13 * allocation.makespan
    step_work = 12 + (12 if problem.overlapping else 2) * len(problem.machines)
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
            budget.check(step_work + len(loads))
            chosen, time = chooser.choose(changed)
            if not chosen:
                break
            time = min(time, until - now)
            for number in chosen:
                time = min(time, loads[number], lanes.all[number].left)
            began, now = now, until if time == until - now else now + time
            yield Step(
                interval,
                began,
                now,
                [(lanes.all[number].job, lanes.all[number].machine) for number in chosen],
            )
            chooser.ran(time)
            changed = _work_off(preferences, chosen, loads, time, now, noise)
    # Jobs so short beside the others that they vanished in the rounding.
    for lane in lanes.all:
        lane.admit(inf)
        while lane.job >= 0:
            if lane.left >= problem.fastest[lane.job] / len(problem.machines) / 2:
                yield Step(stretches[-1][2], now, now + lane.left, [(lane.job, lane.machine)])
                now += lane.left
            lane.advance(inf)


def _work_off(
    preferences: Preferences,
    chosen: list[int],
    loads: dict[int, float],
    time: float,
    now: float,
    noise: float,
) -> list[int]:
    """Runs the chosen lanes for `time`, and returns the machines on which the candidates have changed."""
    changed = []
    for number in chosen:
        lane = preferences.lanes[number]
        lane.left -= time
        loads[number] -= time
        if preferences.last_job[lane.machine] != lane.job or lane.left <= noise or loads[number] <= noise:
            changed.append(lane.machine)
            preferences.last_job[lane.machine] = lane.job
            if lane.left <= noise:
                lane.advance(now)
            if loads[number] <= noise:
                del loads[number]
    return changed


def _choosers(
    problem: TwoStage,
    allocation: Allocation,
    lanes: Lanes,
    stretches: list[Stretch],
    preferences: Preferences,
) -> dict[int, Chooser]:
    busy = {interval: loads for interval, loads in enumerate(lanes.loads) if loads}
    if allocation.columns is None:
        lengths: dict[int, float] = defaultdict(float)
        for start, end, interval in stretches:
            lengths[interval] += end - start
        units = allocation.intervals.units.astype(int).tolist()
        return {
            interval: CriticalChooser(
                preferences, loads, lengths[interval], units[interval], problem.overlapping
            )
            for interval, loads in busy.items()
        }
    columns: dict[int, dict[tuple[int, ...], float]] = defaultdict(lambda: defaultdict(float))
    for (interval, pairs), time in allocation.columns.items():
        columns[interval][tuple(sorted(lanes.of_pair.item(pair) for pair in pairs))] += time
    return {
        interval: ColumnChooser(preferences, loads, columns[interval]) for interval, loads in busy.items()
    }


def _pieces(steps: Iterable[Step]) -> list[Piece]:
    pieces: list[Piece] = []
    starts: dict[int, float] = {}
    ends: dict[int, float] = {}
    jobs: dict[int, int] = {}
    for _, start, end, pairs in steps:
        for job, machine in pairs:
            if jobs.get(machine) != job or ends[machine] != start:
                if machine in jobs:
                    pieces.append(Piece(starts[machine], ends[machine], jobs[machine], machine))
                starts[machine], jobs[machine] = start, job
            ends[machine] = end
    return pieces + [Piece(starts[machine], ends[machine], job, machine) for machine, job in jobs.items()]
