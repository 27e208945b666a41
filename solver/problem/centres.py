"""Work centres as the operations see them: machines that can stand in for each other, at least in part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.numeric import Floats, Ints, sums
from solver.problem.arrays import Problem

_BALANCING_STEPS = 12
_BALANCING_SAMPLE = 40_000  # pairs
_SHARPNESS = 20


@dataclass(frozen=True, eq=False)
class Centres:
    """Each operation can run in only one of them. A machine that nothing can use is one by itself."""

    problem: Problem
    of_machine: Ints

    @classmethod
    def of(cls, problem: Problem) -> "Centres":
        pairs, count = problem.pairs, len(problem.machines)
        firsts = pairs.machine[pairs.first[:-1]][pairs.operation]
        ties = np.flatnonzero(np.bincount(firsts * count + pairs.machine))
        return cls(problem, linked_sets(count, *np.divmod(ties, count)))

    @property
    def count(self) -> int:
        return int(self.of_machine.max(initial=-1)) + 1

    @cached_property
    def of_operation(self) -> Ints:
        return self.of_machine[self.problem.pairs.machine[self.problem.pairs.first[:-1]]]

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.of_machine)

    @cached_property
    def loads(self) -> Floats:
        """The least work that an average machine of each has."""
        return sums(self.of_operation, self.problem.fastest, self.count) / self.sizes

    @cached_property
    def balancing_prices(self) -> Floats:
        """[machine], about 1: operations that go where they pay least load a centre about evenly."""
        problem, prices = self.problem, np.ones(len(self.of_machine))
        if len(problem.pairs.time) == problem.size:
            return prices
        every = 1 + len(problem.pairs.time) // _BALANCING_SAMPLE
        pairs = problem.pairs.of(np.flatnonzero(problem.jobs % every == problem.jobs[0] % every))
        for step in range(_BALANCING_STEPS):
            shares = pairs.shares(pairs.time * prices[pairs.machine], _SHARPNESS)
            loads = sums(pairs.machine, shares * pairs.time, len(prices)) + np.finfo(float).tiny
            means = (sums(self.of_machine, loads) / self.sizes)[self.of_machine]
            prices *= (loads / means).clip(0.5, 2) ** (0.5 / (step + 2))
        return prices / (sums(self.of_machine, prices) / self.sizes)[self.of_machine]


def linked_sets(count: int, ones: Ints, others: Ints) -> Ints:
    """Numbers the connected components of a graph, from 0 and by their first members."""
    labels = np.arange(count)
    while True:
        least, before = np.minimum(labels[ones], labels[others]), labels.copy()
        np.minimum.at(labels, np.append(ones, others), np.tile(least, 2))
        labels = labels[labels]
        if np.array_equal(labels, before):
            return np.unique(labels, return_inverse=True)[1]


def regrets_of(problem: Problem, costs: Floats) -> Floats:
    """[pair]: how much dearer it is than its operation's cheapest, in that operation's time."""
    pairs = problem.pairs
    least = pairs.least(costs)[pairs.operation]
    dearer = np.divide(costs - least, least, out=np.zeros(len(costs)), where=least > 0)
    regrets: Floats = dearer * problem.fastest[pairs.operation]
    return regrets
