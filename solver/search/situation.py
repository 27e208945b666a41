"""What `auto`'s methods share, and the traits by which each tells whether a line suits it."""

from functools import cached_property

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.bounds.lagrangian import MOST_PAIRS
from solver.search.landscape import Landscape
from solver.search.pinning import Pinning
from solver.search.simplifying import Simplified
from solver.search.tabu_search import suits_tabu_search
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.search.fixed_order import SMALL
from solver.two_stage.standing import LineStanding

_SMALL_OPERATIONS = 40
_SMALLISH = 3  # times as many jobs and operations
_FEW_RELEASES = 25  # more make the LP dear, and keep it from being exact
# In all, and for each operation; with more CP-SAT refutes little.
_JOB_SHOP_PAIRS, _JOB_SHOP_CHOICE = 1000, 1.5


class Situation:
    """`relaxation` is that of the two-stage view, if the line has one."""

    def __init__(self, best: Incumbent, relaxation: Relaxation | None, seed: int) -> None:
        self.best, self.relaxation, self.seed, self.problem = best, relaxation, seed, best.problem
        problem, view = best.problem, relaxation.problem if relaxation else None
        jobs = int(problem.is_last.sum())
        self.is_small = jobs <= SMALL and problem.size <= _SMALL_OPERATIONS
        self.is_smallish = jobs <= _SMALLISH * SMALL and problem.size <= _SMALLISH * _SMALL_OPERATIONS
        self.has_few_pairs = len(problem.pairs.time) <= MOST_PAIRS
        self.has_setups = bool(problem.setups.all_times.any())
        self.is_like_a_job_shop = (
            len(problem.pairs.time) <= min(_JOB_SHOP_PAIRS, _JOB_SHOP_CHOICE * problem.size)
            and problem.one_stay.sum() > 2 * jobs
        )
        self.has_whole_work = bool(view.one_stay.any() if view else problem.one_stay.any())
        # The traits from here on are all false unless the LP describes the line.
        exact = view if view and view.is_exact and view.size else None
        self.is_preemptive = exact is not None and not exact.unbroken.any()
        self.has_unbroken = exact is not None and bool(exact.unbroken.any())
        self.is_mixed = exact is not None and self.has_unbroken and not exact.unbroken.all()
        self.has_one_tester = exact is not None and exact.plain_stage2
        self.has_few_releases = exact is not None and len(np.unique(exact.releases)) <= _FEW_RELEASES
        self.is_the_papers = (
            self.is_preemptive and self.has_few_releases and not (problem.has_dues or problem.replan)
        )

    @cached_property
    def standing(self) -> LineStanding:
        assert self.relaxation
        return LineStanding(self.relaxation, self.best)

    @cached_property
    def simplified(self) -> Landscape:
        return Landscape(Simplified.of(self.problem), self.best.bounds, self.relaxation)

    @cached_property
    def optimistic(self) -> Landscape:
        return Landscape(Simplified.of(self.problem, optimistic=True), self.best.bounds, self.relaxation)

    @cached_property
    def has_only_optimistic_job_order(self) -> bool:
        return not self.has_job_order and bool(self.problem.resources) and self.optimistic.levels is not None

    @cached_property
    def suits_only_optimistic_tabu_search(self) -> bool:
        if self.suits_tabu_search or self.has_job_order or self.has_only_optimistic_job_order:
            return False
        return bool(self.problem.one_stay.all()) and suits_tabu_search(self.optimistic)

    @cached_property
    def real(self) -> Landscape:
        return Landscape(Simplified.as_it_is(self.problem), self.best.bounds, self.relaxation)

    @cached_property
    def pinning(self) -> Pinning | None:
        return Pinning(self.best, self.real, self.seed) if self.problem.pinned.any() else None

    @cached_property
    def has_job_order(self) -> bool:
        return self.simplified.levels is not None

    @cached_property
    def suits_tabu_search(self) -> bool:
        """It splits nothing."""
        return bool(self.problem.one_stay.all()) and suits_tabu_search(self.simplified)

    @cached_property
    def may_split_queues(self) -> bool:
        """Whether the queues would be independent, if only no operation were split."""
        return self.simplified.has_independent_queues and not self.problem.one_stay.all()
