"""A schedule by indices, and the figures by which plans are ranked."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.model.limits import MAX_SEGMENTS
from solver.model.numeric import Floats, Records, record_type
from solver.problem.arrays import Problem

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
        chains: dict[int, list[int]] = defaultdict(list)
        for machine, rank in zip(
            machines[stayed].tolist(), replan.rank[operations[stayed]].tolist(), strict=True
        ):
            at = bisect_left(chains[machine], rank)
            chains[machine][at : at + 1] = [rank]
        return int(np.count_nonzero(replan.machine[operations] >= 0)) - sum(map(len, chains.values()))

    @property
    def keeps_frozen(self) -> bool:
        """Whether the frozen operations begin on their machines in their order, after a running one only."""
        if (replan := self.problem.replan) is None or not len(replan.frozen):
            return True
        queued, machines = self.firsts[~self.problem.running[self.firsts["operation"]]], replan.machine
        for machine in np.unique(machines[replan.frozen]).tolist():
            wanted = replan.frozen[machines[replan.frozen] == machine]
            if not np.array_equal(queued["operation"][queued["machine"] == machine][: len(wanted)], wanted):
                return False
        return True

    @cached_property
    def aims(self) -> tuple[float, float]:
        """The objective with the price of the changes, then the other aim."""
        problem = self.problem
        price = problem.replan.move_cost * self.changes if problem.replan else 0.0
        if problem.objective == "tardiness":
            return self.tardiness + price, self.makespan
        return self.makespan + price, self.tardiness
