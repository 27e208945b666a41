"""Step 1 and the bounds that come with it: what the rules, `auto` and `validate` all start from."""

from collections.abc import Callable

import numpy as np

from solver.bounds.bound import Bound, Cause
from solver.model.budget import Budget
from solver.model.errors import SolverError
from solver.model.limits import tolerance
from solver.model.result import PaperBounds
from solver.model.schedule import tidy
from solver.two_stage.bounds.head import earliest_arrivals, head_bound
from solver.two_stage.bounds.surrogate import Surrogate, simple_surrogates
from solver.two_stage.bounds.tail_search import TailSearch
from solver.two_stage.lp.allocation import Allocation
from solver.two_stage.lp.shortest import Shortest
from solver.two_stage.testers import first_to_finish
from solver.two_stage.view import TwoStage

LP_WORK = 25e6  # the most that step 1 gets without a time limit, where there is an answer without it
_TAIL_STEPS = 2000


def surrogate_of(problem: TwoStage, allocation: Allocation) -> Surrogate:
    """The LP's prices, averaged over time."""
    lengths = allocation.intervals.lengths_at(allocation.makespan).clip(0)
    return Surrogate.of(problem, lengths @ allocation.prices.machines, lengths @ allocation.prices.resources)


class Relaxation:
    """`bound` is sound from the start, and `solve` raises it for as long as the budget lasts."""

    def __init__(self, problem: TwoStage, on_bound: Callable[[Bound], object] = lambda _: None) -> None:
        self.problem, self._on_bound = problem, on_bound
        self.arrivals = earliest_arrivals(problem)
        self.bound = Bound(0.0, Cause("none"))
        self.good_tail: tuple[int, ...] = ()  # last jobs that waste little, the last first
        self._prepared = False
        self.surrogate: Surrogate  # from `prepare`, then from the LP's prices
        self.allocation: Allocation | None = None
        self._note(head_bound(problem, self.arrivals))

    def prepare(self, budget: Budget) -> None:
        """The bounds that need no LP."""
        problem = self.problem
        if problem.size and not self._prepared:
            surrogates = simple_surrogates(problem)
            for surrogate in surrogates:
                budget.check(300 + problem.times.size / 50)
                self._note(surrogate.bound())
            self.surrogate = max(surrogates, key=lambda each: each.duration)
        self._prepared = True

    def solve(self, budget: Budget, *, exact: bool = True) -> None:
        """Without `exact`, overlapping resources get the paper's LP alone."""
        problem = self.problem
        self.prepare(budget)
        if not problem.size:
            return
        guess = 1.01 * self.surrogate.duration
        allocation = Shortest(problem, np.zeros(problem.size), budget).solve(guess, exact=exact)
        if allocation is None:
            raise SolverError("The LP of stage 1 has no solution.")
        self.allocation = allocation
        self.surrogate = surrogate_of(problem, allocation)
        # The last job to leave stage 1 is still to be tested.
        end, shortest_test = allocation.bound, problem.stage2_times[: problem.size].min()
        if shortest_test:
            end = first_to_finish(problem.testers, [0.0] * len(problem.testers), end, shortest_test)[1][-1][1]
        self._note(self.surrogate.bound())
        self._note(Bound(end, self._stage1_cause(allocation, self.surrogate)))

    def sharpen(self, cutoff: float, budget: Budget) -> None:
        """After `solve`, adds the costlier bounds."""
        problem = self.problem
        if problem.size and len(problem.testers) == 1:
            bound, self.good_tail = TailSearch(self.surrogate).search(cutoff, _TAIL_STEPS, budget)
            self._note(Bound(bound, self.bound.cause))

    def paper_bounds(self) -> PaperBounds:
        problem, allocation = self.problem, self.allocation
        optimum = None
        if not problem.size:
            optimum = problem.pinned_end
        elif allocation and allocation.fits and problem.is_exact and not problem.unbroken.any():
            reached = allocation.columns is not None or not problem.overlapping
            if reached and allocation.makespan - allocation.bound <= tolerance(allocation.makespan):
                optimum = max(problem.pinned_end, allocation.makespan)
        tests = problem.stage2_times
        lb1 = lb2 = None
        if len(tests) and optimum is not None:
            lb1 = tidy(optimum + tests.min())
        if len(tests) and len(problem.testers) == 1:
            lb2 = tidy((problem.fastest.min() if problem.size == len(tests) else 0.0) + tests.sum())
        return PaperBounds(None if optimum is None else tidy(optimum), lb1, lb2)

    def _note(self, bound: Bound) -> None:
        self.bound = self.bound.or_better(bound)
        self._on_bound(bound)

    def _stage1_cause(self, allocation: Allocation, surrogate: Surrogate) -> Cause:
        latest = int(self.arrivals[: self.problem.size].argmax())
        if self.arrivals[latest] >= allocation.bound - tolerance(allocation.bound):
            return self.problem.by_job(latest)
        lengths = allocation.intervals.lengths_at(allocation.makespan)
        earned = np.zeros(self.problem.size)
        for (job, interval), price in allocation.prices.jobs.items():
            earned[job] += price * lengths[interval]
        if 2 * earned.max() > lengths @ allocation.prices.rates(allocation.intervals):
            return self.problem.by_job(int(earned.argmax()))
        return surrogate.cause
