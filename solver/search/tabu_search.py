"""Drives the tabu search over the whole of the best plan."""

from functools import partial

import numpy as np

from solver.bounds.incumbent import Incumbent
from solver.model.budget import Budget
from solver.search.annealer.state import BEST, Search, Weights
from solver.search.cooling import steering_of
from solver.search.landscape import Landscape
from solver.search.offering import Offers
from solver.search.random_state import RandomState, random_state_for
from solver.search.spare_cores import repeating, spare_cores
from solver.search.tabu.choosing import BANS_PER_NODE, CHOICE, CLOCK, Memory, search_with_tabu
from solver.search.tuning import TIE_BREAKING
from solver.search.window import Surroundings, best_entries, copy_of, search_of
from solver.timing.operation_list import OperationList

_SLICE = 3000.0  # of work
_TENURE = 4, 1.0  # steps: fixed, and for each job per machine
_PATIENCE = 50  # steps for each node
_REGRET = 0.3
_MOST_OPERATIONS = 3000


def suits_tabu_search(landscape: Landscape) -> bool:
    problem, left_out = landscape.problem, landscape.simplified.left_out
    is_plain = not (problem.has_dues or problem.replan or problem.resources or problem.has_downtime)
    is_plain &= not problem.pinned.any()
    has_assemblies = (problem.jobs[problem.links] != problem.jobs[problem.linked_to]).any()
    has_routings = not left_out[problem.linked_to].all()
    return is_plain and has_routings and not has_assemblies and problem.size <= _MOST_OPERATIONS


class TabuSearch:
    def __init__(self, best: Incumbent, landscape: Landscape, seed: int) -> None:
        self._best, self._landscape, self._seed, self._chains = best, landscape, seed, 0
        self._offers = Offers(best, landscape.simplified)

    def run(self, budget: Budget) -> bool:
        """Returns early if nothing can move, and says so."""
        landscape, problem, offers = self._landscape, self._landscape.problem, self._offers
        prices, start = (
            landscape.prices(budget),
            landscape.list_of(self._best.plan, np.ones(problem.size, dtype=bool)),
        )
        fixed, entries = np.split(start.entries, [len(problem.fixed)])
        if not len(entries) or start.stuck is not None:
            return True
        head, stays = OperationList(problem, fixed).timing, np.ones(problem.size, np.intp)
        around = Surroundings(
            head.state,
            head.operation_ends,
            stays,
            problem.dues,
            problem.weights,
            prices.machines,
            None,
            False,
            False,
        )
        first = search_of(problem, entries, around)
        steering = steering_of(landscape, first, TIE_BREAKING, prices, Weights(), 0.0)
        searches = [copy_of(first) for _ in range(1 + spare_cores() * budget.open_ended)]
        steps = [
            partial(
                search_with_tabu, landscape.data, each, steering, self._memory(each), self._random(), _SLICE
            )
            for each in searches
        ]

        def offer(search: Search) -> None:
            offers.offer(OperationList(problem, np.concatenate([fixed, best_entries(search)])))

        offers.begin((start.timing.ends.max(), 0.0))
        try:
            with repeating(steps[1:]):
                while True:
                    steps[0]()
                    if offers.is_due((searches[0].scores["makespan"].item(BEST), 0.0), budget):
                        offer(searches[0])
                    if self._best.done:
                        return False
                    budget.check(_SLICE)
        finally:
            if (least := min(searches, key=lambda each: each.scores["makespan"].item(BEST))).scores[
                "makespan"
            ][BEST] < np.inf:
                offer(least)

    def _random(self) -> RandomState:
        self._chains += 1
        return random_state_for((self._seed, "tabu", self._chains))

    def _memory(self, search: Search) -> Memory:
        nodes, machines = len(search.nodes), len(search.machines)
        jobs_per_machine = np.count_nonzero(search.nodes["next"] < 0) / len(
            np.unique(search.nodes["machine"])
        )
        return Memory(
            ahead_of=np.zeros((nodes, BANS_PER_NODE), np.intp),
            on_machine=np.zeros((nodes, machines), np.intp),
            choices=np.zeros(2, CHOICE),
            clock=np.zeros(1, CLOCK),
            tenure=int(_TENURE[0] + _TENURE[1] * jobs_per_machine),
            patience=_PATIENCE * nodes,
            regret=float(_REGRET),
        )
