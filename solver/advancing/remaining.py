"""The instance for what is left of a plan at a later time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import chain, islice

from solver.advancing.history import History
from solver.advancing.positions import Position, planned_position, reported_position
from solver.advancing.reports import lost_faults, progress_faults
from solver.check.violations import find_violations
from solver.model.errors import Fault, InvalidInputError
from solver.model.instance import Instance
from solver.model.limits import MAX_TIME, MOST_FAULTS
from solver.model.line import Job, Lost, Machine, Previous, Progress, Segment, SetupLeft, Window
from solver.model.progress import with_progress
from solver.model.routings import routing_of
from solver.model.schedule import Schedule
from solver.model.shifts import SECONDS


def advance(
    instance: Instance,
    segments: Iterable[Segment],
    elapsed: float,
    *,
    setups: Iterable[Segment] = (),
    lost: Iterable[Lost] = (),
    progress: Iterable[Progress] = (),
) -> Instance:
    """What is left to do `elapsed` into a valid plan, with that moment as time 0 and the plan as `previous`.

    `elapsed` rounds up to the time step. Each job keeps its form. `lost` and `progress` say where the floor
    has differed from the plan, and `progress` has the last word.
    """
    plan, stops, reports = Schedule(instance, tuple(segments), tuple(setups)), tuple(lost), tuple(progress)
    if not 0 <= elapsed <= MAX_TIME:
        message = f"The plan is to advance by {elapsed:.10g}; use a time from its start up to {MAX_TIME:g}."
        raise InvalidInputError([Fault(("elapsed",), message)])
    now = round(instance.round_up(elapsed), 9)
    faults = chain(
        lost_faults(instance, stops, now),
        progress_faults(instance, reports),
        (
            Fault(("segments",), f"Only a valid plan can be advanced. {violation.message}")
            for violation in find_violations(instance, plan.segments, plan.setups)
        ),
    )
    if found := list(islice(faults, MOST_FAULTS)):
        raise InvalidInputError(found)
    floor = _Floor(plan, now, stops, reports)
    while True:
        try:
            return floor.instance()
        except InvalidInputError as error:
            floor.stop_what_cannot_go_on(error)


class _Floor:
    def __init__(
        self, plan: Schedule, now: float, lost: Sequence[Lost], progress: Sequence[Progress]
    ) -> None:
        self._plan, self._line, self._now, self._lost = plan, plan.instance, now, lost
        self._history = history = History(plan, now, lost)
        self._reports = {entry.job: index for index, entry in enumerate(progress)}
        self._positions = {job.id: planned_position(history, job) for job in self._line.jobs}
        taken = {entry.running_on for entry in progress} - {None}
        for name, position in self._positions.items():
            if position and position.running_on in taken:
                self._stop(name)
        for entry in progress:
            self._positions[entry.job] = reported_position(history, entry)
        self._jobs: list[Job] = []  # those of the last instance

    def instance(self) -> Instance:
        line, history = self._line, self._history
        jobs = self._jobs_left()
        self._jobs = [jobs[job.id] for job in line.jobs if job.id in jobs]
        running = {
            position.running_on: (name, position.stage)
            for name, position in self._positions.items()
            if position and position.running_on
        }
        machines = [self._machine(each, running.get(each.id), jobs) for each in line.all_machines]
        return replace(
            line,
            start=self._instant(),
            machines=machines[: len(line.machines)],
            stage2_machines=machines[len(line.machines) :],
            resources=[replace(each, downtime=self._windows(each.downtime)) for each in line.resources],
            jobs=self._jobs,
            previous=replace(
                line.previous or Previous(()),
                segments=tuple(piece for piece in self._plan.segments if not history.has_passed(piece)),
                setups=tuple(piece for piece in self._plan.setups if not history.has_passed(piece)),
                elapsed=self._now,
            ),
        )

    def stop_what_cannot_go_on(self, error: InvalidInputError) -> None:
        """Stops jobs that cannot go on running, or that are in the way of one that `progress` has running.

        A job of `progress` is never stopped. If no other can be, the faults are raised against its entry.
        """
        faults, stopped = [], set[str]()
        for fault in error.faults:
            match fault.path:
                case ("jobs", int(index), *_) if (name := self._jobs[index].id) in self._reports:
                    stopped.update(self._rivals(name)[-1:])
                    faults.append(Fault(("progress", self._reports[name], "running_on"), fault.message))
                case ("jobs", int(index), *_) if self._units(self._jobs[index].id) is not None:
                    stopped.add(self._jobs[index].id)
                case _:
                    faults.append(fault)
        if not stopped:
            raise InvalidInputError(faults) from None
        for name in stopped:
            self._stop(name)

    def _stop(self, name: str) -> None:
        position = self._positions[name]
        self._positions[name] = position and position._replace(running_on=None)

    def _units(self, name: str) -> dict[str, int] | None:
        """What a job holds, or None unless it is running."""
        position = self._positions[name]
        if not position or not position.running_on:
            return None
        return self._line.operation(name, position.stage).units_on(position.running_on)

    def _rivals(self, name: str) -> list[str]:
        """The running jobs that `progress` does not name, and that hold a resource which this one needs."""
        own = (self._units(name) or {}).keys()
        return [
            each
            for each in self._positions
            if each not in self._reports and own & (self._units(each) or {}).keys()
        ]

    def _from_now(self, time: float) -> float:
        return round(time - self._now, 9)

    def _instant(self) -> datetime | None:
        if (start := self._line.start) is None:
            return None
        try:
            elapsed = timedelta(seconds=self._now * SECONDS[self._line.time_unit])
            return (start.astimezone(UTC) + elapsed).astimezone(start.tzinfo)
        except OverflowError:
            message = f"Time {self._now:.10g} lies outside the years 1 to 9999; advance the plan by less."
            raise InvalidInputError([Fault(("elapsed",), message)]) from None

    def _windows(self, downtime: Iterable[Window]) -> tuple[Window, ...]:
        moved = (Window(max(0.0, self._from_now(w.start)), self._from_now(w.end), w.units) for w in downtime)
        return tuple(window for window in moved if window.end > 0)

    def _machine(self, machine: Machine, running: tuple[str, int] | None, jobs: dict[str, Job]) -> Machine:
        """Lost time that lasts beyond now becomes downtime."""
        stops = (Window(each.start, each.end) for each in self._lost if each.machine == machine.id)
        machine = replace(machine, downtime=self._windows(chain(machine.downtime, stops)))
        tooling = self._history.tooling.get(machine.id)
        if (key := running or (tooling.operation if tooling else None)) is None:
            return machine
        if machine.id not in self._line.rule_by_machine:
            # The job's id stands in for a family only where a set-up can depend on it.
            return replace(machine, family=self._line.operation(*key).family, setup_left=None)
        left = None
        if (
            tooling
            and not running
            and key[0] in jobs
            and routing_of(self._line, jobs[key[0]])[key[1] - 1].done < 1
        ):
            step = self._line.time_step
            left = SetupLeft(
                *key, round(tooling.setup_left / step) * step if step else round(tooling.setup_left, 9)
            )
        return replace(machine, family=self._history.family(key), setup_left=left)

    def _jobs_left(self) -> dict[str, Job]:
        left: dict[str, Job] = {}
        for job in self._line.jobs_in_turn:
            later = self._job(job, self._positions[job.id])
            after = [name for name in later.after if name in left]
            if len(after) < len(later.after):
                later = replace(later, after=tuple(after))
            routing = (
                self._line.routings[job.id]
                if self._positions[job.id] is None
                else routing_of(self._line, later)
            )
            if any(each.done < 1 for each in routing) or after or self._ends_later(job):
                left[job.id] = later
        return left

    def _ends_later(self, job: Job) -> bool:
        """A job that never had any work ends at its release."""
        ready = self._line.round_up(job.release)
        return self._positions[job.id] is None and ready > self._now + self._history.layout.margin

    def _job(self, job: Job, position: Position | None) -> Job:
        due = None if job.due is None else max(-MAX_TIME, self._from_now(job.due))
        job = replace(job, due=due, release=max(0.0, self._from_now(job.release)))
        if any(each.pin for each in job.operations):
            job = self._with_pins(job, position)
        if position is None:
            return job
        if position.ready is not None:
            job = replace(job, release=max(0.0, self._from_now(position.ready)), after=())
        return with_progress(job, position.stage, position.done, position.running_on)

    def _with_pins(self, job: Job, position: Position | None) -> Job:
        """A pin loses its start once its operation has begun, and is dropped if that runs elsewhere."""
        operations = []
        for stage, operation in enumerate(job.operations, 1):
            pin, is_reached = operation.pin, position is not None and stage == position.stage
            if pin and pin.start is not None:
                is_begun = position is not None and (
                    stage < position.stage or (is_reached and position.is_begun)
                )
                pin = replace(pin, start=None if is_begun else max(0.0, self._from_now(pin.start)))
            if pin and position and is_reached and position.running_on not in (None, pin.machine):
                pin = None
            operations.append(replace(operation, pin=pin))
        return replace(job, operations=tuple(operations))
