"""Leaves out of a problem what does not bind, so that the same moves cost less to evaluate.

The result only guides the search. Every list that comes of it is timed on the problem itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.model.numeric import Bools, Floats, Ints, Records, sums
from solver.problem.arrays import Problem, open_entries
from solver.problem.availability import MOST_UNITS, Availability
from solver.problem.centres import Centres
from solver.problem.indexing import without_plentiful_resources
from solver.problem.supply import Supply
from solver.timing.operation_list import OperationList

_LIGHT_LOAD = 0.005  # of the busiest centre's: a last step with less in all is a mere delay
_SHORT_WAIT = 0.25  # of a mean stretch of working time: a longer wait would hide too much in a night


@dataclass(frozen=True, eq=False)
class Simplified:
    real: Problem
    problem: Problem  # with the same operations and machines
    left_out: Bools  # [operation]
    real_pairs: Ints  # [pair]
    own_pairs: Ints  # [real pair]
    clock: Supply | None  # from real time to working time

    @classmethod
    def as_it_is(cls, real: Problem) -> "Simplified":
        pairs = np.arange(len(real.pairs.time))
        return cls(real, real, np.zeros(real.size, dtype=bool), pairs, pairs, None)

    @classmethod
    def of(cls, real: Problem, *, optimistic: bool = False) -> "Simplified":
        """An `optimistic` one also leaves out what may bind: all resources, and all calendars but one."""
        problem, clock = _in_working_time(_optimistic(real) if optimistic else real)
        left_out = _mere_delays(problem)
        if left_out.any():
            problem = replace(
                problem,
                pairs=replace(problem.pairs, kind=problem.pairs.kind * ~left_out[problem.pairs.operation]),
            )
        problem, real_pairs, own_pairs = _cells_as_machines(problem)
        problem = without_plentiful_resources(problem)
        simplified = cls(real, problem, left_out, real_pairs, own_pairs, clock)
        if problem is not real:
            return replace(simplified, problem=replace(problem, fixed=simplified._narrowed(real.fixed)))
        return simplified

    @property
    def is_faithful(self) -> bool:
        """Whether it ranks plans as the problem does. A night adds to lateness, but shortens a wait."""
        return self.clock is None or not (self.real.has_dues or self.real.waits.any())

    def narrow(self, listed: OperationList) -> OperationList:
        if self.problem is self.real:
            return listed
        return OperationList(self.problem, self._narrowed(listed.entries))

    def _narrowed(self, entries: Records) -> Records:
        own: Records = entries[~self.left_out[entries["operation"]]]
        pairs = self.own_pairs[own["pair"]]
        is_other = self.real_pairs[pairs] != own["pair"]
        own["pair"], own["duration"] = (
            pairs,
            np.where(is_other, self.problem.pairs.whole[pairs], own["duration"]),
        )
        own["not_before"] = self.clock.until(own["not_before"]) if self.clock else own["not_before"]
        return own

    def widen(self, listed: OperationList) -> OperationList:
        if self.problem is self.real:
            return listed
        entries = listed.sorted().entries.copy()
        entries["pair"] = self.real_pairs[entries["pair"]]
        entries["not_before"][: len(self.real.fixed)] = self.real.fixed["not_before"]
        real = OperationList(self.real, entries)
        return real.completed(open_entries(np.flatnonzero(self.left_out))) if self.left_out.any() else real


def _optimistic(problem: Problem) -> Problem:
    centres = Centres.of(problem)
    busiest = problem.machines[int(centres.loads[centres.of_machine].argmax())]
    return replace(
        problem,
        machines=(busiest,) * len(problem.machines),
        resources=(Availability(MOST_UNITS),) * len(problem.resources),
        unbroken=np.zeros(problem.size, dtype=bool),
    )


def _in_working_time(problem: Problem) -> tuple[Problem, Supply | None]:
    """Where all machines come and go together, and all work may pause, the breaks can be cut out of time."""
    machines = {
        problem.machines[each]
        for each in np.unique(problem.pairs.machine).tolist()
        if each != problem.nowhere
    }
    if len(machines) != 1 or not (shared := machines.pop()).starts or problem.unbroken[problem.is_work].any():
        return problem, None
    clock = Supply.uptime([shared])

    def until(times: Floats) -> Floats:
        is_ahead = (times > 0) & (times < np.inf)
        return np.where(is_ahead, clock.until(np.where(is_ahead, times, 0)), times)

    last_edge, horizon = until(np.array([shared.ends[-1], problem.horizon])).tolist()
    absences = (each.edges.reshape(2, -1) for each in problem.resources)
    if any((until(ends) > until(starts)).any() for starts, ends in absences):
        return problem, None
    if problem.waits.max() > _SHORT_WAIT * last_edge / len(shared.starts):
        return problem, None
    replan = problem.replan
    if replan and problem.horizon < np.inf:
        replan = replace(replan, move_cost=replan.move_cost * horizon / problem.horizon)
    return replace(
        problem,
        machines=(Availability(1),) * len(problem.machines),
        resources=tuple(Availability(each.units) for each in problem.resources),
        releases=until(problem.releases),
        dues=until(problem.dues),
        horizon=horizon,
        replan=replan,
    ), clock


def _mere_delays(problem: Problem) -> Bools:
    """The operations of centres that are always up and nearly idle, and that nothing waits for."""
    centres = Centres.of(problem)
    matters = problem.pinned | ~problem.is_work
    matters[problem.links] = matters[problem.fixed["operation"]] = True
    if problem.replan:
        matters |= problem.replan.machine >= 0
    has_rules = (problem.setups.rule_of >= 0) | np.array([bool(each.starts) for each in problem.machines])
    binds = (
        sums(centres.of_operation, matters.astype(float), centres.count)
        + sums(centres.of_machine, has_rules.astype(float))
        > 0
    )
    binds |= centres.loads * centres.sizes >= _LIGHT_LOAD * centres.loads.max(initial=0)
    # A job that has no other operation would vanish from the list.
    binds[centres.of_operation[np.diff(problem.first_link) == 0]] = True
    left_out: Bools = ~binds[centres.of_operation]
    return left_out


def _cells_as_machines(problem: Problem) -> tuple[Problem, Ints, Ints]:
    """Machines whose work all needs the one unit of a resource, such as their operator, are one queue.

    Also returns the real pair of each new one, and the new pair of each real one.
    """
    pairs, machines = problem.pairs, np.arange(len(problem.machines))
    everything = np.arange(len(pairs.time))
    is_plain = (problem.setups.rule_of < 0) & np.array([not each.starts for each in problem.machines])
    has_work = np.bincount(pairs.machine, minlength=len(machines)) > 0
    for resource, own in enumerate(problem.resources if not problem.replan else ()):
        if own.units == 1 and np.count_nonzero(problem.most_units[resource]) > 1:
            without = np.bincount(
                pairs.machine[problem.units_of(resource)[pairs.kind] == 0], minlength=len(machines)
            )
            cell = np.flatnonzero(has_work & is_plain & (without == 0))
            machines[cell], is_plain[cell] = cell[:1], False
    if ((merged := machines[pairs.machine]) == pairs.machine).all():
        return problem, everything, everything
    # Of an operation's pairs in one cell the fastest does, unless they need different resources.
    order = np.lexsort((pairs.time, merged, pairs.operation))
    is_first = np.append(True, (np.diff(pairs.operation[order]) != 0) | (np.diff(merged[order]) != 0))
    best = np.empty_like(order)
    best[order] = order[is_first][is_first.cumsum() - 1]
    splits = ~problem.one_stay[pairs.operation] & (best != everything)
    if (pairs.kind[best] != pairs.kind).any() or splits.any():
        return problem, everything, everything
    kept = best == everything
    return (
        replace(problem, pairs=replace(pairs, machine=merged).where(kept)),
        np.flatnonzero(kept),
        (kept.cumsum() - 1)[best],
    )
