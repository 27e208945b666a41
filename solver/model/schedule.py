"""A schedule and the figures that follow from it."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from math import floor, fsum, log10
from operator import itemgetter
from typing import Literal, NamedTuple

import numpy as np

from solver.model.instance import Instance
from solver.model.layout import Layout
from solver.model.limits import tolerance
from solver.model.line import OperationKey, Segment
from solver.model.numeric import Floats
from solver.model.previous import Changes, count_changes


class JobSummary(NamedTuple):
    """`stage1_end` is about its first operation. Work that a job skips ends when it could have started."""

    id: str
    stage1_end: float
    end: float
    interruptions: int


class Utilization(NamedTuple):
    """`busy` includes set-ups. `share` is `busy` over the makespan, for a resource also over its capacity."""

    id: str
    kind: Literal["machine", "stage2_machine", "resource"]
    busy: float
    share: float


def rounded(times: Floats) -> Floats:
    """Twelve significant digits and at most nine decimals, so that 57 is never 57.00000000000001."""
    scale = 10.0 ** np.clip(11 - np.floor(np.log10(np.maximum(times, 1))), 0, 9)
    result: Floats = np.round(times * scale) / scale
    return result


def tidy(time: float) -> float:
    """`rounded` for one time, without numpy's overhead."""
    scale = 10.0 ** min(9, max(0, 11 - floor(log10(max(time, 1)))))
    return round(time * scale) / scale


@dataclass(frozen=True)
class Schedule:
    """Each of `setups` names the operation that it prepares for."""

    instance: Instance = field(repr=False, compare=False)
    segments: tuple[Segment, ...]
    setups: tuple[Segment, ...] = ()

    @cached_property
    def makespan(self) -> float:
        return max((segment.end for segment in self.segments), default=0.0)

    @cached_property
    def stage1_makespan(self) -> float:
        return max((segment.end for segment in self.segments if segment.stage == 1), default=0.0)

    @cached_property
    def interruptions(self) -> int:
        return len(self._counted) - len(set(self._counted))

    @cached_property
    def _counted(self) -> list[OperationKey]:
        """The operation of each segment that counts for the interruptions."""
        uncounted = self.instance.uncounted_machines
        return [segment[:2] for segment in self.segments if segment.machine not in uncounted]

    @cached_property
    def pauses(self) -> int:
        """How many of the interruptions only wait, in place, for the machine or a resource to come back."""
        if not self.interruptions:
            return 0
        layout = Layout(self.instance, self.segments, self.setups)
        uncounted = self.instance.uncounted_machines
        stays = (stay for own in layout.of_operation.values() if len(own) > 1 for stay in layout.stays(own))
        return sum(len(stay) - 1 for stay in stays if stay[0].machine not in uncounted)

    @cached_property
    def setup_time(self) -> float:
        return tidy(sum(setup.end - setup.start for setup in self.setups))

    @cached_property
    def late_by(self) -> dict[str, float]:
        """By id, for each job that has a due date."""
        return {
            job.id: tidy(max(0.0, summary.end - job.due))
            for job, summary in zip(self.instance.jobs, self.jobs, strict=True)
            if job.due is not None
        }

    @cached_property
    def total_tardiness(self) -> float:
        jobs = self.instance.job_by_id
        return tidy(fsum(jobs[name].weight * late for name, late in self.late_by.items()))

    @cached_property
    def late_jobs(self) -> int:
        margin = tolerance(self.makespan)
        return sum(late > margin for late in self.late_by.values())

    @cached_property
    def missed_pins(self) -> dict[OperationKey, float]:
        """By how much each operation starts after its pin, if it does. A pin rounds up to the time step."""
        instance, margin = self.instance, tolerance(self.makespan)
        pins = {
            (job, stage): instance.round_up(each.pin.start or 0)
            for job, routing in instance.routings.items()
            for stage, each in enumerate(routing, 1)
            if each.pin and each.is_pinned_in_time
        }
        pinned = (segment for segment in (self.segments if pins else ()) if segment[:2] in pins)
        starts = {segment[:2]: segment.start for segment in sorted(pinned, key=itemgetter(3), reverse=True)}
        return {key: tidy(late) for key in pins if (late := starts.get(key, 0) - pins[key]) > margin}

    @cached_property
    def changes(self) -> Changes | None:
        """Against the instance's previous plan, if it has one."""
        remains = self.instance.remains
        return count_changes(self.instance, remains, self.segments) if remains else None

    @cached_property
    def jobs(self) -> tuple[JobSummary, ...]:
        """In the instance's order."""
        by_end = sorted(self.segments, key=itemgetter(4))
        firsts = {job: end for job, stage, _, _, end in by_end if stage == 1}
        ends = {job: end for job, _, _, _, end in by_end}
        breaks = Counter(map(itemgetter(0), self._counted))
        breaks.subtract(map(itemgetter(0), set(self._counted)))
        for job in self.instance.jobs_in_turn:
            if job.id not in firsts:
                release = round(self.instance.round_up(job.release), 9)
                firsts[job.id] = max([release, *map(ends.__getitem__, job.after)])
                ends.setdefault(job.id, firsts[job.id])
        return tuple(
            JobSummary(job.id, firsts[job.id], ends[job.id], breaks[job.id]) for job in self.instance.jobs
        )

    @cached_property
    def utilization(self) -> tuple[Utilization, ...]:
        """`machines`, `stage2_machines`, then resources."""
        routings = self.instance.routings
        worked: dict[str, float] = defaultdict(float)
        held: dict[str, float] = defaultdict(float)
        for job, stage, machine, start, end in self.segments:
            worked[machine] += end - start
            for resource, units in routings[job][stage - 1].units_on(machine).items():
                held[resource] += units * (end - start)
        for _, _, machine, start, end in self.setups:
            worked[machine] += end - start
            for resource in self.instance.setup_resources(machine):
                held[resource] += end - start

        def figures(busy: float, units: int = 1) -> tuple[float, float]:
            whole = self.makespan * min(units, 10**280)
            return tidy(busy), tidy(busy / whole) if whole else 0.0

        return (
            *(Utilization(m.id, "machine", *figures(worked[m.id])) for m in self.instance.machines),
            *(
                Utilization(m.id, "stage2_machine", *figures(worked[m.id]))
                for m in self.instance.stage2_machines
            ),
            *(
                Utilization(r.id, "resource", *figures(held[r.id], r.capacity))
                for r in self.instance.resources
            ),
        )
