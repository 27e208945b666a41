"""Asks CP-SAT for a plan that beats the best one, aim by aim. Where there is none, that is the proof."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from solver.bounds import sat
from solver.bounds.incumbent import Incumbent
from solver.exact.aims import Aim, tardiness_in
from solver.exact.model import Model
from solver.exact.pins import keep_pins
from solver.exact.splits import most_stays
from solver.exact.ticks import Ticks
from solver.model.budget import Budget
from solver.model.limits import tolerance
from solver.model.line import Objective
from solver.problem.plan import Plan, by_start
from solver.timing.operation_list import OperationList

_FOUND = (cp_model.OPTIMAL, cp_model.FEASIBLE)
_MOST_SPLIT = 12  # operations that may be split, for the forms that restrict them
_MOST_STAYS = 24
_FURTHEST_REACH = 16
_TIE_BREAKING_WORK = 1e5
_PINS_SHARE = 0.5


class _Question(NamedTuple):
    aim: Objective
    other_at_most: float = inf


class _Form(NamedTuple):
    stays: int
    relaxed: bool


class Proof:
    def __init__(
        self,
        best: Incumbent,
        flow_around: Callable[[Plan, Budget], None] | None = None,
        *,
        splits: bool = True,
    ) -> None:
        """`flow_around` completes a plan that has skipped work. Without `splits` all such work is skipped."""
        self._best, self._problem, self._flow_around, self._splits = best, best.problem, flow_around, splits
        self._forms = self._forms_of()
        self._answered: set[tuple[_Question, _Form]] = set()
        self._least: dict[_Question, float] = {}
        self._has_tried_pins = False
        self._reach = 1.25  # of the calendars, as a multiple of the best plan's makespan

    def _forms_of(self) -> list[_Form]:
        """The cheapest first."""
        problem = self._problem
        forms = [_Form(1, relaxed=True)]
        splits = [most_stays(problem, each) for each in np.flatnonzero(~problem.one_stay).tolist()]
        if not splits or (self._splits and len(splits) <= _MOST_SPLIT):
            forms.append(_Form(1, relaxed=False))
            if 0 < 2 * len(splits) <= _MOST_SPLIT:
                forms.append(_Form(2, relaxed=False))
            if max(splits, default=0) > forms[-1].stays and sum(splits) <= _MOST_STAYS:
                forms.append(_Form(_MOST_STAYS, relaxed=False))
        return forms

    def run(self, budget: Budget) -> bool:
        """Returns whether there is nothing left to ask."""
        best, problem = self._best, self._problem
        if not best.plan.makespan:
            return True
        if problem.pinned.any() and not self._has_tried_pins:
            self._has_tried_pins = True
            with budget.phase(budget.work_left * _PINS_SHARE, _PINS_SHARE):
                keep_pins(best, budget)
        if not problem.has_dues:
            return self._ask(_Question("makespan"), 1.0, budget)
        first, second = problem.objective, _other(problem.objective)
        spent = self._ask(_Question(first), 0.7, budget)
        tie_break = _Question(second, getattr(best.plan, first))
        spent &= self._ask(tie_break, 0.6, budget)
        # Each aim's bound is over all schedules, whatever they do for the other.
        with budget.phase(budget.work_left * 0.8, 0.8):
            spent &= self._ask(_Question(second), 1.0, budget)
        if best.first_aim_met and self._is_met(tie_break) and problem.replan is None:
            best.settle()
        return spent

    def _ask(self, question: _Question, share: float, budget: Budget) -> bool:
        """Returns whether every form has had its say."""
        forms = [form for form in self._forms if (question, form) not in self._answered]
        with budget.phase(budget.work_left * share, share):
            for form in forms:
                part = 1.0 if form is forms[-1] or self._problem.one_stay.all() else 0.4
                with budget.phase(budget.work_left * part, part):
                    while not (self._is_met(question) or (question, form) in self._answered):
                        self._solve(question, form, budget)
        return self._is_met(question) or all((question, form) in self._answered for form in forms)

    def _to_beat(self, question: _Question) -> float:
        if question == _Question("makespan"):
            return self._best.shortest
        return float(getattr(self._best.plan, question.aim))

    def _is_met(self, question: _Question) -> bool:
        known = self._best.bound.value if question.aim == "makespan" else self._best.tardiness_bound
        value = self._to_beat(question)
        return max(known, self._least.get(question, 0.0)) >= value - tolerance(value) / 2

    def _solve(self, question: _Question, form: _Form, budget: Budget) -> None:
        budget.check(2000 + 60 * self._problem.size**2)
        ticks = self._ticks(question, form)
        if ticks is None:
            self._answered.add((question, form))
            return
        model = Model(self._best.bounds, ticks, budget, stays=form.stays, relaxed=form.relaxed)
        aims = {"makespan": Aim(model.makespan, ticks.size), "tardiness": tardiness_in(model)}
        aim, other = aims[question.aim], aims[_other(question.aim)]
        most = aim.most_below(self._to_beat(question))
        model.sat.add(aim.amount <= most)
        if question.other_at_most < inf:
            model.sat.add(other.amount <= other.most_within(question.other_at_most))
        model.sat.minimize(aim.amount)
        solver, status = sat.run(model.sat, budget)

        if ticks.is_exact and (model.exact or form.relaxed) and status != cp_model.MODEL_INVALID:
            reached = solver.response_proto.inner_objective_lower_bound
            least = most + 1 if status == cp_model.INFEASIBLE else min(most + 1, reached)
            self._prove(question, aim.offset + aim.unit * least)
        found, finished = status in _FOUND, status not in (cp_model.FEASIBLE, cp_model.UNKNOWN)
        if (
            found
            and model.plan(solver).makespan > ticks.horizon * ticks.size
            and self._reach < _FURTHEST_REACH
        ):
            self._reach *= 2
        elif finished:
            self._answered |= {(question, each) for each in (self._forms if model.exact else [form])}
        if found:
            self._offer(model, solver, list(aims.values()), budget)
        budget.check(sat.work_of(solver))
        if not finished:
            raise budget.exceeded()

    def _ticks(self, question: _Question, form: _Form) -> Ticks | None:
        """The least tardiness may need a far longer plan than the best so far."""
        problem = self._problem
        horizon = self._to_beat(question) if question.aim == "makespan" else question.other_at_most
        if horizon < inf:
            return Ticks.unless_too_many(problem, horizon)
        horizon = min(self._reach * self._best.plan.makespan, problem.horizon)
        return Ticks.unless_too_many(problem, horizon, overtime=problem.size * form.stays)

    def _offer(self, model: Model, solver: cp_model.CpSolver, aims: list[Aim], budget: Budget) -> None:
        """A list's timing makes any draft valid and starts everything early, but may miss a fine point."""
        best, problem, ticks, plan = self._best, self._problem, model.ticks, model.plan(solver)
        skipped = best.plan.work[np.isin(best.plan.work["operation"], model.skipped)]
        best.offer(OperationList.of_draft(problem, by_start(np.concatenate([plan.work, skipped]))).plan())
        if model.skipped and self._flow_around:
            self._flow_around(plan, budget)
        valid = ticks.is_exact and (model.exact or not model.relaxed)
        if valid and plan.makespan <= ticks.horizon * ticks.size and best.offer(plan):
            # CP-SAT leaves whatever does not matter to the aims just anywhere.
            for aim in aims:
                model.sat.add(aim.amount <= solver.value(aim.amount))
            model.sat.add(model.makespan <= ticks.up(plan.makespan))
            model.sat.minimize(sum(model.ends[last] for last in np.flatnonzero(problem.is_last).tolist()))
            with budget.phase(_TIE_BREAKING_WORK):
                solver, status = sat.run(model.sat, budget)
                if status in _FOUND:
                    best.offer(model.plan(solver))

    def _prove(self, question: _Question, bound: float) -> None:
        if question.other_at_most < inf:
            self._least[question] = max(bound, self._least.get(question, 0.0))
        elif question.aim == "makespan":
            self._best.prove(bound)
        else:
            self._best.prove_tardiness(min(bound, self._best.plan.tardiness))


def _other(aim: Objective) -> Objective:
    return "tardiness" if aim == "makespan" else "makespan"
