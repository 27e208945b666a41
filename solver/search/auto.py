"""The order in which `auto` tries things, and how much work each gets."""

import random
from collections.abc import Callable
from functools import partial
from math import inf

from solver.bounds.relaxation import LP_WORK
from solver.model.budget import Budget
from solver.paper.rules import RULES, apply_rule
from solver.search.annealing import Annealing
from solver.search.branching import Branching
from solver.search.fixed_order import SMALL, try_order
from solver.search.incumbent import Incumbent, roughness
from solver.search.queue_branching import QueueBranching
from solver.search.refit import polish_end, refit, relocate, unbroken_alone
from solver.search.smoothing import smooth
from solver.search.whole_jobs import replan_last

_SECOND = 1e6  # of work
_LONGEST_ROUND = 16  # times the first
# Only a wider gap is worth another method after the branching, or the interruptions of a long refit.
_WIDE_GAP = 0.002
_REFIT_JOBS = (30, 30, 120, 120, 120)
_HEATS = (1.0, 3.0, 0.4)  # of the annealing, by round


def search(best: Incumbent, seed: int, budget: Budget) -> None:
    """One round of fixed work, or under a time limit ever longer rounds until the proof or the limit."""
    _start_from_rules(best, seed, budget)
    _Search(best, seed, budget).run()


def _start_from_rules(best: Incumbent, seed: int, budget: Budget) -> None:
    problem, relaxation = best.problem, best.relaxation

    def offer(rules: list[str]) -> None:
        for rule in rules:
            if relaxation.allocation and not best.proved:
                best.offer(apply_rule(problem, relaxation.allocation, rule, seed, budget))

    # The likeliest winners first, in case time runs out.
    rules = ["A5", *(rule for rule in reversed(RULES) if rule != "A5")]

    def solve(share: float, *, exact: bool) -> None:
        # With the proof in hand, the LP only adds the paper's figures to the result.
        work = LP_WORK / 16 if best.proved else inf if budget.open_ended else LP_WORK
        with budget.phase(work, share):
            relaxation.solve(budget, exact=exact)
        best.prove()

    relaxation.prepare(budget)
    solve(1.0, exact=False)
    if problem.overlapping and relaxation.allocation:
        offer(rules[:1])
        solve(0.6, exact=True)
    offer(rules)


class _Search:
    def __init__(self, best: Incumbent, seed: int, budget: Budget) -> None:
        self._best, self._problem, self._seed, self._budget = best, best.problem, seed, budget
        problem = best.problem
        # Each pass over the jobs grows with them, so the work does too.
        self._second = _SECOND * (1 + problem.times.size / 60_000)
        self._random = random.Random(str(seed))
        self._tree: Branching | QueueBranching | None = None
        self._annealing: Annealing | None = None

    def run(self) -> None:
        best, budget = self._best, self._budget
        if not best.proved:
            self._prepare()
        smoothed, number = None, 0
        while True:
            effort = self._second * min(2**number, _LONGEST_ROUND)
            if not best.proved:
                self._round(number, effort)
            if best.plan is not smoothed:
                self._smooth()
                smoothed = best.plan
            if best.proved or not budget.open_ended:
                return
            number += 1
            budget.check()

    def _prepare(self) -> None:
        best, problem, budget = self._best, self._problem, self._budget
        last_jobs = best.relaxation.sharpen(best.cutoff, budget)
        best.prove()
        if problem.size and problem.plain_stage2 and (problem.size <= SMALL or not problem.unbroken.any()):
            self._tree = Branching(best, last_jobs)
        elif problem.size and len(problem.releases) <= SMALL:
            self._tree = QueueBranching(best)

    def _round(self, number: int, effort: float) -> None:
        best, problem, budget = self._best, self._problem, self._budget
        small = len(problem.releases) <= SMALL
        some_unbroken, some_free = problem.unbroken.any(), not problem.unbroken.all()

        def attempt(step: Callable[[Budget], None], work: float, share: float) -> None:
            if not best.proved:
                with budget.phase(work * effort, share):
                    step(budget)

        if isinstance(self._tree, Branching) and not some_unbroken:
            attempt(self._tree.run, 20 if problem.size <= SMALL else 2, 0.9)
            if not self._tree.exhausted and best.gap < _WIDE_GAP:
                return
        if small:
            attempt(partial(replan_last, best, SMALL), 1, 0.4)
        if problem.size and not best.proved:
            self._anneal(number, effort / 8 if small else effort)
            # On a small line that is free of unbroken jobs, the tree does all that a refit would.
            if some_free and (some_unbroken or not small):
                self._refit(number, self._second / (4 if small else 2))
        if some_free and len(problem.releases) <= 3 * SMALL:
            attempt(partial(unbroken_alone, best), 0.5, 0.4)
        if not small:
            attempt(partial(replan_last, best, 10 + 3 * (number % 5)), 1 / 3, 0.5)
        if self._tree and some_unbroken:
            attempt(self._tree.run, 1, 0.3)
        elif self._tree:
            attempt(self._tree.run, 3 if small else 0.5, 0.7)
        if small and some_unbroken and some_free:
            attempt(partial(relocate, best, self._random), 1, 0.4)

    def _anneal(self, number: int, effort: float) -> None:
        best, problem, budget = self._best, self._problem, self._budget
        if not problem.unbroken.any():
            with budget.phase(effort, share=0.4):
                polish_end(best, budget)
        self._annealing = annealing = self._annealing or Annealing(best, self._seed, budget)
        with budget.phase(1.5 * effort, share=0.85 if problem.unbroken.all() else 0.5):
            annealing.run(_HEATS[number % len(_HEATS)])

    def _refit(self, number: int, work: float) -> None:
        best, budget = self._best, self._budget
        delays = (1.0, 0.5, 0.0, 0.7, 1.0) if number == 0 else [self._random.random() for _ in _REFIT_JOBS]
        counts = [min(count, self._problem.size) for count in _REFIT_JOBS]
        for count, delay in dict.fromkeys(zip(counts, delays, strict=True)):
            worthwhile = count <= _REFIT_JOBS[0] or best.gap > _WIDE_GAP or number > 2
            if self._annealing and worthwhile and not best.proved:
                with budget.phase(work, share=0.4):
                    refit(best, self._annealing.plan, count, delay, budget)

    def _smooth(self) -> None:
        best, problem, budget = self._best, self._problem, self._budget
        machines = len(problem.machines)
        if roughness(best.plan)[0] > machines and best.relaxation.allocation and not problem.unbroken.any():
            order = best.plan.order
            first, last = min(1, len(order)), min(machines // 2, max(0, len(order) - 1))
            with budget.phase(self._second * 0.4, share=0.7):
                try_order(best, order, first, last, budget, ties=True)
        with budget.phase(self._second / 10, share=0.7 if not best.proved else 1):
            smooth(best, budget)
