"""What step 1 decides: how long each job spends on each machine in each interval."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.model.numeric import Floats, Ints
from solver.two_stage.lp.intervals import Intervals
from solver.two_stage.view import TwoStage


class Prices(NamedTuple):
    """Dual values per unit of time. Any that are not negative give a sound bound."""

    machines: Floats  # [interval, machine]
    resources: Floats  # [interval, resource]
    jobs: dict[tuple[int, int], float]  # (job, interval)

    def rates(self, intervals: Intervals) -> Floats:
        """The most that each interval can earn per unit of time."""
        rates: Floats = (self.machines * intervals.up).sum(axis=1) + (self.resources * intervals.units).sum(
            axis=1
        )
        for (_, interval), price in self.jobs.items():
            rates[interval] += price
        return rates


class Column(NamedTuple):
    """A partial schedule: (job, machine) pairs that may run together."""

    interval: int
    pairs: tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Allocation:
    intervals: Intervals
    makespan: float
    fits: bool  # False if even the longest makespan in the intervals' range is too short
    bound: float  # proved: no shorter makespan meets the deadlines
    interval: Ints
    job: Ints
    machine: Ints
    time: Floats
    prices: Prices
    guide: Floats  # [job, machine] costs from which a similar LP starts well
    columns: dict[Column, float] | None = None  # with their durations, where resources overlap

    def machine_times(self, problem: TwoStage) -> Floats:
        """The paper's t_ij, as [job, machine]."""
        times = np.zeros(problem.times.shape)
        np.add.at(times, (self.job, self.machine), self.time)
        return times
