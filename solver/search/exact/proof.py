"""Asks CP-SAT for a plan that beats the best one, aim by aim. Where there is none, that is the proof."""

from bisect import bisect_left
from math import inf
from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.model.budget import Budget
from solver.model.limits import tolerance
from solver.model.line import Objective
from solver.problem.fields import AIMS, FLOW
from solver.search.exact.aims import Aim, tardiness_in
from solver.search.exact.model import Model
from solver.search.exact.splits import most_stays
from solver.search.exact.ticks import Ticks
from solver.search.fixed_order import SMALL
from solver.search.incumbent import Incumbent
from solver.search.refit import flow_around
from solver.sequence.listing import Listing
from solver.stage1 import sat

_FOUND = (cp_model.OPTIMAL, cp_model.FEASIBLE)
_MOST_WINDOWS = 150
_MOST_STAYS = 24
_MOST_UNITS = 10**6
_FURTHEST_REACH = 16
_CALMING_WORK = 1e5


class _Question(NamedTuple):
    aim: Objective
    other_at_most: float = inf


class _Form(NamedTuple):
    stays: int
    relaxed: bool


class Proof:
    def __init__(self, best: Incumbent) -> None:
        self._best, self._problem = best, best.problem
        self._forms = self._forms_of()
        self._answered: set[tuple[_Question, _Form]] = set()
        self._least: dict[_Question, float] = {}
        self._reach = 1.25  # of the calendars, as a multiple of the best plan's makespan

    def _forms_of(self) -> list[_Form]:
        """The cheapest first."""
        problem = self._problem
        forms = [_Form(1, relaxed=True)]
        splits = [most_stays(problem, job) for job in range(problem.size) if not problem.one_stay[job]]
        # The LP splits jobs better, where it knows the line.
        if not splits or (len(problem.releases) <= SMALL and not problem.fields <= FLOW):
            forms.append(_Form(1, relaxed=False))
            if 0 < 2 * len(splits) <= SMALL:
                forms.append(_Form(2, relaxed=False))
            if max(splits, default=0) > forms[-1].stays and sum(splits) <= _MOST_STAYS:
                forms.append(_Form(_MOST_STAYS, relaxed=False))
        return forms

    def run(self, budget: Budget) -> bool:
        """Returns whether there is nothing left to ask."""
        best, problem = self._best, self._problem
        if not best.plan.makespan or max(problem.capacities, default=0) > _MOST_UNITS:
            return True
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
        budget.check(2000 + 200 * len(self._problem.releases) ** 2)
        if (ticks := self._ticks(question, form)) is None:
            self._answered.add((question, form))
            return
        model = Model(self._best.relaxation, ticks, budget, stays=form.stays, relaxed=form.relaxed)
        aims = {"makespan": Aim(model.makespan, ticks.size), "tardiness": tardiness_in(model)}
        aim, other = aims[question.aim], aims[_other(question.aim)]
        most = aim.most_below(self._to_beat(question))
        model.sat.add(aim.amount <= most)
        if question.other_at_most < inf:
            model.sat.add(other.amount <= other.most_within(question.other_at_most))
        model.sat.minimize(aim.amount)
        solver, status = sat.run(model.sat, budget)

        if ticks.on_grain and (model.exact or form.relaxed) and status != cp_model.MODEL_INVALID:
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
        """None with too many windows. The least tardiness may need a far longer plan than the best."""
        problem, overtime = self._problem, 0
        horizon = self._to_beat(question) if question.aim == "makespan" else question.other_at_most
        if horizon == inf:
            horizon = min(self._reach * self._best.plan.makespan, problem.horizon)
            overtime = len(problem.releases) * form.stays
        # Far too many would take seconds just to be put into ticks.
        owners = (*problem.machines, *problem.testers, *problem.resources, *problem.staffing)
        if any(bisect_left(owner.starts, horizon) > 2 * _MOST_WINDOWS for owner in owners):
            return None
        ticks = Ticks(problem, horizon, overtime)
        return ticks if max(len(ticks.periods) / 2, *map(len, ticks.down)) <= _MOST_WINDOWS else None

    def _offer(self, model: Model, solver: cp_model.CpSolver, aims: list[Aim], budget: Budget) -> None:
        """A list's timing makes any draft valid and starts everything early, but may miss a fine point."""
        best, problem, ticks, plan = self._best, self._problem, model.ticks, model.plan(solver)
        draft = [*plan.stage1, *(piece for piece in best.plan.stage1 if piece.job in model.skipped)]
        best.offer(Listing.of_draft(problem, draft).tested_as(plan.stage2).plan())
        if model.skipped and plan.stage1 and problem.fields <= FLOW | AIMS:
            flow_around(best, plan.stage1, 0.0, budget)
        valid = ticks.on_grain and (model.exact or not model.relaxed)
        if valid and plan.makespan <= ticks.horizon * ticks.size and best.offer(plan):
            # CP-SAT leaves whatever does not matter to the aims just anywhere.
            for aim in aims:
                model.sat.add(aim.amount <= solver.value(aim.amount))
            model.sat.add(model.makespan <= ticks.up(plan.makespan))
            model.sat.minimize(sum(model.ends))
            with budget.phase(_CALMING_WORK):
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
