"""Makes room for a job in the plan in force, and moves as little other work for it as it can.

The usual search goes on from its best plan, and that is often a fresh one in which most work has moved. This
one starts from the old order, and anneals so coolly that a move which gains nothing is soon taken back.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from math import inf

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.bounds.lower_bounds import LowerBounds
from solver.model.budget import Budget
from solver.model.errors import OutOfTimeError
from solver.model.instance import Instance
from solver.model.line import Segment
from solver.model.schedule import Schedule
from solver.problem.plan import Plan, by_start
from solver.problem.publish import pieces_of
from solver.promising import variants
from solver.search.annealer.state import BEST, Weights
from solver.search.cooling import Chain, cool, steering_of
from solver.search.first_plan import first_plan
from solver.search.landscape import Landscape
from solver.search.pinning import Pinning
from solver.search.random_state import random_state_for
from solver.search.simplifying import Simplified
from solver.search.tuning import TUNINGS
from solver.search.window import Surroundings, best_entries, search_of
from solver.timing.operation_list import OperationList

_USUAL = TUNINGS["operation list", True]
_TUNING = replace(_USUAL, moves=_USUAL.moves._replace(old_place=1))
_WORK = 2000, 600  # of one cooling: fixed, and for each operation
# In moved operations: the temperatures, and the cost of a typical operation's length on the makespan.
_HOT, _COLD, _LONGER = 0.2, 0.06, 0.02
_TIE_BREAK = 1e-6  # of a typical operation: what a move counts beside lateness when the best list is picked


class Restoring:
    """The job keeps its places in `model`, and no job is to end after its entry in `limits`."""

    def __init__(
        self, line: Instance, job: str, model: Schedule, limits: Mapping[str, float], seed: int
    ) -> None:
        assert line.remains is not None
        self._seed, self._coolings = seed, 0
        self._line = variants.with_dues(variants.pinned(line, job, model), limits, {}, 0.0)
        self._problem = first_plan(self._line, "tardiness", variants.ROOM).problem
        self._bounds = LowerBounds(self._problem)
        self._landscape = Landscape(Simplified.as_it_is(self._problem), self._bounds, None)
        known = {segment[:2] for segment in line.remains.segments}
        self._old_order = [
            *(each for each in model.segments if each[:2] not in known),
            *line.remains.segments,
        ]

    def plan(self, start: Schedule | None, price: float, budget: Budget) -> Plan:
        """From `start`, or else from the old order. It may still pass a limit.

        `price` is what passing one by a typical operation costs at first, in moves. It rises while any is.
        """
        problem, landscape = self._problem, self._landscape
        draft = self._draft(start.segments if start else self._old_order)
        listed, time = OperationList.of_plan(draft), landscape.typical.time
        free = listed.entries[len(problem.fixed) :]
        if not len(free) or listed.stuck is not None:
            return draft
        prices, head = landscape.prices(budget), OperationList(problem, problem.fixed.copy()).timing
        stays = np.bincount(listed.entries["operation"], minlength=problem.size)
        around = Surroundings(
            head.state,
            head.operation_ends,
            stays,
            np.full(problem.size, inf),
            problem.weights,
            prices.machines,
            levels=None,
            splits=False,
            breaks_ties=True,
        )
        search = search_of(problem, free, around)
        weights = Weights(
            True, _TIE_BREAK * time, tardiness=price / time, makespan=_LONGER / time, change=1.0, stay=1.0
        )
        steering = steering_of(landscape, search, _TUNING, prices, weights, 1.0)
        self._coolings += 1
        random = random_state_for((self._seed, self._coolings))
        chain = Chain.afresh(landscape.data, search, steering, weights, random)
        if chain.search.scores["makespan"][BEST] == inf:
            return draft
        with suppress(OutOfTimeError), budget.phase(_WORK[0] + _WORK[1] * problem.size):
            cool([chain], _HOT, _COLD, budget, lambda: chain.best_aims[0] > 0, guarded=True)
        fixed = listed.entries[: len(problem.fixed)]
        return OperationList(problem, np.concatenate([fixed, best_entries(chain.search)])).plan()

    def _draft(self, segments: Iterable[Segment]) -> Plan:
        """In their order, except that other work yields to what is pinned."""
        pieces = by_start(pieces_of(self._line, self._problem, segments))
        best = Incumbent(self._bounds, OperationList.of_draft(self._problem, pieces).plan(), lambda _: None)
        if best.plan.fits and self._problem.pinned.any():
            Pinning(best, self._landscape, 0).begin()
        return best.plan
