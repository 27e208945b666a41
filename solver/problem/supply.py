"""How much of something the calendars supply up to each time."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from solver.model.limits import slack
from solver.model.numeric import Floats
from solver.problem.availability import Availability


def edges_of(owners: Iterable[Availability]) -> Floats:
    """Time 0, and every time at which one of them comes or goes."""
    return np.unique(np.concatenate([[0.0], *(each.edges for each in set(owners))]))


class Supply:
    """The integral from 0 of a rate that changes at `edges`, the first of which is 0."""

    def __init__(self, edges: Floats, rates: Floats) -> None:
        changes = np.append(True, np.diff(rates) != 0)
        self.edges, self._rates = edges[changes], rates[changes]
        self._totals = np.concatenate([[0.0], (self._rates[:-1] * np.diff(self.edges)).cumsum()])

    @classmethod
    def uptime(cls, machines: Iterable[Availability]) -> "Supply":
        counts = Counter(machines)
        edges = edges_of(counts)
        return cls(edges, sum((n * each.units_at(edges) for each, n in counts.items()), np.zeros(len(edges))))

    @classmethod
    def any_up(cls, machines: Iterable[Availability]) -> "Supply":
        """A clock that stands while all of them are away."""
        uptime = cls.uptime(machines)
        return cls(uptime.edges, uptime._rates.clip(max=1))

    def standstills(self) -> tuple[Floats, Floats]:
        """The starts and the ends of the spans in which nothing is supplied, before the last edge."""
        at = np.flatnonzero(self._rates[:-1] == 0)
        return self.edges[at], self.edges[at + 1]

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
