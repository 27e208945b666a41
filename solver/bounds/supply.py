"""How much of something the calendars supply up to each time."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.calendars import Calendar
from solver.limits import slack


class Supply:
    """The integral from 0 of the calendars' units, each calendar times its price."""

    def __init__(self, calendars: Sequence[Calendar], prices: Sequence[float]) -> None:
        priced = [(calendar, price) for calendar, price in zip(calendars, prices, strict=True) if price]
        self.edges = np.array(sorted({0.0}.union(*(each.starts + each.ends for each, _ in priced))))
        self._rates = np.zeros(len(self.edges))
        for calendar, price in priced:
            self._rates += price * calendar.units_at(self.edges)
        self._totals = np.concatenate([[0.0], (self._rates[:-1] * np.diff(self.edges)).cumsum()])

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
