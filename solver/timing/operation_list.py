"""An operation list as Python holds it, and the ways between a list and a plan."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.limits import slack
from solver.model.numeric import Bools, Floats, Ints, Records
from solver.problem.arrays import Problem, open_entries
from solver.problem.plan import PIECE, Plan, by_start
from solver.problem.stays import resumes, stays_of
from solver.timing.earliest import heads_from
from solver.timing.kernel_data import first_state, kernel_data_of, records_of
from solver.timing.list_timing import time_entries
from solver.timing.placing import LOGGED


class Timing(NamedTuple):
    starts: Floats  # [entry]; inf from the first that finds no place
    ends: Floats
    operation_ends: Floats  # -inf for those that are not in the list
    state: Floats  # after the last entry
    piece_count: int
    log: Records


@dataclass(frozen=True, eq=False)
class OperationList:
    """Each entry comes after those that it waits for. Timing it fills in the open ones."""

    problem: Problem
    entries: Records

    @classmethod
    def of_plan(cls, plan: Plan) -> "OperationList":
        """Its plan is as good, as a rule."""
        return cls.of_draft(plan.problem, plan.work)

    @classmethod
    def of_draft(cls, problem: Problem, pieces: Records) -> "OperationList":
        """From pieces in order of start, perhaps invalid. Work that has none goes in when it is ready."""
        entries, starts = stays_of(problem, pieces)
        kept = _beside_fixed(problem, entries)
        fixed, entries, starts = _fixed_as_in(problem, entries), entries[kept], starts[kept]
        missing = _absent(problem, np.concatenate([fixed, entries]))
        entries, starts = (
            np.concatenate([entries, open_entries(missing)]),
            np.append(starts, problem.releases[missing]),
        )
        return cls(problem, np.concatenate([fixed, entries[_in_turn(problem, entries["operation"], starts)]]))

    def completed(self, entries: Records) -> "OperationList":
        """With these, which wait only for work in the list, each put in at the time when it is ready."""
        timed, locked = self.sorted(), len(self.problem.fixed)
        ready = heads_from(self.problem, timed.timing.operation_ends)[entries["operation"]]
        order, starts = ready.argsort(kind="stable"), np.maximum.accumulate(timed.timing.starts[locked:])
        places = locked + starts.searchsorted(ready[order], side="right")
        # Timed again after the sorting, an entry can start later than some that follow it.
        places = np.maximum(places, _first_places(self.problem, timed.entries)[entries["operation"][order]])
        return OperationList(self.problem, np.insert(timed.entries, places, entries[order]))

    def sorted(self) -> "OperationList":
        """By start, which makes neighbours in the list neighbours in time."""
        locked = len(self.problem.fixed)
        order = locked + self.timing.starts[locked:].argsort(kind="stable")
        if (np.diff(order) > 0).all():
            return self
        return OperationList(self.problem, np.concatenate([self.entries[:locked], self.entries[order]]))

    @cached_property
    def timing(self) -> Timing:
        return self._time(0)

    def _time(self, room: int) -> Timing:
        data, log = kernel_data_of(self.problem), np.zeros(room, LOGGED)
        state, spans = first_state(data), np.full((len(self.entries), 2), np.inf)
        ends = np.full(self.problem.size, -np.inf)
        count = time_entries(data, self.entries, state, ends, spans, log)
        return Timing(spans[:, 0], spans[:, 1], ends, state, count, log[:count])

    @property
    def stuck(self) -> int | None:
        """The first operation that finds no place before the horizon."""
        late = np.flatnonzero((self.timing.ends > self.problem.horizon) | (self.timing.ends == np.inf))
        late = late[self.problem.is_work[self.entries["operation"][late]]]
        return int(self.entries["operation"][late[0]]) if len(late) else None

    def plan(self) -> Plan:
        timing = self._time(3 * len(self.entries))
        if timing.piece_count > len(timing.log):
            timing = self._time(timing.piece_count)
        log = by_start(timing.log)
        work, setups = (
            records_of(PIECE, len(part), **{name: part[name] for name in PIECE.names or ()})
            for part in (log[log["is_setup"] == 0], log[log["is_setup"] == 1])
        )
        if len(stuck := self.entries["operation"][timing.ends == np.inf]):
            work = np.append(work, np.array([(np.inf, np.inf, stuck[0], 0)], PIECE))
        return Plan(self.problem, merged(work), setups)


def merged(work: Records) -> Records:
    """With the pieces of an operation that touch on one machine made one."""
    order, follows = resumes(work)
    ends = work["end"][order[:-1]]
    follows[1:] &= work["start"][order[1:]] <= ends + slack(ends)
    if not follows.any():
        return work
    whole = work[order[~follows]]
    whole["end"] = work["end"][order[np.append(~follows[1:], True)]]
    return by_start(whole)


def _first_places(problem: Problem, entries: Records) -> Ints:
    """[operation]: the first place in the list that is behind all that it waits for."""
    behind, places = np.zeros((2, problem.size), np.intp)
    np.maximum.at(behind, entries["operation"], np.arange(1, len(entries) + 1))
    np.maximum.at(places, problem.linked_to, behind[problem.links])
    first_places: Ints = places
    return first_places


def _absent(problem: Problem, entries: Records) -> Ints:
    return np.flatnonzero(np.bincount(entries["operation"], minlength=problem.size) == 0)


def _split_as_frozen(problem: Problem, entries: Records) -> tuple[Ints, Ints]:
    """The places, among the fixed entries and among these, of frozen first stays that may stay as they are.

    That is where they are on their machine, and no fixed entry waits for the rest of their operation.
    """
    fixed = problem.fixed
    awaited = problem.links[np.isin(problem.linked_to, fixed["operation"])]
    _, own, given = np.intersect1d(fixed["operation"], entries["operation"], return_indices=True)
    operations = fixed["operation"][own]
    kept = (
        (fixed["pair"][own] == entries["pair"][given])
        & ~problem.one_stay[operations]
        & ~np.isin(operations, awaited)
    )
    return own[kept], given[kept]


def _fixed_as_in(problem: Problem, entries: Records) -> Records:
    fixed = problem.fixed.copy()
    if len(fixed):
        own, given = _split_as_frozen(problem, entries)
        fixed[own] = entries[given]
    return fixed


def _beside_fixed(problem: Problem, entries: Records) -> Bools:
    kept = ~np.isin(entries["operation"], problem.fixed["operation"])
    if not kept.all():
        given = _split_as_frozen(problem, entries)[1]
        kept |= np.isin(entries["operation"], entries["operation"][given])
        kept[given] = False
    return kept


def _in_turn(problem: Problem, operations: Ints, starts: Floats) -> Ints:
    """The order by start, but with each entry put off until all that it waits for has come."""
    floors, lasts = [-np.inf] * problem.size, np.full(problem.size, -np.inf)
    np.maximum.at(lasts, operations, starts)
    # After the start of its only stay, an operation takes at least its fastest time.
    is_whole = np.bincount(operations, minlength=problem.size) == 1
    latest, gaps = lasts.tolist(), (is_whole * problem.fastest + problem.waits).tolist()
    for earlier, later in problem.link_list:
        floors[later] = max(floors[later], latest[earlier] + gaps[earlier])
        latest[later] = max(latest[later], floors[later])
    return np.lexsort((starts, operations, np.maximum(starts, np.array(floors)[operations])))
