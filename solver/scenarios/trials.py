"""Shares one time limit between the line as it is and the additions that could gain most."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from solver.api import solve, validate
from solver.bounds.bottleneck import behind_last_job, behind_late_jobs
from solver.check.violations import find_violations
from solver.check.warnings import find_warnings
from solver.model.budget import Budget
from solver.model.errors import InvalidInputError, SolverError
from solver.model.instance import Instance
from solver.model.limits import MAX_PREVIOUS_SEGMENTS, tolerance
from solver.model.line import Objective, Previous
from solver.model.result import Result, Tardiness, Verdict
from solver.model.schedule import Schedule
from solver.scenarios import wording
from solver.scenarios.additions import Kind
from solver.scenarios.candidates import Candidate, candidates_for
from solver.scenarios.hours import AddedShifts
from solver.search.warm_up import warm_up

_USUAL_SECONDS = 10.0
_MOST_SOLVED, _MOST_BOUNDED = 20, 40
# Of the time limit. The base gets a large share, or further search would pass for a scenario's gain.
_BASE_SHARE, _BOUNDS_SHARE = 0.35, 0.15


@dataclass(frozen=True)
class Scenario:
    """`schedule.instance` is the line with the addition. Both gains are on the first aim.

    For longer hours, `id` is the calendar or None for all, and `shifts` has what is added to each. Where they
    gain nothing, `schedule` may be that of the line as it is.
    """

    kind: Kind
    id: str | None
    message: str
    schedule: Schedule
    tardiness: Tardiness | None
    gain_percent: float
    gain_at_most_percent: float
    shifts: AddedShifts | None = field(default=None, hash=False)

    @property
    def makespan(self) -> float:
        return self.schedule.makespan


@dataclass(frozen=True)
class WhatIf:
    """`base` is the line as it is. The best scenario comes first."""

    base: Result
    scenarios: tuple[Scenario, ...]


def what_if(
    instance: Instance,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    should_stop: Callable[[], bool] | None = None,
    objective: Objective | None = None,
) -> WhatIf:
    """Tries longer hours, one more unit of each resource and a copy of each machine, in `time_limit` or 10 s.

    Of a group's identical machines only one is copied. A previous plan is only where the search starts: with
    a freeze or a cost of moving, lifting those would pass for a gain.
    """
    budget = Budget(_USUAL_SECONDS if time_limit is None else time_limit, should_stop)
    with budget.paused():
        warm_up()
    if instance.previous:
        instance = replace(instance, previous=replace(instance.previous, freeze=None, move_cost=0.0))
    return _Study(instance, seed, budget, instance.objective(objective)).run()


@dataclass
class _Trial:
    candidate: Candidate
    line: Instance
    bounds: dict[Objective, float]
    schedule: Schedule | None = None

    def learn(self, found: Result | Verdict) -> None:
        self.bounds["makespan"] = max(self.bounds["makespan"], found.lower_bound)
        if found.tardiness:
            self.bounds["tardiness"] = max(self.bounds["tardiness"], found.tardiness.lower_bound)


class _Study:
    def __init__(self, line: Instance, seed: int, budget: Budget, objective: Objective) -> None:
        self._line, self._seed, self._budget, self._objective = line, seed, budget, objective
        self._aim: Objective = objective if line.has_due_dates else "makespan"
        self._base = self._solve(line, _BASE_SHARE * budget.left)
        # The least seconds that trying a scenario takes, estimated from the time to compute one's bounds.
        self._overhead = 0.0

    def run(self) -> WhatIf:
        trials = sorted(self._bounded_trials(), key=self._possible_gain, reverse=True)[:_MOST_SOLVED]
        for index, trial in enumerate(trials):
            possible = self._possible_gain(trial)
            if possible and self._budget.left > 2 * self._overhead and not self._budget.is_cancelled():
                share = possible / sum(map(self._possible_gain, trials[index:]))
                self._try(trial, share * (self._budget.left - self._overhead))
        scenarios = sorted(map(self._scenario, trials), key=lambda each: self._aims(each.schedule))
        return WhatIf(self._base, tuple(scenarios))

    def _solve(self, line: Instance, seconds: float) -> Result:
        limit, stop = max(seconds, 1e-3), self._budget.is_cancelled
        return solve(line, seed=self._seed, time_limit=limit, should_stop=stop, objective=self._objective)

    def _bounded_trials(self) -> list[_Trial]:
        """The likeliest first, for as long as their share of the time lasts."""
        plan, budget = self._base.schedule, self._budget
        candidates = candidates_for(plan, self._base.bottleneck)[:_MOST_BOUNDED]
        seconds, trials = budget.left * _BOUNDS_SHARE / (1 - _BASE_SHARE), list[_Trial]()
        deadline = budget.elapsed + 2 * seconds
        for candidate in candidates:
            began = budget.elapsed
            if trials and (began + self._overhead > deadline or budget.is_cancelled()):
                break
            try:
                line = candidate.added_to(self._line)
            except InvalidInputError:
                continue  # it is beyond a limit, so it could not be planned either
            limit = max(seconds / len(candidates), 1e-3)
            verdict = validate(line, plan.segments, setups=plan.setups, time_limit=limit)
            trials.append(_Trial(candidate, line, {"makespan": 0.0, "tardiness": 0.0}))
            trials[-1].learn(verdict)
            self._overhead = max(0.0, budget.elapsed - began - limit)
        return trials

    def _try(self, trial: _Trial, seconds: float) -> None:
        base, line = self._base.schedule, trial.line
        if max(len(base.segments), len(base.setups)) <= MAX_PREVIOUS_SEGMENTS:
            line = replace(line, previous=Previous(base.segments, base.setups, move_cost=0.0))
        try:
            result = self._solve(line, seconds)
        except InvalidInputError:
            if not trial.candidate.shifts:
                raise
            return  # longer hours change where work may pause, and can take a plan beyond a limit
        trial.learn(result)
        trial.schedule = plan = replace(result.schedule, instance=trial.line)
        # A better plan that does without the addition is a better plan for the line as it is.
        if self._aims(plan) < self._aims(base) and not find_violations(
            self._line, plan.segments, plan.setups
        ):
            self._improve_base(replace(plan, instance=self._line))

    def _improve_base(self, plan: Schedule) -> None:
        old, bottleneck = self._base.tardiness, self._base.bottleneck
        if self._aim == "tardiness" and self._base.schedule.total_tardiness and plan.segments:
            bottleneck = behind_late_jobs(plan) or behind_last_job(plan)
        self._base = replace(
            self._base,
            schedule=plan,
            bottleneck=bottleneck,
            tardiness=old and Tardiness(plan.total_tardiness, plan.late_jobs, old.lower_bound),
            warnings=find_warnings(plan),
            changes=plan.changes,
        )

    def _aims(self, plan: Schedule) -> tuple[float, float]:
        aims = plan.makespan, plan.total_tardiness
        return aims if self._aim == "makespan" else aims[::-1]

    def _gain(self, value: float, aim: Objective) -> float:
        base = self._base.makespan if aim == "makespan" else self._base.schedule.total_tardiness
        return 100 * (1 - value / base) if base - value > tolerance(base) else 0.0

    def _possible_gain(self, trial: _Trial) -> float:
        """In percent, by its bound. Where nothing is late, it is the gain in the makespan."""
        aim = self._aim if self._base.schedule.total_tardiness else "makespan"
        return self._gain(trial.bounds[aim], aim)

    def _scenario(self, trial: _Trial) -> Scenario:
        base, plan = self._base.schedule, trial.schedule
        if plan is None or self._aims(plan) > self._aims(base):
            plan = replace(base, instance=trial.line)
            if violations := find_violations(trial.line, plan.segments, plan.setups):
                if not trial.candidate.shifts:
                    raise SolverError(
                        f"An addition to the line made its plan invalid ({violations[0].kind})."
                    )
                plan = base  # work may not pause through the added hours, but nobody has to work them
        reached, least = self._aims(plan)[0], trial.bounds[self._aim]
        at_most = self._gain(min(least, reached), self._aim)
        effect = wording.effect(base, plan, self._aim, at_most, was_tried=trial.schedule is not None)
        total = plan.total_tardiness
        return Scenario(
            trial.candidate.kind,
            trial.candidate.id,
            f"{wording.subject(trial.candidate)} {effect}",
            plan,
            self._base.tardiness and Tardiness(total, plan.late_jobs, min(total, trial.bounds["tardiness"])),
            self._gain(reached, self._aim),
            at_most,
            trial.candidate.shifts,
        )
