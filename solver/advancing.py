"""The state of the floor at a later time, if all has gone to plan."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from solver.check.pieces import length
from solver.check.violations import find_violations
from solver.model.errors import Fault, InvalidInputError
from solver.model.instance import Instance
from solver.model.layout import Layout
from solver.model.limits import MAX_TIME
from solver.model.line import Job, Machine, Previous, Segment, Window
from solver.model.shifts import SECONDS


def advance(
    instance: Instance, segments: Iterable[Segment], elapsed: float, *, setups: Iterable[Segment] = ()
) -> Instance:
    """What is left to do `elapsed` into a valid plan, with that moment as time 0 and the plan as `previous`.

    `elapsed` rounds up to the time step. A set-up that is half done starts again.
    """
    work, prepared = tuple(segments), tuple(setups)
    if not 0 <= elapsed <= MAX_TIME:
        message = f"The plan is to advance by {elapsed:.10g}; use a time from its start up to {MAX_TIME:g}."
        raise InvalidInputError([Fault(("elapsed",), message)])
    if violations := find_violations(instance, work, prepared):
        raise InvalidInputError(
            [Fault(("segments",), f"Only a valid plan can be advanced. {v.message}") for v in violations]
        )
    floor = _Floor(Layout(instance, work, prepared), round(instance.round_up(elapsed), 9))
    return replace(
        instance,
        start=floor.instant(),
        machines=[floor.machine(machine) for machine in instance.machines],
        stage2_machines=[floor.machine(machine) for machine in instance.stage2_machines],
        resources=[replace(each, downtime=floor.windows(each.downtime)) for each in instance.resources],
        jobs=[left for job in instance.jobs if (left := floor.job(job))],
        previous=replace(
            instance.previous or Previous(()),
            segments=tuple(piece for piece in work if not floor.has_ended(piece)),
            setups=tuple(piece for piece in prepared if not floor.has_ended(piece)),
            elapsed=floor.now,
        ),
    )


class _Floor:
    """A plan at the time `now`."""

    def __init__(self, layout: Layout, now: float) -> None:
        self._layout, self._instance, self.now = layout, layout.instance, now

    def has_ended(self, piece: Segment) -> bool:
        return piece.end <= self.now + self._layout.margin

    def _has_begun(self, piece: Segment) -> bool:
        return piece.start < self.now - self._layout.margin or self.has_ended(piece)

    def _from_now(self, time: float) -> float:
        return round(time - self.now, 9)

    def instant(self) -> datetime | None:
        if (start := self._instance.start) is None:
            return None
        try:
            elapsed = timedelta(seconds=self.now * SECONDS[self._instance.time_unit])
            return (start.astimezone(UTC) + elapsed).astimezone(start.tzinfo)
        except OverflowError:
            message = f"Time {self.now:.10g} lies outside the years 1 to 9999; advance the plan by less."
            raise InvalidInputError([Fault(("elapsed",), message)]) from None

    def windows(self, downtime: Sequence[Window]) -> tuple[Window, ...]:
        moved = (Window(max(0.0, self._from_now(w.start)), self._from_now(w.end), w.units) for w in downtime)
        return tuple(window for window in moved if window.end > 0)

    def machine(self, machine: Machine) -> Machine:
        family, setups = machine.family, self._layout.setups_on.get(machine.id, ())
        for segment in self._layout.work_on.get(machine.id, ()):
            job = self._instance.job_by_id[segment.job]
            if self._has_begun(segment):
                family = job.setup_family if machine.id in self._instance.rule_by_machine else job.family
                continue
            # The next job: its set-up counts once all of it is done.
            before = [setup for setup in setups if setup.start < segment.start]
            if before and before[-1].job == job.id and self.has_ended(before[-1]):
                family = job.setup_family
            break
        return replace(machine, family=family, downtime=self.windows(machine.downtime))

    def job(self, job: Job) -> Job | None:
        """None once it has left the line."""
        first, second = (self._layout.of_operation.get((job.id, stage), []) for stage in (1, 2))
        own = first + second
        if self.has_ended(own[-1]) if own else job.release <= self.now:
            return None
        due = None if job.due is None else max(-MAX_TIME, self._from_now(job.due))
        job = replace(job, due=due, release=max(0.0, self._from_now(job.release)))
        if second and self._has_begun(second[0]):
            return self._in_test(job, second)
        if first and self.has_ended(first[-1]):
            ready = max(0.0, self._from_now(first[-1].end + job.wait))
            return replace(job, stage1_done=1.0, running_on=None, release=ready)
        return self._in_stage1(job, first) if first and self._has_begun(first[0]) else job

    def _in_test(self, job: Job, own: list[Segment]) -> Job:
        tester = own[0].machine
        whole = job.stage2_times[tester] if job.stage2_times else job.stage2_time or 0
        to_come = length(self._to_come(own))
        # On a time step the test was rounded up, and what is left of it will be again.
        spare = length(own) - (1 - job.stage2_done) * whole if self._instance.time_step else 0
        done = max(0.0, 1 - (to_come - spare) / whole)
        return replace(job, stage1_done=1.0, stage2_done=done, running_on=tester, release=0.0)

    def _in_stage1(self, job: Job, own: list[Segment]) -> Job:
        to_come, machine = self._to_come(own), own[-1].machine
        left = sum((piece.end - piece.start) / job.stage1_times[piece.machine] for piece in to_come)
        # Across machines the spare part of a step stays, as it may be more than a step of the slower one.
        if self._instance.time_step and all(piece.machine == machine for piece in own):
            spare = length(own) - job.stage1_left * job.stage1_times[machine]
            left -= max(0.0, spare) / job.stage1_times[machine]
        job = replace(job, stage1_done=max(job.stage1_done, 1 - left), release=0.0)
        if not job.preemptive:
            return replace(job, running_on=machine)
        # Only a running job goes on without a set-up, where even its own family takes one.
        rule = self._instance.rule_by_machine.get(machine)
        if rule and rule.time(job.setup_family, job.setup_family):
            last_stay = self._layout.stays(own)[-1]
            if self._has_begun(last_stay[0]):
                return replace(job, running_on=machine, preemptive=False, may_pause=True)
        return job

    def _to_come(self, own: list[Segment]) -> list[Segment]:
        return [
            piece._replace(start=max(piece.start, self.now)) for piece in own if not self.has_ended(piece)
        ]
