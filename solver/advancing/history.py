"""What has been done of a plan by the time `now`, given the time that machines have lost."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from solver.model.layout import IN_TIME, Layout
from solver.model.line import Lost, Machine, OperationKey, Segment, Window
from solver.model.presence import Presences
from solver.model.schedule import Schedule


@dataclass
class Tooling:
    """The operation that a machine last ran or was set up for, and what is left of that set-up."""

    operation: OperationKey
    setup_left: float


class History:
    def __init__(self, plan: Schedule, now: float, lost: Sequence[Lost]) -> None:
        self.instance, self.now = plan.instance, now
        self.layout = Layout(plan.instance, plan.segments, plan.setups)
        self.tooling: dict[str, Tooling] = {}  # by machine, once it has begun any work or set-up
        self.ends: dict[OperationKey, float] = {}  # of the operations that the plan has completed
        self._undone: dict[Segment, float] = {}  # the time that is left of each segment that has begun
        stops = defaultdict(list)
        for entry in lost:
            stops[entry.machine].append(Window(entry.start, entry.end))
        # As downtime, spans that overlap are joined, and round outward to the step.
        presences, self._stopped = Presences(plan.instance, now), [Machine(*pair) for pair in stops.items()]
        self._stops = {machine.id: presences.of(machine).shortages for machine in self._stopped}
        self._setups = {name: deque(own) for name, own in self.layout.setups_on.items()}
        # By machine, the family of its last set-up if that is unfinished.
        self._unfinished_setup: dict[str, str | None] = {}
        # The jobs with an operation that has ended in the plan, but not on the floor.
        self._behind: set[str] = set()
        self._replay()

    def has_passed(self, piece: Segment) -> bool:
        return piece.end <= self.now + self.layout.margin

    def has_begun(self, segment: Segment) -> bool:
        return segment in self._undone

    def undone(self, segment: Segment) -> float:
        return self._undone.get(segment, segment.end - segment.start)

    def is_stopped(self, machine: str) -> bool:
        """Whether it has been doing nothing up to now."""
        starts, ends = self._stops.get(machine, ((), ()))
        return any(
            start <= self.now <= end + self.layout.margin for start, end in zip(starts, ends, strict=True)
        )

    def family(self, operation: OperationKey) -> str:
        return self.instance.operation(*operation).family or operation[0]

    def _replay(self) -> None:
        """Goes through the segments in order of start, so that what one waits for is settled before it."""
        work = (segment for own in self.layout.work_on.values() for segment in own)
        started, held_up = set[str](), set[str]()
        for segment in sorted(work, key=IN_TIME):
            key, is_set_up = segment[:2], self._set_up(segment)
            if segment.job not in started and self._behind and self._waits_for_a_job_behind(segment.job):
                self._behind.add(segment.job)
            started.add(segment.job)
            undone = self._left_of(segment) if is_set_up and segment.job not in self._behind else None
            if undone is not None:
                self._undone[segment], self.tooling[segment.machine] = undone, Tooling(key, 0.0)
            if undone != 0:
                held_up.add(segment.job)
            if segment is self.layout.of_operation[key][-1]:
                if segment.job not in held_up:
                    self.ends[key] = segment.end
                elif self._stops:
                    self._behind.add(segment.job)

    def _waits_for_a_job_behind(self, name: str) -> bool:
        """Also indirectly, through jobs of `after` that have no work of their own."""
        jobs, awaited, seen = self.instance.job_by_id, [name], set[str]()
        while awaited:
            others = set(jobs[awaited.pop()].after) - seen
            if not others.isdisjoint(self._behind):
                return True
            seen |= others
            awaited += (
                each for each in others if min(map(attrgetter("done"), self.instance.routings[each])) == 1
            )
        return False

    def _set_up(self, segment: Segment) -> bool:
        """Replays the segment's set-up, and returns whether its machine is then ready for it."""
        key, waiting, own = segment[:2], self._setups.get(segment.machine), []
        while waiting and waiting[0].start < segment.start:
            own.append(waiting.popleft())
        unfinished = self._unfinished_setup.get(segment.machine)
        if unfinished and (not own or unfinished == self.family(key)):
            return False  # it counted on a set-up that was not finished
        if not own:
            return True
        lefts = [self._left_of(piece) for piece in own]
        left = sum(p.end - p.start if rest is None else rest for p, rest in zip(own, lefts, strict=True))
        if any(rest is not None for rest in lefts):
            self.tooling[segment.machine] = Tooling(key, left)
        self._unfinished_setup[segment.machine] = self.family(key) if left else None
        return not left

    def _left_of(self, piece: Segment) -> float | None:
        """The time that it still needs, or None if its machine has done none of it."""
        length, margin = piece.end - piece.start, self.layout.margin
        left = 0.0 if self.has_passed(piece) else piece.end - max(piece.start, self.now)
        if stops := self._stops.get(piece.machine):
            lost = (stops[1].clip(max=min(piece.end, self.now)) - stops[0].clip(piece.start)).clip(0).sum()
            left += float(lost) * (lost > margin)
        return None if left and left >= length - margin else left
