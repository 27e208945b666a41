"""Finds the paper's shape in a problem's operations, however its jobs were written."""

from collections import Counter, defaultdict
from itertools import chain

import numpy as np

from solver.model.line import Window
from solver.model.numeric import Bools, Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.availability import Availability
from solver.two_stage.view import Numbers, Piece, TwoStage


def two_stage_view(problem: Problem) -> TwoStage | None:
    """None unless jobs pass one set of machines and then, in one stay and with no resources, another.

    A job has one release there, so a pin in time rules the view out.
    """
    pairs, is_test = problem.pairs, problem.stages == 2
    used = [
        np.bincount(pairs.machine[own[pairs.operation]], minlength=len(problem.machines)) > 0
        for own in (~is_test, is_test)
    ]
    is_tester = used[1] | (~problem.counted & ~used[0])
    if (
        not np.isin(problem.stages, (1, 2)).all()
        or (problem.jobs[problem.links] != problem.jobs[problem.linked_to]).any()
        or (used[0] & used[1]).any()
        or problem.pinned.any()
        or not problem.one_stay[is_test].all()
        or pairs.kind[is_test[pairs.operation]].any()
    ):
        return None
    return _Builder(problem, is_test, is_tester).view()


class _Builder:
    def __init__(self, problem: Problem, is_test: Bools, is_tester: Bools) -> None:
        self._problem, self._is_test = problem, is_test
        self._machines, self._testers = np.flatnonzero(~is_tester), np.flatnonzero(is_tester)
        firsts, tests = np.full((2, len(problem.job_ids)), -1)
        firsts[problem.jobs[~is_test]], tests[problem.jobs[is_test]] = (
            np.flatnonzero(~is_test),
            np.flatnonzero(is_test),
        )
        is_pinned = _of(problem.running & problem.unbroken, firsts) > 0
        is_free = (firsts >= 0) & ~is_pinned
        self._jobs = (~is_free).argsort(kind="stable")
        self._firsts, self._tests = firsts[self._jobs], tests[self._jobs]
        self._free = self._firsts[: np.count_nonzero(is_free)]
        self._pinned = [self._piece_of(job) for job in np.flatnonzero(is_pinned[self._jobs]).tolist()]

    def _piece_of(self, job: int) -> Piece:
        pairs = self._problem.pairs
        pair = pairs.first[self._firsts[job]]
        return Piece(0.0, pairs.time.item(pair), job, int(self._machines.searchsorted(pairs.machine[pair])))

    def view(self) -> TwoStage:
        problem, free = self._problem, self._free
        releases = np.maximum(_of(problem.releases, self._firsts), _of(problem.releases, self._tests))
        waits = _of(problem.waits, self._firsts)
        for piece in self._pinned:
            releases[piece.job] = piece.end + waits[piece.job]
        waits[len(free) :] = 0
        pairs, times = problem.pairs.of(free), np.full((len(free), len(self._machines)), np.inf)
        times[pairs.operation, self._machines.searchsorted(pairs.machine)] = pairs.time
        needs = self._needs()
        resources = self._scarce_resources(needs)
        number = {resource: index for index, resource in enumerate(resources)}
        numbered = {own: tuple(sorted(number[each] for each in own if each in number)) for own in set(needs)}
        busy = {piece.machine: [Window(0, piece.end)] for piece in self._pinned}
        splits_freely = self._splits_freely()
        return TwoStage(
            times=times,
            stage2_times=_of(problem.fastest, self._tests),
            releases=releases,
            waits=waits,
            unbroken=problem.unbroken[free],
            one_stay=problem.one_stay[free],
            needs=tuple(map(numbered.__getitem__, needs)),
            machines=tuple(
                problem.machines[each].less(busy.get(at, ()))
                for at, each in enumerate(self._machines.tolist())
            ),
            resources=tuple(resources.values()),
            testers=tuple(problem.machines[each] for each in self._testers.tolist()) or (Availability(1),),
            pinned=tuple(self._pinned),
            whole=problem,
            numbers=Numbers(
                self._jobs,
                self._firsts,
                self._tests,
                self._machines,
                self._testers,
                np.array(list(resources), np.intp),
            ),
            is_exact=splits_freely and self._has_the_papers_tests(),
            flows=splits_freely and not problem.one_stay[free].any() and problem.replan is None,
        )

    def _splits_freely(self) -> bool:
        """Whether a job that may be split can be cut anywhere for free, and holds one unit of each need."""
        problem, pairs = self._problem, self._problem.pairs
        return not (
            problem.step
            or problem.min_piece
            or len(problem.setups.same)
            or (problem.one_stay & ~problem.unbroken)[self._free].any()
            or any(units > 1 for needs in problem.kinds for _, units in needs)
            or (pairs.kind != pairs.kind[pairs.first[:-1]][pairs.operation]).any()
        )

    def _has_the_papers_tests(self) -> bool:
        """Any tester takes any job as soon as it comes, in the same time, and may pause."""
        problem, is_test = self._problem, self._is_test
        is_ever_away = any(problem.machines[each].starts for each in self._testers.tolist())
        slowest = -problem.pairs.least(-problem.pairs.time)
        differs = (problem.pairs.counts < len(self._testers)) | (slowest > problem.fastest)
        return not (
            problem.waits.any()
            or (differs | problem.running | (problem.unbroken & is_ever_away))[is_test].any()
        )

    def _needs(self) -> list[frozenset[int]]:
        """The resources of which each free job holds a unit or more, whatever its machine."""
        pairs = self._problem.pairs.of(self._free)
        sets = [frozenset(resource for resource, _ in needs) for needs in self._problem.kinds]
        kinds = pairs.kind[pairs.first[:-1]]
        needs = [sets[kind] for kind in kinds.tolist()]
        differing = pairs.kind != kinds[pairs.operation]
        for job, kind in zip(
            pairs.operation[differing].tolist(), pairs.kind[differing].tolist(), strict=True
        ):
            needs[job] &= sets[kind]
        return needs

    def _scarce_resources(self, needs: list[frozenset[int]]) -> dict[int, Availability]:
        """The most widely needed first."""
        problem, held, scarce = self._problem, defaultdict(list), {}
        for piece in self._pinned:
            for resource, units in problem.kinds[
                problem.pairs.kind[problem.pairs.first[self._firsts[piece.job]]]
            ]:
                held[resource].append(Window(0, piece.end, units))
        users = Counter(chain.from_iterable(needs))
        for resource in sorted(users, key=lambda each: (-users[each], each)):
            usable = min(users[resource], len(self._machines))
            own = problem.resources[resource].less(held[resource], usable)
            if own.units < usable or own.starts:
                scarce[resource] = own
        return scarce


def _of(values: Floats | Bools, operations: Ints) -> Floats:
    """0 where there is no operation."""
    return np.append(values, 0.0)[operations]
