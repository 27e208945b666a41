"""A plan's pieces by machine and by operation, and which of its gaps are only pauses."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from operator import itemgetter

from solver.model.instance import Instance
from solver.model.limits import tolerance
from solver.model.line import OperationKey, Segment
from solver.model.presence import Presences

IN_TIME = itemgetter(3, 4)


class Layout:
    """Every piece must be of a known job and machine. All lists are in order of time."""

    def __init__(self, instance: Instance, segments: Sequence[Segment], setups: Sequence[Segment]) -> None:
        self.instance = instance
        makespan = max(map(itemgetter(4), segments), default=0.0)
        self.margin = tolerance(makespan)
        self.presences = Presences(instance, max([makespan, *map(itemgetter(4), setups)]))
        self.work_on: dict[str, list[Segment]] = defaultdict(list)
        self.setups_on: dict[str, list[Segment]] = defaultdict(list)
        self.of_operation: dict[OperationKey, list[Segment]] = defaultdict(list)
        for segment in sorted(segments, key=IN_TIME):
            self.work_on[segment.machine].append(segment)
            self.of_operation[segment[:2]].append(segment)
        for setup in sorted(setups, key=IN_TIME):
            self.setups_on[setup.machine].append(setup)

    @cached_property
    def all_on(self) -> dict[str, list[Segment]]:
        """Work and set-ups together, for each machine that has any."""
        both = {name: self.work_on.get(name, []) + own for name, own in self.setups_on.items()}
        return self.work_on | {name: sorted(own, key=IN_TIME) for name, own in both.items()}

    def is_pause(self, machine: str, resources: Sequence[str], start: float, end: float) -> bool:
        return self.presences.is_pause(machine, resources, start + self.margin, end - self.margin)

    def waits_in_place(self, since: float, segment: Segment) -> bool:
        """Whether the segment's operation could not have worked on that machine from `since` to its start."""
        needs = self.instance.operation(segment.job, segment.stage).units_on(segment.machine)
        return self.is_pause(segment.machine, list(needs), since, segment.start)

    def stays(self, own: Sequence[Segment]) -> list[list[Segment]]:
        """The segments of one operation, grouped into stays: runs with only pauses between them."""
        stays = [[segment] for segment in own[:1]]
        for earlier, segment in pairwise(own):
            if self._is_next(earlier, segment) and self.waits_in_place(earlier.end, segment):
                stays[-1].append(segment)
            else:
                stays.append([segment])
        return stays

    def _is_next(self, earlier: Segment, later: Segment) -> bool:
        if earlier.machine != later.machine:
            return False
        pieces, start = self.all_on[later.machine], itemgetter(3)
        return bisect_right(pieces, earlier.start, key=start) >= bisect_left(pieces, later.start, key=start)
