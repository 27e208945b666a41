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
from solver.model.line import Job, Machine, Operation, Previous, Segment, Window
from solver.model.progress import with_progress
from solver.model.schedule import Schedule
from solver.model.shifts import SECONDS


def advance(
    instance: Instance, segments: Iterable[Segment], elapsed: float, *, setups: Iterable[Segment] = ()
) -> Instance:
    """What is left to do `elapsed` into a valid plan, with that moment as time 0 and the plan as `previous`.

    `elapsed` rounds up to the time step. Each job keeps its form. A set-up that is half done starts again.
    """
    work, prepared = tuple(segments), tuple(setups)
    if not 0 <= elapsed <= MAX_TIME:
        message = f"The plan is to advance by {elapsed:.10g}; use a time from its start up to {MAX_TIME:g}."
        raise InvalidInputError([Fault(("elapsed",), message)])
    if violations := find_violations(instance, work, prepared):
        raise InvalidInputError(
            [Fault(("segments",), f"Only a valid plan can be advanced. {v.message}") for v in violations]
        )
    floor = _Floor(Schedule(instance, work, prepared), round(instance.round_up(elapsed), 9))
    return replace(
        instance,
        start=floor.instant(),
        machines=[floor.machine(machine) for machine in instance.machines],
        stage2_machines=[floor.machine(machine) for machine in instance.stage2_machines],
        resources=[replace(each, downtime=floor.windows(each.downtime)) for each in instance.resources],
        jobs=[floor.job(job) for job in instance.jobs if job.id not in floor.finished],
        previous=replace(
            instance.previous or Previous(()),
            segments=tuple(piece for piece in work if not floor.has_ended(piece)),
            setups=tuple(piece for piece in prepared if not floor.has_ended(piece)),
            elapsed=floor.now,
        ),
    )


class _Floor:
    """A plan at the time `now`."""

    def __init__(self, plan: Schedule, now: float) -> None:
        self._instance, self.now = plan.instance, now
        self._layout = Layout(plan.instance, plan.segments, plan.setups)
        self.finished = {job.id for job in plan.jobs if job.end <= now + self._layout.margin}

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
        work = self._layout.work_on.get(machine.id, [])
        begun = [segment for segment in work if self._has_begun(segment)]
        last = begun[-1] if begun else None
        for upcoming in work[len(begun) :][:1]:
            # The next operation's set-up counts once all of it is done.
            since = last.start if last else -MAX_TIME
            setups = self._layout.setups_on.get(machine.id, ())
            own = [setup for setup in setups if since < setup.start < upcoming.start]
            if own and self.has_ended(own[-1]):
                last = upcoming
        family = self._family(last) if last else machine.family
        return replace(machine, family=family, downtime=self.windows(machine.downtime))

    def _family(self, segment: Segment) -> str | None:
        """The job's id stands in for a family only where a set-up can depend on it."""
        family = self._instance.operation(segment.job, segment.stage).family
        return family or (segment.job if segment.machine in self._instance.rule_by_machine else None)

    def job(self, job: Job) -> Job:
        """Of one that is not finished."""
        due = None if job.due is None else max(-MAX_TIME, self._from_now(job.due))
        if not (own := self._last_begun(job)):
            after = [name for name in job.after if name not in self.finished]
            after_left = job.after if len(after) == len(job.after) else tuple(after)
            return replace(job, due=due, release=max(0.0, self._from_now(job.release)), after=after_left)
        stage = own[0].stage
        operation, job = self._instance.operation(job.id, stage), replace(job, due=due, release=0.0, after=())
        if self.has_ended(own[-1]):
            # The wait of an operation that is done no longer counts, so its rest becomes a release.
            ready = max(0.0, self._from_now(own[-1].end + operation.wait))
            return with_progress(replace(job, release=ready), stage, 1.0, None)
        machine = own[-1].machine if self._stays_in_place(operation, own) else None
        return with_progress(job, stage, self._share_done(operation, own), machine)

    def _last_begun(self, job: Job) -> list[Segment]:
        """The segments of the last of its operations that the plan has begun, if any."""
        for stage in range(len(self._instance.routings[job.id]), 0, -1):
            own = self._layout.of_operation.get((job.id, stage))
            if own and self._has_begun(own[0]):
                return own
        return []

    def _share_done(self, operation: Operation, own: list[Segment]) -> float:
        times, machine = operation.times, own[-1].machine
        to_come = (piece for piece in own if not self.has_ended(piece))
        left = sum((piece.end - max(piece.start, self.now)) / times[piece.machine] for piece in to_come)
        # On a time step the work was rounded up, and what is left of it will be again. Across machines
        # the spare part of a step stays, as it may be more than a step of the slower one.
        if self._instance.time_step and all(piece.machine == machine for piece in own):
            spare = length(own) - (1 - operation.done) * times[machine]
            left -= max(0.0, spare) / times[machine]
        return min(1.0, max(operation.done, 1 - left))

    def _stays_in_place(self, operation: Operation, own: list[Segment]) -> bool:
        """Whether an operation that is under way has to go on where it is."""
        if not operation.preemptive:
            return True
        # Only a running operation goes on without a set-up, where even its own family takes one.
        rule, family = self._instance.rule_by_machine.get(own[-1].machine), operation.family or own[-1].job
        return bool(rule and rule.time(family, family)) and self._has_begun(self._layout.stays(own)[-1][0])
