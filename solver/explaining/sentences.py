"""One sentence for a late job: the cause that matters most, and what would mend it."""

from functools import cached_property
from typing import NamedTuple

from solver.explaining.delays import Spent
from solver.explaining.obstacles import Reason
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
    def __init__(self, result: Result) -> None:
        self._result, self._schedule, self._instance = result, result.schedule, result.schedule.instance
        self._words, self._margin = Words(self._instance), tolerance(result.makespan)
        self._ends = {summary.id: summary.end for summary in result.schedule.jobs}

    def earliest_end(self, name: str) -> float:
        """The bound is not rounded as the plan's times are, so it may lie a hair beyond the end."""
        return min(self._result.earliest_ends.get(name, 0.0), self._ends[name])

    def why_late(self, name: str, spent: Spent) -> str:
        job, end, earliest = self._instance.job_by_id[name], self._ends[name], self.earliest_end(name)
        assert job.due is not None
        words = self._words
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
        return f"{name} cannot be on time: {fact}; {remedy}{later}."

    def _loss(self, job: Job, spent: Spent) -> _Cause | None:
        """The longest wait that another plan might spare it, and any longer time off shift."""
        closed = None
        for reason, time in spent:
            if reason.kind in _LOSSES:
                cause = self._wait(job, reason, self._words.hours(time))
                if closed is None:
                    return cause
                off_shift = f"{self._words.duration(closed[1])} while {closed[0]} is off shift"
                return _Cause(f"{cause.fact} and {off_shift}", f"overtime, {cause.remedy}")
            if reason.kind == "closed" and closed is None:
                closed = reason.id, time
        return None

    def _wait(self, job: Job, reason: Reason, time: str) -> _Cause:
        name = reason.id
        sooner = "a higher weight" if self._result.objective == "tardiness" else "planning for the due dates"
        match reason.kind:
            case "machine":
                return _Cause(
                    f"it waits {time} behind other jobs on {name}", f"another machine like {name} or {sooner}"
                )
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
            case "after":
                return _Cause(
                    f"it waits {time} for {name} to end", f"finishing {name} sooner or starting without it"
                )
        return self._hold(job, time, sooner)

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
            when = f" {words.at(due)}," if self._instance.start else ""
            return _Cause(f"it was due{when} before the plan begins" if due else "it is due at once", "")
        rests = self._least_rests(job)
        least, needs = rests[0], f" and it needs {words.hours(rests[0])}" if rests[0] else ""
        if job.release + least > due and (least <= due or job.release > least):
            if any(each.done for each in job.operations) or job.stage1_done:
                return _Cause(f"it cannot go on before {words.moment(job.release)}{needs}", "")
            return _Cause(f"its material comes {words.at(job.release)}{needs}", "get the material sooner")
        if least > due:
            return _Cause(
                f"it needs {words.hours(least)} and is due in {words.hours(due)}", "split the order"
            )
        for operation, rest in zip(self._instance.routings[job.id], rests, strict=False):
            if operation.done < 1 and (pin := operation.pin) and pin.start and pin.start + rest > due:
                return _Cause(
                    f"it is pinned to start on {pin.machine} {words.at(pin.start)}",
                    "lift the pin",
                    Reason("held"),
                )
        if (
            job.after
            and (ready := self.earliest_end(other := max(job.after, key=self.earliest_end))) + least > due
        ):
            fact = f"it follows {other}, which cannot end before {words.moment(ready)}"
            return _Cause(
                fact + ("," + needs if needs else ""), f"start it without {other}", Reason("after", other)
            )
        return self._lack_of_time(job, due, least, spent)

    def _lack_of_time(self, job: Job, due: float, least: float, spent: Spent) -> _Cause:
        """The work would fit before the due date, if it were not for time away or a running job."""
        needs = f"it needs {self._words.hours(least)}"
        if job.release:
            needs += f" from {self._words.moment(job.release)} on"
        for reason, _ in spent:
            other, until = self._running.get(reason.id or "", (job.id, 0.0))
            if reason.kind == "machine" and other != job.id and until + least > due:
                fact = f"{needs} and {reason.id} runs {other} until {self._words.moment(until)}"
                return _Cause(fact, f"interrupt {other}")
        for reason, _ in spent:
            if reason.kind == "down":
                return _Cause(f"{needs} and {reason.id} is down for too long", "shorten the downtime", reason)
            if reason.kind == "closed":
                return _Cause(f"{needs} and {reason.id} is off shift for too long", "work overtime")
        return _Cause(f"{needs} and what it runs on is not free soon enough", "")

    def _least_rests(self, job: Job) -> list[float]:
        """The work and the waits from each operation on, on the fastest machines, and a last 0."""
        rests = [0.0]
        for each in reversed(self._instance.routings[job.id]):
            own = (1 - each.done) * min(each.times.values())
            rests.append(rests[-1] + own + (each.wait if own and rests[-1] else 0.0))
        return rests[::-1]

    @cached_property
    def _running(self) -> dict[str, tuple[str, float]]:
        """By machine: the job that is running on it, and until when."""
        routings = self._instance.routings
        return {
            machine: (job, end)
            for job, stage, machine, _, end in self._schedule.segments
            if routings[job][stage - 1].running_on == machine
        }

    @cached_property
    def _has_absences(self) -> bool:
        instance = self._instance
        return any(each.downtime or each.calendar for each in instance.all_machines) or any(
            each.downtime or each.calendar for each in instance.resources
        )

    @cached_property
    def _has_frozen_work(self) -> bool:
        return bool(self._instance.remains and self._instance.remains.frozen)
