"""How much of something the calendars supply up to each time."""

from functools import lru_cache

import numpy as np

from solver.model.limits import slack
from solver.model.numeric import Floats
from solver.problem.availability import Availability


class Supply:
    """The integral from 0 of a rate that changes at `edges`, the first of which is 0."""

    def __init__(self, edges: Floats, rates: Floats) -> None:
        changes = np.append(True, np.diff(rates) != 0)
        self.edges, self._rates = edges[changes], rates[changes]
        self._totals = np.concatenate([[0.0], (self._rates[:-1] * np.diff(self.edges)).cumsum()])

    @classmethod
    @lru_cache(maxsize=2)
    def uptime(cls, machines: tuple[Availability, ...]) -> "Supply":
        edges = np.array(sorted({0.0}.union(*(each.starts + each.ends for each in machines))))
        return cls(edges, np.sum([each.units_at(edges) for each in machines], axis=0))

    def until(self, times: Floats) -> Floats:
        at = np.searchsorted(self.edges, times, side="right") - 1
        amounts: Floats = self._totals[at] + self._rates[at] * (times - self.edges[at])
        return amounts

    def time_for(self, amounts: Floats) -> Floats:
        """When each amount is first reached. Rounding never carries that over a break."""
        lenient = amounts - slack(amounts) * self._rates[-1]
        at = np.maximum(0, np.searchsorted(self._totals, lenient, side="left") - 1)
        times = self.edges[at] + (amounts - self._totals[at]) / np.maximum(self._rates[at], 1e-200)
        return np.where(lenient > 0, np.minimum(times, np.append(self.edges, np.inf)[at + 1]), 0.0)
