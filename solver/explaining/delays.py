"""Counts each moment from 0 to a job's end under the first reason that applies.

The first part of a gap before a segment may be the job's release, `after` or `wait`. For the rest it queues
for that segment's machine. The machine's time is cut into cells in which no obstacle changes, so that all
jobs' queueing there can be measured at once.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from math import inf
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from solver.explaining.obstacles import Needs, Obstacle, Obstacles, Reason
from solver.model.limits import slack
from solver.model.line import Job, Segment
from solver.model.numeric import Bools, Floats, Ints
from solver.model.schedule import Schedule, rounded

Spent = list[tuple[Reason, float]]

_RELEASE, _WAIT, _HELD = Reason("release"), Reason("wait"), Reason("held")
_ABSENCES = ("down", "closed")
_START = itemgetter(3)
_NOISE = 1e-11  # of a job's end: published times have twelve digits


class _Queue(NamedTuple):
    """A kind of waiting for a machine: the resources needed, and whether the job's set-up is running."""

    needs: Needs
    is_setup: bool


def time_spent(schedule: Schedule, jobs: Collection[str]) -> dict[str, Spent]:
    """For each of these jobs of a valid plan: the reasons with their times, the longest first."""
    ledger = _Ledger(schedule)
    own: dict[str, list[Segment]] = {name: [] for name in jobs}
    for segment in sorted(schedule.segments, key=_START):
        if segment.job in own:
            own[segment.job].append(segment)
    for number, (name, segments) in enumerate(own.items()):
        ledger.follow(number, schedule.instance.job_by_id[name], segments)
    return dict(zip(own, ledger.totals(len(own)), strict=True))


def with_awaited(schedule: Schedule, jobs: list[str], depth: int) -> list[str]:
    """Those jobs, and so many steps back along `after`, each time the job that ends last."""
    by_id, ends = schedule.instance.job_by_id, {summary.id: summary.end for summary in schedule.jobs}
    found = latest = jobs
    for _ in range(depth):
        latest = [max(after, key=ends.__getitem__) for name in latest if (after := by_id[name].after)]
        found = found + latest
    return found


class _Ledger:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._instance = schedule, schedule.instance
        self._ends = {summary.id: summary.end for summary in schedule.jobs}
        self._work = {machine.id: Reason("work", machine.id) for machine in self._instance.all_machines}
        self._pieces: dict[str, list[Segment]] = defaultdict(list)
        for piece in chain(schedule.segments, schedule.setups):
            self._pieces[piece.machine].append(piece)
        self._setups = _setup_spans(schedule)
        # Flat lists: of a job's number and a time, and of a job's number and a wait's start and end.
        self._settled: dict[Reason, list[float]] = defaultdict(list)
        self._waits: dict[str, dict[_Queue, list[float]]] = defaultdict(lambda: defaultdict(list))

    def follow(self, number: int, job: Job, segments: Sequence[Segment]) -> None:
        instance, settled = self._instance, self._settled
        first = segments[0].start if segments else self._ends[job.id]
        if (now := min(instance.round_up(job.release), first)) > 0:
            settled[_RELEASE] += number, now
        if job.after:
            awaited = max(job.after, key=self._ends.__getitem__)
            ready = max(now, min(self._ends[awaited], first))
            settled[Reason("after", awaited)] += number, ready - now
            now = ready
        routing, last_stage, wait = instance.routings[job.id], 0, 0.0
        for segment in segments:
            _, stage, machine, start, end = segment
            if wait and stage != last_stage:
                ready = min(now + instance.round_up(wait), start)
                settled[_WAIT] += number, ready - now
                now = ready
            operation = routing[stage - 1]
            if start > now:
                units = operation.units_on(machine) if operation.resources or operation.demands else {}
                self._queue(number, now, segment, units)
            settled[self._work[machine]] += number, end - start
            now, last_stage, wait = end, stage, operation.wait

    def _queue(self, number: int, since: float, segment: Segment, units: dict[str, int]) -> None:
        """Until its set-up is over, the job needs that set-up's resources too."""
        waits = self._waits[segment.machine]
        if self._setups and (setup := self._setups.get(segment)) and setup[1] > since:
            both = tuple((dict.fromkeys(self._instance.setup_resources(segment.machine), 1) | units).items())
            begins, ends = max(since, setup[0]), min(setup[1], segment.start)
            waits[_Queue(both, False)] += number, since, begins
            waits[_Queue(both, True)] += number, begins, ends
            since = ends
        if segment.start > since:
            waits[_Queue(tuple(units.items()), False)] += number, since, segment.start

    def totals(self, count: int) -> list[Spent]:
        """By the jobs' numbers."""
        numbers: dict[Reason, int] = {}
        entries = [
            (numbers.setdefault(why, len(numbers)), jobs, times) for why, jobs, times in self._entries()
        ]
        if not entries:
            return [[] for _ in range(count)]
        keys = np.concatenate([jobs * len(numbers) + reason for reason, jobs, _ in entries])
        keys, places = np.unique(keys, return_inverse=True)
        times = np.bincount(places, np.concatenate([times for _, _, times in entries]))
        jobs, reasons = np.divmod(keys, len(numbers))
        real = np.flatnonzero(times > slack(0.0) + _NOISE * np.bincount(jobs, times)[jobs])
        order = real[np.lexsort((-times[real], jobs[real]))]
        named = map(list(numbers).__getitem__, reasons[order].tolist())
        spent = list(zip(named, rounded(times[order].astype(float)).tolist(), strict=True))
        firsts = jobs[order].searchsorted(np.arange(count + 1)).tolist()
        return [spent[firsts[job] : firsts[job + 1]] for job in range(count)]

    def _entries(self) -> Iterator[tuple[Reason, Ints, Floats]]:
        for reason, rows in self._settled.items():
            yield reason, np.array(rows[::2], dtype=np.intp), np.array(rows[1::2], dtype=float)
        obstacles = Obstacles(self._schedule)
        for machine, queues in self._waits.items():
            starts, ends = np.array([piece[3:] for piece in self._pieces[machine]], dtype=float).T
            needs = {need: obstacles.of_need(*need) for queue in queues for need in queue.needs}
            cells = _Cells(machine, obstacles.of_machine(machine, starts, ends), needs, float(ends.max()))
            for queue, rows in queues.items():
                jobs, since, until = np.array(rows, dtype=float).reshape(-1, 3).T
                for reason, times in cells.shares(queue, since, until):
                    yield reason, jobs.astype(np.intp), times


class _Cells:
    """The time of one machine, cut wherever an obstacle to any of its work arises or ends."""

    def __init__(
        self, machine: str, own: list[Obstacle], needs: dict[tuple[str, int], list[Obstacle]], end: float
    ) -> None:
        edges = np.concatenate([[0, end], *(each.edges for each in chain(own, *needs.values()))])
        self._machine, self._edges = machine, np.unique(edges.clip(0, end))
        self._lengths = np.diff(self._edges)
        self._own = self._marked(own)
        self._needs = {need: self._marked(obstacles) for need, obstacles in needs.items()}

    def _marked(self, obstacles: list[Obstacle]) -> list[tuple[Reason, Floats]]:
        return [(each.reason, each.since(self._edges[:-1])) for each in obstacles]

    def shares(self, queue: _Queue, since: Floats, until: Floats) -> Iterator[tuple[Reason, Floats]]:
        """How much of each wait goes to each reason."""
        ends = np.append(since, until)
        cells = (self._edges.searchsorted(ends, "right") - 1).clip(0, len(self._lengths) - 1)
        span = slice(cells.min(), cells.max() + 1)
        into, cells, lengths = ends - self._edges[cells], cells - span.start, self._lengths[span]
        for reason, applies in self._reasons(queue, span):
            if applies.any():
                whole = lengths * applies
                reached = (whole.cumsum() - whole)[cells] + into * applies[cells]
                yield reason, reached[len(since) :] - reached[: len(since)]

    def _reasons(self, queue: _Queue, span: slice) -> Iterator[tuple[Reason, Bools]]:
        """Each reason with the cells that count under it. No cell counts twice."""
        marked = list(chain(self._own, *map(self._needs.__getitem__, queue.needs)))
        left = np.ones(span.stop - span.start, dtype=bool)
        if absences := [(reason, since[span]) for reason, since in marked if reason.kind in _ABSENCES]:
            first = np.minimum.reduce([since for _, since in absences])
            for reason, since in sorted(absences, key=lambda entry: entry[0].kind != "down"):
                yield reason, (applies := left & (since == first) & (since < inf))
                left = left & ~applies
        for reason, since in () if queue.is_setup else marked:
            if reason.kind not in _ABSENCES:
                yield reason, (applies := left & (since[span] < inf))
                left = left & ~applies
        yield Reason("setup", self._machine) if queue.is_setup else _HELD, left


def _setup_spans(schedule: Schedule) -> dict[Segment, tuple[float, float]]:
    """For each segment that follows a set-up: from that set-up's first piece to its last."""
    spans: dict[Segment, tuple[float, float]] = {}
    under_way: dict[str, tuple[float, float]] = {}
    pieces = [(setup, True) for setup in schedule.setups]
    pieces += [(segment, False) for segment in schedule.segments if schedule.setups]
    for piece, is_setup in sorted(pieces, key=lambda entry: entry[0].start):
        span = under_way.pop(piece.machine, None)
        if is_setup:
            under_way[piece.machine] = span[0] if span else piece.start, piece.end
        elif span:
            spans[piece] = span
    return spans
