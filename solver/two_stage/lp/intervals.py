"""Cuts time into intervals in which nothing changes: no release, deadline or downtime edge."""

from dataclasses import dataclass
from math import inf

import numpy as np

from solver.model.limits import float_error
from solver.model.numeric import Floats, Ints, sums
from solver.two_stage.view import TwoStage

Stretch = tuple[float, float, int]  # start, end, interval


@dataclass(frozen=True)
class Intervals:
    """Job j must leave stage 1 by `makespan - tails[j]`, so deadlines move with the makespan.

    The edges keep their order for any makespan from `low` to `high`. Stretches between the same releases
    and deadlines that have the same machines and units count as one interval, however many nights part them.
    """

    guess: float
    low: float
    high: float
    tails: Floats
    lengths: Floats  # at a makespan of `guess`
    growth: Floats  # per unit of makespan
    up: Floats  # [interval, machine]
    units: Floats  # [interval, resource]
    first: Ints  # each job's first interval, with its release rounded up to an edge
    first_relaxed: Ints  # the same, rounded down
    stop: Ints  # one past each job's last interval
    edges: Floats  # at a makespan of `guess`
    moving: Floats  # 1 for each edge that is a deadline
    interval_of: Ints  # for the stretch after each edge; -1 if no machine is up

    @classmethod
    def of(
        cls, problem: TwoStage, tails: Floats, release_edges: Floats, guess: float, floor: float
    ) -> "Intervals":
        """`release_edges` ascends and holds 0 and the last release; `guess` is at least the longest tail."""
        fixed = np.union1d(release_edges, problem.downtime_edges)
        distinct, tail_rank = np.unique(-tails, return_inverse=True)
        deadlines = guess + distinct
        fixed_before = np.searchsorted(fixed, deadlines + float_error(guess) / 10, side="right")
        low = max(floor, (fixed[fixed_before - 1] - distinct).max())
        high = (np.append(fixed, inf)[fixed_before] - distinct).min()

        kept = fixed[: fixed_before[-1]]
        moving = np.zeros(len(kept) + len(deadlines))
        deadline_at = fixed_before + np.arange(len(deadlines))
        moving[deadline_at] = 1
        fixed_at = np.flatnonzero(moving == 0)
        edges = np.empty(len(moving))
        edges[deadline_at], edges[fixed_at] = deadlines, kept
        release_at = np.append(fixed_at, len(edges) - 1)[np.searchsorted(kept, release_edges)]

        epoch_starts = moving.copy()
        epoch_starts[release_at] = 1
        last_fixed = np.maximum.accumulate(np.where(moving, 0, edges))
        state_of, up, units = problem.states
        states = state_of[np.searchsorted(problem.downtime_edges, last_fixed, side="right")]
        epochs = epoch_starts.cumsum().astype(np.intp)
        usable = (up.sum(axis=1) > 0)[states[:-1]]
        keys, pooled = np.unique((epochs * len(up) + states)[:-1][usable], return_inverse=True)
        interval_of = np.full(len(edges) - 1, -1)
        interval_of[usable] = pooled
        interval_after = np.searchsorted(keys, epochs * len(up))

        releases = problem.releases[: problem.size]
        return cls(
            guess=guess,
            low=min(guess, float(low)),
            high=float(high),
            tails=tails,
            lengths=sums(pooled, np.diff(edges)[usable]),
            growth=sums(pooled, np.diff(moving)[usable]),
            up=up[keys % len(up)],
            units=units[keys % len(up)],
            first=interval_after[release_at][np.searchsorted(release_edges, releases)],
            first_relaxed=interval_after[release_at][np.searchsorted(release_edges, releases, "right") - 1],
            stop=interval_after[deadline_at][tail_rank],
            edges=edges,
            moving=moving,
            interval_of=interval_of,
        )

    def lengths_at(self, makespan: float) -> Floats:
        return self.lengths + self.growth * (makespan - self.guess)

    def stretches(self, makespan: float) -> list[Stretch]:
        """Each stretch of time in which a machine is up."""
        edges = (self.edges + self.moving * (makespan - self.guess)).tolist()
        return [(edges[at], edges[at + 1], k) for at, k in enumerate(self.interval_of.tolist()) if k >= 0]

    def bound(self, work: float, rates: Floats) -> float:
        """The makespan below which intervals that do at most `rates` per unit of time cannot do `work`.

        At a makespan C in range they do at most rates · lengths(C), which is linear in C. Wherever that is
        less than `work`, C is too short, and so is everything below it. 0 if that proves nothing.
        """
        missing, gain = work - float(rates @ self.lengths), float(rates @ self.growth)

        def too_short(makespan: float) -> bool:
            # At either end of the range some length is 0, and may come out below it: that is no shortage.
            noise = float_error(work + max(makespan, self.guess) * float(rates.sum()))
            # Where every price is 0, the work is only nearly 0.
            return missing - gain * (makespan - self.guess) > noise + 1e-100

        if self.high < inf and too_short(self.high):
            return self.high
        if gain > 0 and too_short(self.low):
            return min(self.high, self.guess + missing / gain)
        return 0.0
