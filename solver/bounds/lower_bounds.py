"""The bounds on both aims that hold for any routing and need no search."""

from functools import cached_property

import numpy as np

from solver.bounds.bound import Bound, Cause
from solver.bounds.changeovers import least_setups
from solver.bounds.due_matching import matched_tardiness, tardiness_alone
from solver.bounds.granularity import granularity_of_optimum, next_multiple
from solver.bounds.jackson import jackson_bound
from solver.bounds.workload import Workload
from solver.model.budget import Budget
from solver.model.numeric import Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.centres import Centres, linked_sets
from solver.timing.earliest import earliest_ends, heads_from


class LowerBounds:
    """They are sound from the start, and `price` raises them for as long as the budget lasts."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.ends = earliest_ends(problem)
        self.makespan = Bound(0.0, Cause("none"))
        self.tardiness = tardiness_alone(problem, self.ends)
        self.workloads: list[Workload] = []  # of the work centres that have been priced, the busiest first
        self._is_priced = False
        if problem.is_work.any():
            last = int(np.where(problem.is_work, self.ends, 0).argmax())
            self.note(Bound(self.ends.item(last), Cause("job", (problem.jobs.item(last),))))

    @cached_property
    def centres(self) -> Centres:
        return Centres.of(self.problem)

    @cached_property
    def pin_delay(self) -> float:
        """No operation starts before it is ready and its machine is up. A pinned one has only one machine."""
        problem, pinned = self.problem, np.flatnonzero(self.problem.pinned)
        if not len(pinned):
            return 0.0
        heads = heads_from(problem, self.ends)[pinned].tolist()
        machines = problem.pairs.machine[problem.pairs.first[pinned]].tolist()
        starts = [problem.machines[at].uptime_from(head)[0] for at, head in zip(machines, heads, strict=True)]
        return float((starts - problem.releases[pinned]).sum())

    def note(self, bound: Bound) -> None:
        self.makespan = self.makespan.or_better(bound)
        if step := self.problem.step:
            self.makespan = Bound(next_multiple(self.makespan.value, step), self.makespan.cause)

    def round_up(self) -> None:
        if tick := granularity_of_optimum(self.problem):
            self.note(Bound(next_multiple(self.makespan.value, tick), self.makespan.cause))

    def price(self, budget: Budget) -> None:
        """Each work centre by itself, and then together those that share a resource."""
        if self._is_priced or not self.problem.is_work.any():
            return
        problem, centres, self.workloads = self.problem, self.centres, []
        heads, changeovers = heads_from(problem, self.ends), least_setups(problem)
        guess = max(self.makespan.value, float(centres.loads.max()))

        def priced(operations: Ints) -> Workload:
            budget.check(_work_of_pricing(problem.pairs.counts[operations]))
            workload = Workload.of(problem, operations, heads, changeovers, guess)
            self.note(jackson_bound(problem, workload))
            if problem.has_dues:
                self.tardiness = max(self.tardiness, matched_tardiness(problem, self.ends, [workload]))
            return workload

        for centre in np.argsort(-centres.loads, kind="stable")[: np.count_nonzero(centres.loads)].tolist():
            self.workloads.append(priced(np.flatnonzero(centres.of_operation == centre)))
        self._is_priced = True
        for operations in self._sharing_resources():
            priced(operations)

    def _sharing_resources(self) -> list[Ints]:
        """The operations of each set of several centres that resources tie together."""
        centres, (resources, machines) = self.centres, np.nonzero(self.problem.most_units)
        count = centres.count + len(self.problem.resources)
        sets = linked_sets(count, centres.of_machine[machines], centres.count + resources)[: centres.count]
        several = np.flatnonzero(np.bincount(sets[centres.loads > 0]) > 1)
        return [np.flatnonzero(sets[centres.of_operation] == each) for each in several]


def _work_of_pricing(counts: Floats | Ints) -> float:
    return (5000 if counts.max() > 1 else 500) + float(counts.sum()) / 5
