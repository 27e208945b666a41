"""Shares one time limit between the searches for the two offers."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from solver.api import results_for, solve_from
from solver.model.budget import Budget
from solver.model.errors import Fault, InvalidInputError, OutOfTimeError, SolverError
from solver.model.faults.values import quoted
from solver.model.instance import Instance
from solver.model.limits import tolerance
from solver.model.line import Objective, Segment
from solver.model.result import Result, StoppedBy
from solver.model.schedule import Schedule
from solver.problem.arrays import Problem
from solver.problem.indexing import on_calendars, timeless_problem_of
from solver.problem.late_setups import with_late_setups
from solver.problem.plan import Plan, by_start
from solver.problem.publish import pieces_of, publish, segments_of
from solver.promising import variants
from solver.promising.insertion import inserted
from solver.promising.restoring import Restoring
from solver.promising.shortlist import Candidate, Shortlist
from solver.search.first_plan import first_plan
from solver.search.warm_up import warm_up
from solver.timing.operation_list import OperationList

_USUAL_SECONDS = 10.0
# Each of the time that is left at its turn.
_RECOVERY_SHARE, _INSERTION_SHARE, _ALONE_SHARE, _RUSH_SHARE, _TARGET_SHARE = 0.25, 0.1, 0.15, 0.3, 0.25
_LAST_SHARE, _ROOM_MAKING_SHARE, _UNDOING_SHARE = 0.5, 0.1, 0.4
_TARGETS = 3  # that may be missed before the search for `safe` settles for what it has
_CLOSE_ENOUGH = 0.02  # of the job's end; the last search takes it from there
_OWN_WEIGHT = 0.25  # beside 1 for each limit, so that a search that misses its target still keeps those
_LIMIT_WEIGHT = 1e4  # in the last search, where no gain for the job may outweigh a limit
_SMALL_MOVE_COST = (
    0.01  # of the request's own: the job's end comes first, and needless moves are undone later
)
_PRICES = (0.5, 3.0)  # see `Restoring.plan`; the low one moves less, and the high one fails less often
_UNDOING_ROUNDS = 3
_BOUNDS_SHARE = 0.04  # of the time limit
_OVERHEAD_IN_FIRST_PLANS = 2  # what a search costs before and after its own work


@dataclass(frozen=True)
class Offer:
    """`made_late` are the other jobs that end after both their due date and their end in `previous`."""

    end: float
    made_late: tuple[str, ...]
    result: Result


@dataclass(frozen=True)
class Promise:
    """`safe` makes no other job late. `rush` goes ahead of all that is not running, frozen or pinned."""

    safe: Offer
    rush: Offer


def promise(
    instance: Instance,
    job: str,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    should_stop: Callable[[], bool] | None = None,
    objective: Objective | None = None,
) -> Promise:
    """How soon a job that `previous` does not have can end, found within `time_limit` or 10 s.

    The job's own due date and weight play no part.
    """
    budget = Budget(_USUAL_SECONDS if time_limit is None else time_limit, should_stop)
    if faults := _faults(instance, job):
        raise InvalidInputError(faults)
    with budget.paused():
        warm_up()
    return _Enquiry(instance, job, seed, budget, objective).run()


def _faults(line: Instance, job: str) -> list[Fault]:
    faults = []
    if line.previous is None:
        faults.append(
            Fault(("previous",), "A promise is made against the plan in force; give it as previous.")
        )
    if job not in line.job_by_id:
        faults.append(Fault(("job",), f"Job {quoted(job)} is not one of the jobs; add it or correct the id."))
    elif line.previous and any(segment.job == job for segment in line.previous.segments):
        message = (
            f"Job {quoted(job)} is in the previous plan already; name a new job, or take it out of that."
        )
        faults.append(Fault(("job",), message))
    return faults


class _Enquiry:
    def __init__(
        self, line: Instance, job: str, seed: int, budget: Budget, objective: Objective | None
    ) -> None:
        assert line.remains is not None
        self._asked, self._job, self._seed, self._budget = line, job, seed, budget
        self._asked_objective, self._remains = line.objective(objective), line.remains
        self._line = variants.without_due(line, job)
        self._first = first_plan(self._line, self._line.objective(objective), variants.ROOM)
        self._problem = self._first.problem
        self._appended = self._append()
        self._best = Shortlist(self._problem, job, self._checked(self._appended) or self._checked_first())
        self._is_settled = True  # no search was cut short
        self._overhead = _OVERHEAD_IN_FIRST_PLANS * budget.elapsed
        self._bounds_seconds = _BOUNDS_SHARE * budget.left
        budget.reserve(self._bounds_seconds + self._overhead)

    def run(self) -> Promise:
        self._recover()
        self._insert(self._appended)
        if self._has_time:
            self._insert(self._plan_of(self._best.safe))
        self._put_the_job_first()
        self._make_room_for_the_rush()
        self._plan_around_the_rush()
        self._hasten()
        self._undo_needless_changes()
        safe, rush = self._best.safe, self._best.rush
        plans = [safe.schedule] if rush is safe else [safe.schedule, rush.schedule]
        budget = Budget(max(self._bounds_seconds, 1e-3))
        results = results_for(self._asked, self._asked_problem(), plans, budget)
        return Promise(self._offer(safe, results[0]), self._offer(rush, results[-1]))

    def _asked_problem(self) -> Problem:
        """With the job's own due date, which leaves the calendars and the fixed work as they are."""
        own, asked = self._problem, self._asked
        if asked is self._line:
            return own
        timeless = timeless_problem_of(asked, self._asked_objective)
        return replace(on_calendars(timeless, asked, own.horizon), fixed=own.fixed, replan=own.replan)

    def _offer(self, plan: Candidate, result: Result) -> Offer:
        ending: StoppedBy = "finished" if self._is_settled else "time_limit"
        if result.stopped_by != "optimal":
            result = replace(result, stopped_by="cancelled" if self._budget.is_cancelled() else ending)
        result = replace(result, solve_seconds=self._budget.elapsed)
        return Offer(plan.ends[self._job], tuple(plan.beyond(self._best.limits)), result)

    def _append(self) -> Plan:
        """The plan in force, mended if need be, and then the job."""
        first, old = segments_of(self._line, self._problem, self._first.work), self._remains.segments
        known = {segment[:2] for segment in old}
        others = [each for each in first if each[:2] not in known and each.job != self._job]
        return self._in_turn([*old, *others], [each for each in first if each.job == self._job])

    def _checked(self, plan: Plan) -> Schedule | None:
        with suppress(SolverError):  # an order can break a freeze that the searches keep
            return publish(self._line, with_late_setups(plan)) if plan.fits else None
        return None

    def _checked_first(self) -> Schedule:
        return publish(self._line, with_late_setups(self._first))

    def _recover(self) -> None:
        """Where the plan in force no longer holds, as after a breakdown."""
        best = self._best
        if not best.is_safe:
            self._consider(self._first)
        if not best.is_safe:
            self._search_for_due_dates(best.limits, {}, _RECOVERY_SHARE)
        best.accept_delays()

    def _plan_of(self, candidate: Candidate) -> Plan:
        pieces = candidate.schedule.segments, candidate.schedule.setups
        return Plan(self._problem, *(pieces_of(self._line, self._problem, each) for each in pieces))

    def _insert(self, plan: Plan) -> None:
        problem, line = self._problem, self._line
        own = line.routings[self._job]
        if any(self._job in job.after for job in line.jobs) or any(op.running_on or op.pin for op in own):
            return  # its place is not free to choose, so the searches see to it
        operations = np.flatnonzero(problem.is_work & (problem.jobs == problem.job_ids.index(self._job)))
        by_job = np.array([self._best.allowed.get(name, inf) for name in problem.job_ids])
        is_pinned = [stage > 0 and bool(line.operation(job, stage).pin) for job, stage in problem.keys]
        limits = np.where(is_pinned, plan.ends, by_job[problem.jobs])
        if len(operations) and plan.fits and not self._budget.is_cancelled():
            with suppress(OutOfTimeError), self._budget.phase(inf, _INSERTION_SHARE):
                self._consider(inserted(plan, operations, limits, self._budget))

    def _put_the_job_first(self) -> None:
        """It is planned by itself, and all other work follows in its order."""
        line, best, found = variants.alone(self._line, self._job), self._best, list[Result]()

        def is_proved() -> bool:
            return any(r.tardiness and r.tardiness.status == "optimal" and not r.pin_delay for r in found)

        def on_improvement(result: Result) -> None:
            found[:] = [result]

        with suppress(InvalidInputError):  # a set-up may be possible only by way of another job
            budget = self._share(_ALONE_SHARE, is_proved)
            ahead = solve_from(line, (), "tardiness", self._seed, budget, on_improvement).schedule
            behind = [each for each in best.safe.schedule.segments if each.job not in line.job_by_id]
            self._consider(self._in_turn(ahead.segments, behind))

    def _make_room_for_the_rush(self) -> None:
        """A few moves are often enough to make the rush itself safe."""
        if self._may_be_sooner and self._has_time:
            restoring = self._restoring(self._best.rush)
            for price in _PRICES:
                if self._may_be_sooner:
                    self._restore(restoring, None, price, _ROOM_MAKING_SHARE)

    def _plan_around_the_rush(self) -> None:
        best = self._best
        if self._has_time:
            # Where `safe` cannot get better, no other search needs any time.
            share = _RUSH_SHARE if self._may_be_sooner or best.safe.moves else 1.0
            line = variants.pinned(self._line, self._job, best.rush.schedule)
            self._search(line, self._problem.objective, [best.rush], share, _never)

    def _hasten(self) -> None:
        """Bisects the job's end between the offers. A plan with nothing late meets its target safely."""
        best, missed, misses = self._best, self._best.rush.ends[self._job], 0
        while misses < _TARGETS and self._may_be_sooner and self._has_time:
            end = best.safe.ends[self._job]
            if end - missed <= _CLOSE_ENOUGH * end:
                break
            target = (missed + end) / 2
            self._search_for_due_dates(
                {**best.allowed, self._job: target}, {self._job: _OWN_WEIGHT}, _TARGET_SHARE
            )
            if best.safe.ends[self._job] > target:
                missed, misses = target, misses + 1
        if self._may_be_sooner:
            dues = {**best.allowed, self._job: best.rush.ends[self._job]}
            self._search_for_due_dates(dues, dict.fromkeys(best.allowed, _LIMIT_WEIGHT), _LAST_SHARE)

    def _undo_needless_changes(self) -> None:
        """With the job's end settled, other work goes back to its place where it can."""
        best = self._best
        if best.safe.moves and self._has_time:
            restoring = self._restoring(best.safe)
            for _ in range(_UNDOING_ROUNDS):
                for price in _PRICES:
                    if best.safe.moves:
                        self._restore(restoring, None, price, _UNDOING_SHARE)
                if best.safe.moves:
                    self._restore(restoring, best.safe.schedule, _PRICES[-1], _UNDOING_SHARE)

    def _restoring(self, model: Candidate) -> Restoring:
        limits = {**self._best.allowed, self._job: model.ends[self._job]}
        return Restoring(self._line, self._job, model.schedule, limits, self._seed)

    def _restore(self, restoring: Restoring, start: Schedule | None, price: float, share: float) -> None:
        if self._has_time:
            with suppress(OutOfTimeError):
                self._consider(restoring.plan(start, price, self._share(share, _never)))

    @property
    def _may_be_sooner(self) -> bool:
        safe, rush = (each.ends[self._job] for each in (self._best.safe, self._best.rush))
        return safe > rush + tolerance(rush)

    @property
    def _has_time(self) -> bool:
        has_time = self._budget.left > self._overhead and not self._budget.is_cancelled()
        self._is_settled = self._is_settled and has_time
        return has_time

    def _search_for_due_dates(
        self, dues: Mapping[str, float], weights: Mapping[str, float], share: float
    ) -> None:
        """Until every one of these due dates is met. Often the rush plan is nearest to that."""
        best = self._best
        if self._has_time:
            line = variants.with_dues(self._line, dues, weights, _SMALL_MOVE_COST * self._remains.move_cost)
            self._search(line, "tardiness", [best.safe, best.rush], share, lambda: not best.safe.beyond(dues))

    def _search(
        self,
        line: Instance,
        objective: Objective,
        starts: Sequence[Candidate],
        share: float,
        is_met: Callable[[], bool],
    ) -> None:
        latest, is_over = None, False

        def on_improvement(result: Result) -> None:
            nonlocal latest, is_over
            if result.schedule is not latest:
                self._best.consider(latest := result.schedule)
                is_over = is_met() and not self._best.safe.pins_missed_by

        budget = self._share(share, lambda: is_over)
        drafts = [each.schedule for each in starts]
        on_improvement(result := solve_from(line, drafts, objective, self._seed, budget, on_improvement))
        self._is_settled = self._is_settled and result.stopped_by != "time_limit"

    def _share(self, share: float, is_over: Callable[[], bool]) -> Budget:
        return Budget(max(share * self._budget.left, 1e-3), lambda: is_over() or self._budget.is_cancelled())

    def _in_turn(self, ahead: Sequence[Segment], behind: Sequence[Segment]) -> Plan:
        """The plan in which no work of `behind` goes before any of `ahead`."""
        first, second = (pieces_of(self._line, self._problem, each) for each in (ahead, behind))
        for edge in ("start", "end"):
            second[edge] += first["end"].max(initial=0)
        return OperationList.of_draft(self._problem, by_start(np.append(first, second))).plan()

    def _consider(self, plan: Plan) -> None:
        """The shortlist has it checked only if it is worth keeping."""
        if plan.fits:
            plan = with_late_setups(plan)
            pieces = (segments_of(self._line, plan.problem, each) for each in (plan.work, plan.setups))
            self._best.consider(Schedule(self._line, *pieces))


def _never() -> bool:
    return False
