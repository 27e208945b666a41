"""One sentence for a late job: the cause that matters most, and what would mend it."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from solver.explaining.alone import Alone, times_left
from solver.explaining.delays import Spent
from solver.explaining.obstacles import Reason
from solver.explaining.queues import Queues
from solver.model.limits import tolerance
from solver.model.line import Job
from solver.model.result import Result
from solver.model.words import Words

# Time off shift is left out: a job that queues for days sees many nights, but they are not why it queues.
_LOSSES = frozenset({"machine", "resource", "setup", "down", "after", "held"})


class _Cause(NamedTuple):
    fact: str
    remedy: str
    reason: Reason | None = None  # the delay that `fact` describes, so that it is not named twice


class Sentences:
    def __init__(self, result: Result, spent: Mapping[str, Spent]) -> None:
        """`spent` has the late jobs, and those that they wait for."""
        self._spent, self._queues = spent, Queues(result.schedule)
        self._result, self._schedule, self._instance = result, result.schedule, result.schedule.instance
        self._words, self._margin = Words(self._instance), tolerance(result.makespan)
        self._ends = {summary.id: summary.end for summary in result.schedule.jobs}

    def earliest_end(self, name: str) -> float:
        """The bound is not rounded as the plan's times are, so it may lie a hair beyond the end."""
        return min(self._result.earliest_ends.get(name, 0.0), self._ends[name])

    def why_late(self, name: str) -> str:
        job, end, earliest = self._instance.job_by_id[name], self._ends[name], self.earliest_end(name)
        assert job.due is not None
        words, spent = self._words, self._spent[name]
        if earliest <= job.due + self._margin:
            fact, remedy, _ = self._loss(job, spent) or self._without_loss(spent)
            return f"{name} is {words.duration(end - job.due)} late: {fact}; {remedy} would help."
        fact, remedy, told = self._why_never_on_time(job, job.due, spent)
        # If the plan adds more lateness than is unavoidable, name that too: a planner can still mend it.
        if end - earliest > earliest - max(0.0, job.due) and (
            loss := self._loss(job, [each for each in spent if each[0].kind != "closed" and each[0] != told])
        ):
            mend = f"{loss.remedy} would make it less late"
            return f"{name} cannot be on time, as {fact}; on top of that {loss.fact}, so {mend}."
        remedy = f"{remedy}, or " if remedy else ""
        later = f"move its due date to {words.moment(earliest)} at the earliest"
        planned = f" (this plan ends it {words.at(end)})" if end > earliest + self._margin else ""
        return f"{name} cannot be on time: {fact}; {remedy}{later}{planned}."

    def _loss(self, job: Job, spent: Spent) -> _Cause | None:
        """The longest wait that another plan might spare it, and any longer time off shift."""
        closed = None
        for reason, time in spent:
            if reason.kind in _LOSSES:
                is_after = reason.kind == "after"
                cause = self._wait_for(reason.id or "", time) if is_after else self._wait(job, reason, time)
                if closed is None:
                    return cause
                off_shift = f"{self._words.duration(closed[1])} while {closed[0]} is off shift"
                return _Cause(f"{cause.fact} and {off_shift}", f"overtime, {cause.remedy}")
            if reason.kind == "closed" and closed is None:
                closed = reason.id, time
        return None

    def _wait_for(self, name: str, time: float) -> _Cause:
        """That job may not be late itself, and then has no sentence to say what holds it up."""
        waits = f"it waits {self._words.duration(time)} for {name}"
        for reason, lost in self._spent.get(name, ()):
            if reason.kind in _LOSSES and reason.kind != "after":
                fact, remedy, _ = self._wait(self._instance.job_by_id[name], reason, lost)
                return _Cause(f"{waits}, which{fact.removeprefix('it')}", remedy)
        return _Cause(f"{waits} to end", f"finishing {name} sooner or starting before it ends")

    def _wait(self, job: Job, reason: Reason, length: float) -> _Cause:
        name, time = reason.id or "", self._words.hours(length)
        sooner = "a higher weight" if self._result.objective == "tardiness" else "planning for the due dates"
        match reason.kind:
            case "machine":
                return self._queue(job, name, length, sooner)
            case "resource":
                return _Cause(f"it waits {time} while other jobs have {name}", f"one more {name} or {sooner}")
            case "setup":
                return _Cause(
                    f"it waits {time} for its set-up on {name}",
                    "a quicker changeover or a place next to its family",
                )
            case "down":
                stand_in = "a stand-in" if reason.is_resource else "another machine"
                return _Cause(f"it waits {time} while {name} is down", f"a shorter downtime or {stand_in}")
        return self._hold(job, time, sooner)

    def _queue(self, job: Job, machine: str, time: float, sooner: str) -> _Cause:
        waits, another = f"it waits {self._words.hours(time)}", f"another machine like {machine}"
        match self._queues.background(job, machine, time):
            case "running", other:
                return _Cause(
                    f"{waits} for {machine}, which is running {other}", f"interrupting {other} or {another}"
                )
            case "frozen", _:
                return _Cause(f"{waits} behind frozen work on {machine}", f"a shorter freeze or {another}")
            case "down", other:
                fact = f"{waits} behind other jobs on {machine} while {other} is down"
                return _Cause(fact, f"a shorter downtime of {other} or {sooner}")
        return _Cause(f"{waits} behind other jobs on {machine}", f"{another} or {sooner}")

    def _hold(self, job: Job, time: str, sooner: str) -> _Cause:
        left = [each for each in self._instance.routings[job.id] if each.done < 1]
        if any(each.pin and each.pin.start for each in left):
            return _Cause(f"it is pinned and waits {time} although it could run", "moving or lifting the pin")
        if self._has_absences and any(not (each.preemptive or each.may_pause) for each in left):
            return _Cause(
                f"it may not pause and waits {time} for a long enough stretch",
                f"letting it pause or {sooner}",
            )
        lever = "a shorter freeze" if self._has_frozen_work else "a pin"
        return _Cause(f"it waits {time} for its turn although it could run", f"{lever} or {sooner}")

    def _without_loss(self, spent: Spent) -> _Cause:
        """The job never queues, so the plan has it on a slower machine, or one with shorter hours."""
        for reason, time in spent:
            if reason.kind == "closed":
                fact = f"it waits {self._words.duration(time)} while {reason.id} is off shift"
                return _Cause(fact, "overtime")
        machine, time = next(((why.id, time) for why, time in spent if why.kind == "work"), (None, 0.0))
        return _Cause(f"it takes {self._words.hours(time)} on {machine}", "a faster machine")

    def _why_never_on_time(self, job: Job, due: float, spent: Spent) -> _Cause:
        """Why no plan has it on time. The remedy is in the imperative, and may be empty."""
        words = self._words
        if due <= 0:
            since = f"since {words.moment(due)}" if self._instance.start else f"for {words.duration(-due)}"
            return _Cause(f"it has been overdue {since}" if due else "it is due at once", "")
        rests, routing = self._least_rests(job), self._instance.routings[job.id]
        is_begun = (
            job.stage1_done or job.running_on or any(each.done or each.running_on for each in job.operations)
        )
        least, needs = rests[0], f" and it needs {words.hours(rests[0])}" if rests[0] else ""
        if job.release + least > due and (least <= due or job.release > least):
            if is_begun:
                return _Cause(f"it cannot go on before {words.moment(job.release)}{needs}", "")
            return _Cause(f"its material comes {words.at(job.release)}{needs}", "get the material sooner")
        if least > due:
            still = "still " if is_begun else ""
            fact = f"it {still}needs {words.hours(least)} and is due in {words.hours(due)}"
            return _Cause(
                fact, "split the order" if any(e.done < 1 and not e.running_on for e in routing) else ""
            )
        for operation, rest in zip(routing, rests, strict=False):
            if operation.done < 1 and (pin := operation.pin) and pin.start and pin.start + rest > due:
                return _Cause(
                    f"it is pinned to start on {pin.machine} {words.at(pin.start)}",
                    "lift the pin",
                    Reason("held"),
                )
        other = max(job.after, key=self.earliest_end, default=None)
        ready = self.earliest_end(other) if other else 0.0
        if other and ready + least > due:
            fact = f"it follows {other}, which cannot end before {words.moment(ready)}"
            return _Cause(
                fact + ("," + needs if needs else ""),
                f"let it start before {other} ends",
                Reason("after", other),
            )
        return self._lack_of_time(job, max(ready, job.release), due, least, spent)

    def _lack_of_time(self, job: Job, ready: float, due: float, least: float, spent: Spent) -> _Cause:
        """The work would fit before the due date, if it were not for time away or a running job."""
        used = {reason.id for reason, _ in spent if reason.kind == "work" and reason.id}
        way = self._alone.way(job, ready, due, used)
        needs = f"it needs {self._words.hours(way.time if way else least)}"
        if ready:
            needs += f" from {self._words.moment(ready)} on"
        if way is None:
            return _Cause(f"{needs} and what it runs on is not free soon enough", "")
        causes = [self._obstacle(reason) for reason in way.obstacles]
        *firsts, last = needs, *(cause.fact for cause in causes)
        told = next((cause.reason for cause in causes if cause.reason), None)
        return _Cause(f"{', '.join(firsts)} and {last}", " and ".join(each.remedy for each in causes), told)

    def _obstacle(self, reason: Reason) -> _Cause:
        if reason.kind == "down":
            return _Cause(f"{reason.id} is down for too long", "shorten the downtime", reason)
        if reason.kind == "closed":
            return _Cause(f"{reason.id} is off shift for too long", "work overtime")
        other, until = self._alone.running[reason.id or ""]
        return _Cause(f"{reason.id} runs {other} until {self._words.moment(until)}", f"interrupt {other}")

    def _least_rests(self, job: Job) -> list[float]:
        """The work and the waits from each operation on, on the fastest machines, and a last 0."""
        rests = [0.0]
        for each in reversed(self._instance.routings[job.id]):
            own = min(times_left(each).values())
            rests.append(rests[-1] + own + (each.wait if own and rests[-1] else 0.0))
        return rests[::-1]

    @cached_property
    def _alone(self) -> Alone:
        return Alone(self._schedule)

    @cached_property
    def _has_absences(self) -> bool:
        instance = self._instance
        return any(each.downtime or each.calendar for each in instance.all_machines) or any(
            each.downtime or each.calendar for each in instance.resources
        )

    @cached_property
    def _has_frozen_work(self) -> bool:
        return bool(self._instance.remains and self._instance.remains.frozen)
