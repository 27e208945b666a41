"""The best plan for each offer, of all that the searches come across."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from solver.check.freeze import find_freeze_violations
from solver.check.violations import find_violations
from solver.model.instance import Instance
from solver.model.limits import tolerance
from solver.model.schedule import Schedule
from solver.problem.arrays import Problem


def limits_of(line: Instance, name: str) -> dict[str, float]:
    """For each other job with a due date: that, or its end in the plan in force if it is later."""
    assert line.previous is not None
    elapsed, jobs = line.previous.elapsed, line.job_by_id
    known = (each for each in line.previous.segments if each.job in jobs)
    in_force = Schedule(line, tuple(each._replace(end=max(0.0, each.end - elapsed)) for each in known))
    return {
        job.id: max(job.due, old.end)
        for job, old in zip(line.jobs, in_force.jobs, strict=True)
        if job.due is not None and job.id != name
    }


@dataclass(frozen=True)
class Candidate:
    """A plan for the request as it was sent."""

    schedule: Schedule

    @cached_property
    def ends(self) -> dict[str, float]:
        return {summary.id: summary.end for summary in self.schedule.jobs}

    def beyond(self, limits: Mapping[str, float]) -> dict[str, float]:
        """By how much the jobs that pass their limit do so."""
        ends, margin = self.ends, tolerance(self.schedule.makespan)
        return {job: ends[job] - limit for job, limit in limits.items() if ends[job] > limit + margin}

    @property
    def moves(self) -> int:
        return self.schedule.changes.count if self.schedule.changes else 0

    @property
    def pins_missed_by(self) -> float:
        return sum(self.schedule.missed_pins.values(), 0.0)


class Shortlist:
    def __init__(self, problem: Problem, name: str, first: Schedule) -> None:
        self._problem, self._name, self._line = problem, name, first.instance
        self.limits = limits_of(self._line, name)
        # The same until `accept_delays` extends those that cannot be kept.
        self.allowed: Mapping[str, float] = self.limits
        self.safe = self.rush = Candidate(first)

    @property
    def is_safe(self) -> bool:
        """Whether `safe` keeps every limit and pin."""
        return not (self.safe.beyond(self.limits) or self.safe.pins_missed_by)

    def consider(self, plan: Schedule) -> None:
        """It may be unchecked or come from a variant of the request, so it is checked before it is kept."""
        new = Candidate(plan if plan.instance is self._line else replace(plan, instance=self._line))
        is_safer = self._beats(new, self.safe, self._safe_ranks)
        is_sooner = self._beats(new, self.rush, self._rush_ranks)
        if (is_safer or is_sooner) and not (
            find_violations(self._line, plan.segments, plan.setups)
            or find_freeze_violations(self._line, plan.segments, self._problem.freed)
        ):
            self.safe, self.rush = new if is_safer else self.safe, new if is_sooner else self.rush

    def accept_delays(self) -> None:
        """What is late even with the job left to the last, as after a breakdown, need only get no later."""
        self.allowed = {job: max(limit, self.safe.ends[job]) for job, limit in self.limits.items()}

    def _beats(self, new: Candidate, old: Candidate, ranks: Callable[[Candidate], Iterator[float]]) -> bool:
        """By the ranks in lexicographic order."""
        margin = tolerance(old.schedule.makespan) / 2
        for mine, theirs in zip(ranks(new), ranks(old), strict=True):
            if abs(mine - theirs) > margin:
                return mine < theirs
        return False

    def _safe_ranks(self, plan: Candidate) -> Iterator[float]:
        """Work moves only for the job's sake, so the moves come before the request's own aims."""
        yield plan.pins_missed_by
        yield sum(plan.beyond(self.allowed).values())
        yield plan.ends[self._name]
        yield plan.moves
        yield from self._aims(plan)

    def _rush_ranks(self, plan: Candidate) -> Iterator[float]:
        yield plan.pins_missed_by
        yield plan.ends[self._name]
        first, second = self._aims(plan)
        yield first + plan.moves * (self._problem.replan.move_cost if self._problem.replan else 0.0)
        yield from (second, plan.moves)

    def _aims(self, plan: Candidate) -> tuple[float, float]:
        """The request's own, without the job's due date."""
        schedule, jobs = plan.schedule, self._line.job_by_id
        late = sum(jobs[job].weight * by for job, by in schedule.late_by.items() if job != self._name)
        return (
            (late, schedule.makespan) if self._problem.objective == "tardiness" else (schedule.makespan, late)
        )
