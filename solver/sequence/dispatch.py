"""List scheduling: every job stays on one machine, and a free machine takes its most urgent job."""

from heapq import heappop, heappush
from math import inf

import numpy as np

from solver.model.limits import slack
from solver.model.numeric import Floats, Ints, sums
from solver.problem.arrays import Piece, Problem
from solver.problem.uptime import Span
from solver.sequence.timeline import Timeline

# How many jobs that wait for a resource a machine looks past before it waits too.
_LOOKAHEAD = 6


def balancing_costs(problem: Problem) -> Floats:
    """[job, machine] costs whose row minima pick fast machines and load them about evenly."""
    count = len(problem.machines)
    # Equal machines tie for every job, and no price can part those jobs: a little noise does.
    costs = problem.times * (1 + 0.02 * np.random.default_rng(0).random(problem.times.shape))
    sample = costs[:: 1 + problem.size // 2000]
    prices = np.ones(count)
    for step in range(8):
        chosen = (sample * prices).argmin(axis=1)
        loads = sums(chosen, sample[np.arange(len(sample)), chosen], count)
        prices *= (loads / loads.mean()).clip(0.5, 2) ** (0.5 / (step + 2))
    return costs * prices


def dispatch(problem: Problem, machine_of: Ints, urgency: Floats) -> list[Piece]:
    """Jobs with a lower `urgency` value go first."""
    timeline = Timeline(problem)
    durations = problem.times[np.arange(problem.size), machine_of].tolist()
    ranks = urgency.argsort(kind="stable")
    queues: list[list[tuple[int, int]]] = [[] for _ in problem.machines]
    later: list[list[tuple[float, int, int]]] = [[] for _ in problem.machines]
    for rank, (job, machine) in enumerate(zip(ranks.tolist(), machine_of[ranks].tolist(), strict=True)):
        if timeline.ready[job] > 0:
            heappush(later[machine], (timeline.ready[job], rank, job))
        else:
            queues[machine].append((rank, job))

    clocks = [(0.0, machine) for machine in range(len(problem.machines))]
    while clocks:
        now, machine = heappop(clocks)
        queue, held = queues[machine], later[machine]
        now = problem.machines[machine].uptime_from(now)[0]
        while held and held[0][0] <= now:
            heappush(queue, heappop(held)[1:])
        seen: list[tuple[int, int]] = []
        best: list[Span] = [(inf, inf)]
        chosen = -1
        while queue and len(seen) < _LOOKAHEAD and best[0][0] > now:
            rank, job = entry = heappop(queue)
            earliest = max(now, timeline.earliest(job, machine))
            if earliest < best[0][0]:
                spans = timeline.fit(job, machine, durations[job], earliest)
                if spans[0][0] > earliest + slack(earliest):
                    heappush(held, (spans[0][0], rank, job))
                    continue
                best, chosen = spans, job
            seen.append(entry)
        if held and held[0][0] < best[0][0]:
            chosen = -1
            heappush(clocks, (held[0][0], machine))
        elif chosen >= 0:
            timeline.book(chosen, machine, best)
            heappush(clocks, (best[-1][1], machine))
        for entry in seen:
            if entry[1] != chosen:
                heappush(queue, entry)
    return sorted(timeline.pieces)


def quick_stage1(problem: Problem) -> list[Piece]:
    """A fair stage 1 without any LP: jobs that feed stage 2 most for their time go first."""
    if not problem.size:
        return []
    return dispatch(
        problem,
        balancing_costs(problem).argmin(axis=1),
        -problem.stage2_times[: problem.size] / problem.fastest,
    )
