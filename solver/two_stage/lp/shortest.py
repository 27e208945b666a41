"""The least makespan at which stage 1 meets its deadlines, and an allocation that does."""

from dataclasses import replace
from math import inf

from solver.model.budget import Budget
from solver.model.limits import no_later, slack
from solver.model.numeric import Floats
from solver.two_stage.costs import balancing_costs
from solver.two_stage.lp.allocation import Allocation
from solver.two_stage.lp.columns import generate_columns
from solver.two_stage.lp.intervals import Intervals
from solver.two_stage.lp.lp import PairLp
from solver.two_stage.lp.releases import first_edges, more_edges
from solver.two_stage.view import TwoStage


class Shortest:
    """Solves step 1 with job j due at `makespan - tails[j]`, letting every job be interrupted.

    `floor` is a makespan that need not be beaten. `bound` can be read at any time, also after a time-out.
    """

    def __init__(
        self,
        problem: TwoStage,
        tails: Floats,
        budget: Budget,
        *,
        floor: float = 0.0,
        guide: Floats | None = None,
    ) -> None:
        self._problem, self._tails, self._budget = problem, tails, budget
        self._guide = balancing_costs(problem) if guide is None else guide
        self._releases = problem.releases[: problem.size]
        # No job is done sooner than its release and its fastest time allow.
        self.bound = float((self._releases + problem.fastest + tails).max())
        self._floor = max(floor, self.bound)
        # Each edge makes the LP dearer. Once it takes this much, releases stay rounded up.
        self._refining_work = 3e5 + 150 * problem.size
        self._release_edges = first_edges(problem, self._guide)

    def prove(self, cutoff: float, *, exact: bool = True) -> float:
        """The bound, at least the floor, worked out no further than `cutoff`. `exact` is as in `solve`."""
        columns = exact and self._problem.overlapping
        self._search(0.0, cutoff, final=columns, exact=columns)
        return max(self._floor, self.bound)

    def solve(self, guess: float = 0.0, cutoff: float = inf, *, exact: bool = True) -> Allocation | None:
        """With the least total time and, if `exact`, with columns where resources overlap."""
        return self._search(guess, cutoff, final=True, exact=exact and self._problem.overlapping)

    def _search(self, guess: float, cutoff: float, *, final: bool, exact: bool) -> Allocation | None:
        # One LP covers the makespans at which no deadline passes another edge. Gallop to the right range.
        low, guess, stride = self._floor, max(guess, self._floor), 0.0
        best = None
        while self.bound < cutoff:
            before = (low, best.makespan) if best else None
            intervals, allocation = self._solve_around(guess, cutoff, final=final, exact=exact)
            if allocation and (allocation.fits or intervals.high == inf):
                best = allocation
                if best.makespan > intervals.low + slack(guess):
                    break
            else:
                low = intervals.high
            low = max(low, self.bound)
            # Rounding can leave a range that no further LP narrows.
            if low == inf or (best and (no_later(best.makespan, low) or (low, best.makespan) == before)):
                break
            stride = 2 * stride or self._problem.unit / 4
            guess = max(best.makespan - stride, (low + best.makespan) / 2) if best else low + stride / 2
        return replace(best, bound=self.bound) if best and self.bound < cutoff else None

    def _solve_around(
        self, guess: float, cutoff: float, *, final: bool, exact: bool
    ) -> tuple[Intervals, Allocation | None]:
        while True:
            self._budget.check(2000)
            intervals = Intervals.of(self._problem, self._tails, self._release_edges, guess, self._floor)
            lp = PairLp(self._problem, intervals, self._guide, self._budget)
            began = self._budget.work
            allocation = lp.solve(cutoff)
            affordable = allocation is None or self._budget.work - began < self._refining_work
            if self._refine(allocation, cutoff, lp.held_back * affordable):
                continue
            if not allocation or not allocation.fits or self.bound >= cutoff:
                return intervals, allocation
            if final:
                allocation = lp.least_work(allocation)
            self._guide = allocation.guide
            if exact:
                allocation = generate_columns(self._problem, allocation, self._budget, cutoff)
                rounded = (intervals.first > intervals.first_relaxed).astype(float)
                if self._refine(allocation, cutoff, rounded * affordable):
                    continue
            return intervals, allocation

    def _refine(self, allocation: Allocation | None, cutoff: float, losses: Floats) -> bool:
        """Takes in the allocation's bound, and adds release edges if they could make a difference."""
        if allocation:
            self.bound = max(self.bound, allocation.bound)
            reached = allocation.makespan if allocation.fits else allocation.intervals.high
            if max(self.bound, allocation.intervals.low) >= min(cutoff, reached - slack(allocation.makespan)):
                return False
        known = len(self._release_edges)
        self._release_edges = more_edges(self._releases, self._release_edges, losses)
        return len(self._release_edges) > known
