"""Moves each set-up as near to its work as it can go. Nothing else moves."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from solver.model.limits import SHORTEST_SEGMENT, slack
from solver.model.numeric import Floats, Ints
from solver.problem.availability import Availability, Span
from solver.problem.plan import PIECE, Plan, by_start

_MOST_PASSES = 8  # one set-up that moves can free the setter for another


class _Use:
    """The units of a resource that are held: `_units[k]` from `_edges[k]` on."""

    def __init__(self, starts: Floats, ends: Floats, units: Floats) -> None:
        edges, at = np.unique(np.concatenate([[-inf], starts, ends]), return_inverse=True)
        self._edges: list[float] = edges.tolist()
        self._units: list[float] = np.bincount(at, np.concatenate([[0], units, -units])).cumsum().tolist()

    def at(self, time: float) -> tuple[float, float]:
        """The units, and since when."""
        step = bisect_right(self._edges, time) - 1
        return self._units[step], self._edges[step]

    def add(self, spans: Sequence[Span], units: int) -> None:
        for start, end in spans:
            for step in range(self._step_from(start), self._step_from(end)):
                self._units[step] += units

    def _step_from(self, time: float) -> int:
        step = bisect_right(self._edges, time)
        if self._edges[step - 1] == time:
            return step - 1
        self._edges.insert(step, time)
        self._units.insert(step, self._units[step - 1])
        return step


def with_late_setups(plan: Plan) -> Plan:
    """Of a valid plan."""
    if not len(plan.setups):
        return plan
    work, setups = plan.work, plan.setups
    prepared = _prepared(plan)
    ends = np.zeros(len(work))
    np.maximum.at(ends, prepared, setups["end"])
    # A set-up that touches its work may still have stood idle while a setter was free.
    is_paused = np.bincount(prepared, minlength=len(work)) > 1
    is_early = (ends + slack(ends) < work["start"]) | (
        is_paused & (plan.problem.setups.kind[work["machine"]] > 0)
    )
    is_loose = is_early[prepared]
    if not is_loose.any():
        return plan
    spans: dict[int, list[Span]] = {}
    for piece, (start, end, *_) in zip(prepared[is_loose].tolist(), setups[is_loose].tolist(), strict=True):
        spans.setdefault(piece, []).append((start, end))
    floor, pending = _Floor(plan), sorted(spans, reverse=True)
    for _ in range(_MOST_PASSES):
        before = [spans[piece] for piece in pending]
        for piece in pending:
            spans[piece] = floor.move(spans[piece], work["machine"].item(piece), work["start"].item(piece))
        if before == [spans[piece] for piece in pending]:
            break
        pending = [piece for piece in pending if plan.problem.setups.kind[work["machine"][piece]]]
    moved = [(*span, *work[piece].item()[2:]) for piece, own in spans.items() for span in own]
    return replace(plan, setups=by_start(np.concatenate([setups[~is_loose], np.array(moved, PIECE)])))


def _prepared(plan: Plan) -> Ints:
    """For each piece of a set-up, the next piece of work on its machine."""
    pieces, count = np.concatenate([plan.work, plan.setups]), len(plan.work)
    order = np.lexsort((pieces["start"], pieces["machine"]))
    works = np.flatnonzero(order < count)
    prepared: Ints = order[works[works.searchsorted(order.argsort()[count:])]]
    return prepared


class _Floor:
    def __init__(self, plan: Plan) -> None:
        self._problem = problem = plan.problem
        pieces = np.concatenate([plan.work, plan.setups])
        kinds = np.append(
            problem.pairs.kind[problem.pairs.find(plan.work["operation"], plan.work["machine"])],
            problem.setups.kind[plan.setups["machine"]],
        )
        self._uses: dict[int, _Use] = {}
        for resource in {each for kind in problem.setups.kind.tolist() for each, _ in problem.kinds[kind]}:
            units = problem.units_of(resource)[kinds]
            self._uses[resource] = _Use(
                pieces["start"][units > 0], pieces["end"][units > 0], units[units > 0]
            )

    def move(self, spans: list[Span], machine: int, until: float) -> list[Span]:
        """The latest place for a set-up that has these spans."""
        resources = [each for each, _ in self._problem.kinds[self._problem.setups.kind[machine]]]
        for resource in resources:
            self._uses[resource].add(spans, -1)
        latest = self._latest(spans, machine, resources, until)
        if latest and latest[0][0] > spans[0][0] + slack(until):
            spans = latest
        for resource in resources:
            self._uses[resource].add(spans, 1)
        return spans

    def _latest(self, old: list[Span], machine: int, resources: list[int], time: float) -> list[Span]:
        """Going back from `time`, it works whenever it can, and begins again where it may not pause."""
        spans: list[Span] = []
        left = duration = sum(end - start for start, end in old)
        while time > old[0][0]:
            can_work, may_pause, since = self._outlook(machine, resources, time - slack(time))
            if can_work:
                is_last = time - left >= since - slack(time)
                start = max(time - left, since)
                left -= time - start
                spans.append((start, spans.pop()[1] if spans and spans[-1][0] == time else time))
                if is_last:
                    return spans[::-1] if all(end - start >= SHORTEST_SEGMENT for start, end in spans) else []
            elif not may_pause:
                spans, left = [], duration
            time = since
        return []

    def _outlook(self, machine: int, resources: list[int], time: float) -> tuple[bool, bool, float]:
        """Whether a set-up can go on at `time`, whether it may pause, and since when both hold at least."""
        is_up, since = _present(self._problem.machines[machine], time)
        if not is_up:
            return False, True, since
        can_work, may_pause = True, False
        for resource in resources:
            own = self._problem.resources[resource]
            (there, there_since), (held, held_since) = _present(own, time), self._uses[resource].at(time)
            can_work, may_pause = can_work and held < there, may_pause or there < own.units
            since = max(since, there_since, held_since)
        return can_work, may_pause, since


def _present(owner: Availability, time: float) -> tuple[int, float]:
    """The units, and since when."""
    window = bisect_right(owner.starts, time) - 1
    if window >= 0 and time < owner.ends[window]:
        return owner.left[window], owner.starts[window]
    return owner.units, owner.ends[window] if window >= 0 else -inf
