"""Drives the compiled walks: what they aim at, how hot they are, and when their best is offered."""

from collections.abc import Callable
from functools import partial

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.model.limits import no_later
from solver.problem.plan import Plan
from solver.search import tuning as tunings
from solver.search.guidance import Typical, steering
from solver.search.random_state import random_state_for
from solver.search.spare_cores import repeating, spare_cores
from solver.search.tuning import Tuning
from solver.timing.list_walk import ListWalk
from solver.timing.operation_list import listing_of
from solver.timing.queue_walk import QueueWalk
from solver.timing.steering import Aim

Walk = ListWalk | QueueWalk

_SLICE = 2000  # of work, between two looks at the clock
_QUENCH = 150  # of work, for each job
_HEATS = (1.0, 1.0, 2.0, 0.4)  # by round
_FREEZE = 0.08  # the last share of a cooling, in which the temperature falls to 0
_AMPLE_WORK = 100  # times the square of the jobs; with less, a list is kept cooler
_TIE_BREAK = 1e-3


class Annealing:
    def __init__(self, best: Incumbent, seed: int, *, queues: bool = False) -> None:
        problem = best.problem
        self._best, self._problem, self._seed, self._queues = best, problem, seed, queues
        self._typical = Typical.of(problem)
        self._aim = Aim(problem.objective == "tardiness", problem.replan.move_cost if problem.replan else 0.0)
        self._first, self._round = best.plan, 0
        self._longest = 1e-6  # seconds of one cooling
        self.moves = 0

    def run(self, budget: Budget) -> None:
        """Cools down over the budget's phase, from the best plan."""
        heat, began = _HEATS[self._round % len(_HEATS)], budget.elapsed
        if budget.open_ended:
            # A short cooling cannot afford to melt what a long one has found.
            heat *= min(1.0, budget.left / self._longest) ** 0.5
        try:
            while not self._best.done:
                with budget.phase(budget.work_left):
                    self._anneal(self._best.plan, heat, 1 + spare_cores() * budget.open_ended, budget)
        finally:
            self._longest = max(self._longest, budget.elapsed - began)

    def quench(self, budget: Budget) -> None:
        """Short, cold walks from the first plan. They find narrow valleys, which a warm walk passes by."""
        while not self._best.done:
            with budget.phase(_QUENCH * len(self._problem.releases)):
                self._anneal(self._first, 0.1, 1, budget)

    def hurry(self, budget: Budget) -> None:
        """Lets jobs end earlier where neither aim suffers, and nothing is moved or split for it."""
        never, time = 100.0 * len(self._problem.releases), self._typical.time
        aim = self._aim._replace(
            tardiness=never / self._typical.weight,
            makespan=never,
            ends=1.0,
            change=never * time,
            stay=never * time,
            enough_makespan=self._best.plan.makespan,
        )
        walks = self._walks(self._best.plan, aim, tunings.HURRY, time, 1, budget)
        self._cool(walks, tunings.HURRY.hot * time, tunings.HURRY.cold * time, budget, until=lambda: False)

    def _seeks_tardiness(self) -> bool:
        """The first aim is sought until it is met, and then the second."""
        return self._best.plan.tardiness > 0 and self._aim.tardiness_first != self._best.first_aim_met

    def _anneal(self, start: Plan, heat: float, count: int, budget: Budget) -> None:
        """Returns early if the aim that it seeks is met."""
        best, aim, typical, late = self._best, self._aim, self._typical, self._seeks_tardiness()
        tuning = tunings.TUNINGS[self._queues, late].for_size(len(self._problem.releases))
        if not self._queues:
            tuning = tuning.cooled(min(1.0, budget.work_ahead / (_AMPLE_WORK * len(start.ends) ** 2)))
        scale, other = typical.time, tuning.other_aim
        if late:
            scale = _late_scale(best.plan, typical, tuning)
            aim = aim._replace(
                tardiness=1.0, makespan=other * typical.weight, level=tuning.level * typical.weight
            )
        else:
            other = (other if aim.tardiness_first else _TIE_BREAK) * self._problem.has_dues
            aim = aim._replace(tardiness=other / typical.weight, makespan=1.0, level=tuning.level)
        aim = aim._replace(change=aim.move_cost + _TIE_BREAK * scale, stay=tuning.cold * scale)
        guarded = self._problem.has_dues and aim.tardiness_first != late
        if guarded and late:
            aim = aim._replace(enough_makespan=best.plan.makespan)
        elif guarded:
            aim = aim._replace(enough_tardiness=best.plan.tardiness)
        self._round += 1
        self._cool(
            self._walks(start, aim, tuning, scale, count, budget),
            max(heat * tuning.hot, tuning.cold) * scale,
            tuning.cold * scale,
            budget,
            until=lambda: best.done or self._seeks_tardiness() != late,
            guarded=guarded,
        )

    def _walks(
        self, plan: Plan, aim: Aim, tuning: Tuning, scale: float, count: int, budget: Budget
    ) -> list[Walk]:
        budget.work += 3 * self._offer_work
        start, relaxation = listing_of(plan), self._best.relaxation
        shop, guide = steering(relaxation, tuning, self._typical.time, scale, queues=self._queues)
        walk = QueueWalk if self._queues else ListWalk
        return [
            walk(start, shop, guide, aim, random_state_for((self._seed, self._round, each)))
            for each in range(count)
        ]

    @property
    def _offer_work(self) -> float:
        return 500 + 15 * len(self._problem.releases)

    def _cool(
        self,
        walks: list[Walk],
        hot: float,
        cold: float,
        budget: Budget,
        *,
        until: Callable[[], bool],
        guarded: bool = False,
    ) -> None:
        """The first walk runs here, and the others on spare cores."""
        best, temperature, least = self._best, hot, walks[0].aim
        offered, next_offer = walks[0].best_aims, 0.0

        def step(walk: Walk) -> None:
            walk.step(_SLICE, temperature)
            if guarded:
                _guard_first_aim(walk, least)

        try:
            with repeating([partial(step, walk) for walk in walks[1:]]):
                while not until():
                    step(walks[0])
                    progress = budget.progress
                    temperature = hot * (cold / hot) ** progress * min(1.0, (1 - progress) / _FREEZE)
                    if budget.work >= next_offer and walks[0].best_aims < offered:
                        offered, next_offer = walks[0].best_aims, budget.work + 30 * self._offer_work
                        budget.work += self._offer_work
                        best.offer(walks[0].best.plan())
                    budget.check(_SLICE)
        finally:
            self.moves += sum(walk.moves for walk in walks)
            best.offer(min(walks, key=lambda walk: walk.best_aims).best.plan())


def _guard_first_aim(walk: Walk, least: Aim) -> None:
    """While the walk has given up some of the first aim for the second, the price of that rises."""
    aim, (makespan, tardiness) = walk.aim, walk.figures
    if aim.tardiness_first:
        factor = 0.98 if no_later(tardiness, aim.enough_tardiness) else 1.02
        walk.aim = aim._replace(
            tardiness=min(max(factor * aim.tardiness, least.tardiness), 1e3 * least.tardiness)
        )
    else:
        factor = 0.98 if no_later(makespan, aim.enough_makespan) else 1.05
        walk.aim = aim._replace(
            makespan=min(max(factor * aim.makespan, 100 * least.makespan), 1e6 * least.makespan)
        )


def _late_scale(plan: Plan, typical: Typical, tuning: Tuning) -> float:
    """What a move typically does to the tardiness."""
    problem, scale = plan.problem, typical.time * typical.weight
    late_weight = float(problem.weights @ (plan.ends > problem.dues)) / max(1, len(problem.machines))
    # A plan that is nearly on time would lose all it has at the heat that suits a late one.
    scale = min(scale, max(plan.tardiness / len(plan.ends), tuning.least_heat * scale))
    return scale + tuning.setup_heat * typical.setup * late_weight
