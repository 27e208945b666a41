"""Places stage-1 work one task after another, each as early as those before it allow.

Every plan gets its final times here, so no rounding error of an LP can make it invalid.
"""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.model.limits import SHORTEST_SEGMENT, slack
from solver.problem.arrays import Piece, Problem
from solver.problem.uptime import Span


class Task(NamedTuple):
    job: int
    machine: int
    duration: float


class Timeline:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.pieces: list[Piece] = []
        self.ready: list[float] = problem.releases.tolist()
        self.machine_free = [0.0] * len(problem.machines)
        self.unit_free = [[0.0] * units for units in problem.capacities]  # each list ascends
        self._unbroken: list[bool] = problem.unbroken.tolist()
        self._has_downtime = len(problem.downtime_edges) > 0

    def earliest(self, job: int, machine: int) -> float:
        """When the job, the machine and a unit of each resource are free, downtime aside."""
        time = max(self.ready[job], self.machine_free[machine])
        for resource in self.problem.needs[job]:
            if self.unit_free[resource][0] > time:
                time = self.unit_free[resource][0]
        return time

    def fit(self, job: int, machine: int, duration: float, time: float) -> list[Span]:
        """Where the task goes from `time` on: around downtime, or past it if the job must not be broken."""
        if not self._has_downtime:
            return [(time, time + duration)]
        spans: list[Span] = []
        while True:
            start, stop = self._open_stretch(job, machine, time, duration)
            if start + duration <= stop + slack(start):
                return [*spans, (start, start + max(duration, SHORTEST_SEGMENT))]
            if not self._unbroken[job]:
                spans.append((start, stop))
                duration -= stop - start
            time = stop

    def occupy(self, job: int, machine: int, start: float, end: float) -> None:
        self.ready[job] = self.machine_free[machine] = end
        for resource in self.problem.needs[job]:
            units = self.unit_free[resource]
            # The unit that came free last, so that the others stay open to tasks that start earlier.
            del units[bisect_right(units, start) - 1]
            insort(units, end)

    def book(self, job: int, machine: int, spans: Sequence[Span]) -> None:
        self.occupy(job, machine, spans[0][0], spans[-1][1])
        for start, end in spans:
            self.pieces.append(Piece(start, end, job, machine))

    def add(self, task: Task, not_before: float = 0.0) -> None:
        """Books the task as early as those before it allow."""
        job, machine, duration = task
        self.book(
            job, machine, self.fit(job, machine, duration, max(not_before, self.earliest(job, machine)))
        )

    def _open_stretch(self, job: int, machine: int, time: float, duration: float) -> Span:
        while True:
            start, stop = self.problem.machines[machine].uptime_from(time)
            time = start
            for resource in self.problem.needs[job]:
                calendar, units = self.problem.resources[resource], self.unit_free[resource]
                for window in range(bisect_right(calendar.ends, time), len(calendar.ends)):
                    opens, closes, left = (
                        calendar.starts[window],
                        calendar.ends[window],
                        calendar.left[window],
                    )
                    if opens >= min(stop, time + duration):
                        break
                    # Earlier tasks hold all that is left until the `left`-th last of them ends.
                    until = min(closes, units[-left]) if left else closes
                    if until <= max(opens + slack(opens), time):
                        continue
                    if opens - time < SHORTEST_SEGMENT:
                        time = until
                    else:
                        stop = opens
                    break
            if time == start:
                return start, stop


def place(problem: Problem, tasks: Iterable[Task]) -> list[Piece]:
    """Tasks given in the order of their starts in a valid plan start no later than they did there."""
    timeline = Timeline(problem)
    for task in tasks:
        timeline.add(task)
    return joined(timeline.pieces)


def joined(pieces: Iterable[Piece]) -> list[Piece]:
    """The pieces by start, with those of one job that touch on one machine made one."""
    whole: list[Piece] = []
    last_on: dict[int, int] = {}
    last_of: dict[int, int] = {}
    for piece in sorted(pieces):
        start, end, job, machine = piece
        # Nothing may lie between the two, on the machine or of the job, however short.
        at = last_on.get(machine, -1)
        if at == last_of.get(job) and start - whole[at].end <= slack(whole[at].end):
            whole[at] = Piece(whole[at].start, end, job, machine)
        else:
            last_on[machine] = last_of[job] = len(whole)
            whole.append(piece)
    return whole


def settle(problem: Problem, draft: Iterable[Piece]) -> list[Piece]:
    """Makes a nearly valid draft exact: no crumbs, each job's work complete, nothing overlapping."""
    pieces = joined(draft)
    tasks: list[Task | None] = [None] * len(pieces)
    positions = defaultdict(list)
    for position, piece in enumerate(pieces):
        positions[piece.job].append(position)
    crumb = max(SHORTEST_SEGMENT, 1e-11 * pieces[-1].end) if pieces else 0.0
    for job, own in positions.items():
        if len(own) == 1:
            machine = pieces[own[0]].machine
            tasks[own[0]] = Task(job, machine, problem.times.item(job, machine))
            continue
        wholes = {at: problem.times.item(job, pieces[at].machine) for at in own}
        shares = {at: (pieces[at].end - pieces[at].start) / wholes[at] for at in own}
        largest = max(own, key=shares.__getitem__)
        kept = [at for at in own if at == largest or shares[at] * wholes[largest] >= crumb]
        # The fastest machine makes up the difference, which a slow one would magnify.
        main = min(kept, key=lambda at: (wholes[at], -shares[at]))
        shares[main] = 1.0 - sum(shares[at] for at in kept if at != main)
        for at in kept:
            tasks[at] = Task(job, pieces[at].machine, max(shares[at] * wholes[at], SHORTEST_SEGMENT))
    return place(problem, filter(None, tasks))
