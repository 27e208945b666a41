"""A schedule by indices, and the figures by which plans are ranked."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.limits import MAX_SEGMENTS
from solver.model.numeric import Floats, Records, record_type
from solver.problem.arrays import Problem
from solver.problem.stays import counted_stays

PIECE = record_type("start end", "operation machine")


def by_start(pieces: Records) -> Records:
    return pieces[pieces["start"].argsort(kind="stable")]


@dataclass(frozen=True, eq=False)
class Plan:
    """Both lists of pieces are sorted by start. Work that found no place is a piece at inf."""

    problem: Problem
    work: Records
    setups: Records

    @cached_property
    def makespan(self) -> float:
        return float(self.work["end"].max(initial=0))

    @property
    def fits(self) -> bool:
        """Whether all work has a place where the calendars are known, and in no more pieces than allowed."""
        return (
            self.makespan <= self.problem.horizon
            and self.makespan < np.inf
            and len(self.work) <= MAX_SEGMENTS
        )

    @cached_property
    def ends(self) -> Floats:
        """[operation]"""
        problem, ends = self.problem, self.problem.releases.copy()
        np.maximum.at(ends, self.work["operation"], self.work["end"])
        for milestone in np.flatnonzero(~problem.is_work).tolist():
            awaited = problem.links[slice(*problem.first_link[milestone : milestone + 2])]
            ends[milestone] = ends[awaited].max(initial=ends[milestone])
        return ends

    @cached_property
    def tardiness(self) -> float:
        problem = self.problem
        if not problem.has_dues:
            return 0.0
        due = problem.weights > 0
        return problem.past_tardiness + float(
            (self.ends[due] - problem.dues[due]).clip(0) @ problem.weights[due]
        )

    @cached_property
    def setup_time(self) -> float:
        return float((self.setups["end"] - self.setups["start"]).sum())

    @cached_property
    def firsts(self) -> Records:
        """Each operation's first piece on a machine whose work counts, in order of start."""
        counted = self.work[self.problem.counted[self.work["machine"]]]
        firsts: Records = counted[np.sort(np.unique(counted["operation"], return_index=True)[1])]
        return firsts

    @cached_property
    def changes(self) -> int:
        """The operations of the plan in force, less the most that keep their machine and their order."""
        if (replan := self.problem.replan) is None:
            return 0
        operations, machines = self.firsts["operation"], self.firsts["machine"]
        stayed = replan.machine[operations] == machines
        kept = zip(machines[stayed].tolist(), replan.rank[operations[stayed]].tolist(), strict=True)
        return int(np.count_nonzero(replan.machine[operations] >= 0)) - _most_in_order(kept)

    @cached_property
    def moves(self) -> int:
        """The changes, and the later stays that are new, on another machine or out of their order."""
        if (replan := self.problem.replan) is None or self.problem.one_stay.all():
            return self.changes
        stays = counted_stays(self.problem, self.work)
        if not stays["turn"].any():
            return self.changes
        ranks = {stay: rank for rank, stay in enumerate(replan.stays.tolist())}
        stays = stays[(stays["turn"] > 0) | (replan.machine[stays["operation"]] >= 0)]
        kept = ((stay[1], ranks[stay]) for stay in stays.tolist() if stay in ranks)
        return max(self.changes, len(stays) - _most_in_order(kept))

    @cached_property
    def pin_delay(self) -> float:
        """By how much the pinned operations start after their releases, in all."""
        if not (pinned := self.problem.pinned).any():
            return 0.0
        starts = np.full(len(pinned), np.inf)
        np.minimum.at(starts, self.work["operation"], self.work["start"])
        return float((starts - self.problem.releases)[pinned].clip(0).sum())

    @property
    def keeps_frozen(self) -> bool:
        """Whether the frozen operations begin on their machines in their order, after a running one only."""
        if (replan := self.problem.replan) is None or not len(replan.frozen):
            return True
        queued, machines = self.firsts[~self.problem.running[self.firsts["operation"]]], replan.machine
        queued = queued[~np.isin(queued["operation"], replan.overruling)]
        frozen = replan.frozen[~np.isin(replan.frozen, replan.overruling)]
        for machine in np.unique(machines[frozen]).tolist():
            wanted = frozen[machines[frozen] == machine]
            if not np.array_equal(queued["operation"][queued["machine"] == machine][: len(wanted)], wanted):
                return False
        return True

    @cached_property
    def aims(self) -> tuple[float, float]:
        """The objective with the price of the moves, then the other aim."""
        problem = self.problem
        price = problem.replan.move_cost * self.moves if problem.replan else 0.0
        if problem.objective == "tardiness":
            return self.tardiness + price, self.makespan
        return self.makespan + price, self.tardiness


def _most_in_order(ranked: Iterable[tuple[int, int]]) -> int:
    """Of pairs of a machine and a rank: the lengths of each machine's longest rising chain, added up."""
    chains: dict[int, list[int]] = defaultdict(list)
    for machine, rank in ranked:
        at = bisect_left(chains[machine], rank)
        chains[machine][at : at + 1] = [rank]
    return sum(map(len, chains.values()))
