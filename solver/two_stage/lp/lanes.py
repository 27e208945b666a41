"""Groups the LP's pairs into lanes: jobs that can stand in for each other, the most urgent at the head."""

from heapq import heappop, heappush

import numpy as np

from solver.model.numeric import Floats, sums
from solver.two_stage.lp.allocation import Allocation
from solver.two_stage.view import TwoStage


class Lane:
    """The jobs that run on this machine alone and need the same resources, or one job that is split.

    They never run at once, so only the lane's total time in an interval matters, not whose it is.
    """

    __slots__ = ("_coming", "_queue", "_rank", "job", "left", "machine", "needs", "split_job")

    def __init__(self, machine: int, needs: tuple[int, ...], split_job: int | None) -> None:
        self.machine, self.needs, self.split_job = machine, needs, split_job
        self.job = -1  # the head, or -1
        self.left = 0.0  # of the head
        self._rank = (0.0, 0.0)
        self._queue: list[tuple[float, float, int, float]] = []
        self._coming: list[tuple[float, float, float, int, float]] = []

    def add(self, release: float, tail: float, weight: float, job: int, time: float) -> None:
        if release:
            heappush(self._coming, (release, -tail, -weight, job, time))
        else:
            heappush(self._queue, (-tail, -weight, job, time))

    def admit(self, now: float) -> None:
        """Lets in the jobs released by now. One that is due sooner displaces the head."""
        while self._coming and self._coming[0][0] <= now:
            heappush(self._queue, heappop(self._coming)[1:])
        if self.job >= 0 and self._queue and self._queue[0][0] < self._rank[0]:
            heappush(self._queue, (*self._rank, self.job, self.left))
            self.job = -1
        if self.job < 0:
            self.advance(now)

    def advance(self, now: float) -> None:
        """Moves on to the next job."""
        while self._coming and self._coming[0][0] <= now:
            heappush(self._queue, heappop(self._coming)[1:])
        if self._queue:
            tail, weight, self.job, self.left = heappop(self._queue)
            self._rank = (tail, weight)
        else:
            self.job = -1


class Lanes:
    def __init__(
        self, problem: TwoStage, allocation: Allocation, weights: Floats, releases: Floats, tails: Floats
    ) -> None:
        times = allocation.machine_times(problem)
        jobs, machines = np.nonzero(times)
        split = np.bincount(jobs, minlength=problem.size) > 1
        group = np.where(split, -1 - np.arange(problem.size), problem.kinds)
        keys, first, lane_of = np.unique(
            group[jobs] * times.shape[1] + machines, return_index=True, return_inverse=True
        )
        self.all = [
            Lane(machine, problem.needs[job], job if split[job] else None)
            for job, machine in zip(jobs[first].tolist(), machines[first].tolist(), strict=True)
        ]
        columns = (releases[jobs], tails[jobs], weights[jobs], jobs, times[jobs, machines])
        for lane, *entry in zip(lane_of.tolist(), *(column.tolist() for column in columns), strict=True):
            self.all[lane].add(*entry)
        self.of_pair = np.full(times.shape, -1)
        self.of_pair[jobs, machines] = lane_of

        self.loads: list[dict[int, float]] = [{} for _ in allocation.intervals.lengths]
        cells, cell_of = np.unique(
            allocation.interval * len(keys) + self.of_pair[allocation.job, allocation.machine],
            return_inverse=True,
        )
        for cell, load in zip(cells.tolist(), sums(cell_of, allocation.time).tolist(), strict=True):
            self.loads[cell // len(keys)][cell % len(keys)] = load
