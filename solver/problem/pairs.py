"""The pairs of an operation and a machine that can run it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.numeric import Bools, Floats, Ints, offsets, ranges

_FAINTEST = 50  # the exponent of the least share


@dataclass(frozen=True, eq=False)
class Pairs:
    """Those of operation o are `first[o]` up to `first[o + 1]`. Each operation has at least one."""

    first: Ints
    machine: Ints
    time: Floats  # of what is left, done in any number of stays
    whole: Floats  # of what is left in one stay, which is rounded to the step
    kind: Ints  # the resources that it holds there, in `Problem.kinds`

    @cached_property
    def counts(self) -> Ints:
        return np.diff(self.first)

    @cached_property
    def operation(self) -> Ints:
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def least(self, values: Floats) -> Floats:
        """For each operation, over its pairs."""
        return np.minimum.reduceat(values, self.first[:-1]) if len(values) else values

    def cheapest(self, values: Floats) -> Ints:
        """Each operation's pair of least value."""
        best = np.flatnonzero(values == self.least(values)[self.operation])
        return best[best.searchsorted(self.first[:-1])]

    def shares(self, costs: Floats, sharpness: float) -> Floats:
        """Spreads each operation over those of its pairs that cost about the least."""
        least = self.least(costs)[self.operation].clip(np.finfo(float).tiny)
        weights = np.exp(sharpness * (1 - costs.clip(least, least * (1 + _FAINTEST / sharpness)) / least))
        shares: Floats = weights / np.add.reduceat(weights, self.first[:-1])[self.operation]
        return shares

    def numbers_of(self, operations: Ints) -> Ints:
        return ranges(self.first[operations], self.counts[operations])

    def of(self, operations: Ints) -> "Pairs":
        """With these operations numbered from 0."""
        return self._chosen(self.numbers_of(operations), self.counts[operations])

    def where(self, kept: Bools) -> "Pairs":
        return self._chosen(
            np.flatnonzero(kept), np.bincount(self.operation[kept], minlength=len(self.counts))
        )

    def _chosen(self, at: Ints, counts: Ints) -> "Pairs":
        return Pairs(offsets(counts), self.machine[at], self.time[at], self.whole[at], self.kind[at])

    def find(self, operations: Ints, machines: Ints) -> Ints:
        """The number of each such pair, or -1 where the machine cannot run the operation."""
        if not len(self.machine):
            return np.full(len(operations), -1)
        keys, order = self._by_key
        wanted = _key(operations, machines)
        at = keys.searchsorted(wanted).clip(max=len(keys) - 1)
        return np.where(keys[at] == wanted, order[at], -1)

    @cached_property
    def _by_key(self) -> tuple[Ints, Ints]:
        keys = _key(self.operation, self.machine)
        order = keys.argsort(kind="stable")
        return keys[order], order


def _key(operations: Ints, machines: Ints) -> Ints:
    return operations.astype(np.int64) << 32 | machines
