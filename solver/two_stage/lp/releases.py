"""Chooses which releases become interval edges. The others are rounded up to the next edge."""

import numpy as np

from solver.model.numeric import Floats, sums
from solver.problem.supply import Supply
from solver.two_stage.view import TwoStage


def first_edges(problem: TwoStage, guide: Floats) -> Floats:
    """0, the last release, and so many between them that the rounding should cost little.

    Seen as a fluid, the jobs released after one edge must be worked off between the next edge and the end.
    """
    releases, group = np.unique(np.append(problem.releases[: problem.size], 0.0), return_inverse=True)
    if len(releases) <= 2:
        return releases
    times = problem.times[np.arange(problem.size), guide.argmin(axis=1)]
    shares = np.column_stack(
        [problem.kind_uses / problem.capacities, np.ones(len(problem.kind_needs)) / guide.shape[1]]
    )
    busiest = (sums(problem.kinds, times) @ shares).argmax()
    work = sums(group[:-1], times * shares[problem.kinds, busiest], len(releases)).cumsum()
    state_of, up, _ = problem.states
    clock = Supply(np.append(0.0, problem.downtime_edges), up.mean(axis=1)[state_of]).until(releases)
    # How far the work must lag behind the clock, even with every release exact.
    lag = (clock - np.append(0.0, work[:-1])).max()
    most, allowance = 8 + 16_000 // (1000 + problem.size), 0.002 * max(work[-1], problem.unit)
    while True:
        edges = [len(releases) - 1]
        while edges[-1] > 0 and len(edges) <= most:
            edges.append(min(edges[-1] - 1, int(np.searchsorted(work, clock[edges[-1]] - lag - allowance))))
        if edges[-1] == 0:
            chosen: Floats = releases[edges[::-1]]
            return chosen
        allowance *= 1.5


def more_edges(releases: Floats, edges: Floats, losses: Floats) -> Floats:
    """About half as many again, most densely where the jobs lose most by the rounding."""
    jobs = (losses > 0) & ~np.isin(releases, edges)
    added, group = np.unique(releases[jobs], return_inverse=True)
    if len(added) > (count := len(edges) // 2 + 2):
        totals = sums(group, losses[jobs]).cumsum()
        added = np.append(added[np.searchsorted(totals, totals[-1] * np.arange(1, count) / count)], added[-1])
    return np.union1d(edges, added)
