"""A problem whose calendars reach far enough, with a fair plan that needs no LP."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from math import inf

import numpy as np

from solver.exact.feasibility import any_plan
from solver.model.budget import Budget
from solver.model.errors import SolverError
from solver.model.instance import Instance
from solver.model.limits import MAX_SEGMENTS
from solver.model.line import Objective, OperationKey
from solver.model.shifts import day_length, is_on_calendars, longest_span
from solver.problem.arrays import Problem
from solver.problem.indexing import on_calendars, timeless_problem_of
from solver.problem.plan import Plan
from solver.problem.publish import publish
from solver.problem.replan import frozen_entries, plan_in_force, replan_of
from solver.search import refusals
from solver.search.construction import Construction
from solver.search.overruling import with_pins_among_frozen
from solver.search.running import running_entries
from solver.timing.earliest import earliest_ends
from solver.timing.operation_list import OperationList

_TIME_PER_WORK, _SPARE_DAYS = 3, 8  # of the first guess at a plan's length
_GROWTH = 3  # of a horizon that was too near
_ORDERS = 3, 60  # how many more are tried, at least and at most
_ORDERS_WORK = 300_000  # orders times operations


def first_horizon(instance: Instance, timeless: Problem, reach: float = 0.0) -> float:
    if not is_on_calendars(instance):
        return inf
    work = timeless.fastest.sum() / max(1, len(timeless.machines))
    guess = timeless.releases.max(initial=0) + _TIME_PER_WORK * work + _SPARE_DAYS * day_length(instance)
    return min(max(float(guess), reach), longest_span(instance))


def first_plan(instance: Instance, objective: Objective, room: float = 1.3) -> Plan:
    """Calendars reach `room` times as far as the plan. Raises `InvalidInputError` if there is none."""
    return _Attempts(instance, objective, room).plan()


class _Attempts:
    def __init__(self, instance: Instance, objective: Objective, room: float) -> None:
        self._instance, self._room = instance, room
        self._timeless = timeless_problem_of(instance, objective)
        refusals.refuse_too_many_segments(instance, self._timeless)
        old_end = (
            max((piece.end for piece in instance.remains.segments), default=0) if instance.remains else 0
        )
        self._least = first_horizon(instance, self._timeless, old_end)
        self._longest = longest_span(instance) if self._least < inf else inf
        # Without a first plan there is no answer at all, so the caller's limit does not cut this short.
        self._budget = Budget()

    def plan(self) -> Plan:
        horizon = self._least
        while (plan := self._within(horizon)) is None or (
            self._room * plan.makespan >= horizon and horizon < self._longest
        ):
            horizon = min(2 * self._room * plan.makespan if plan else _GROWTH * horizon, self._longest)
        if horizon > _GROWTH * (enough := max(self._least, 2 * self._room * plan.makespan)):
            nearer = on_calendars(self._timeless, self._instance, enough)
            return replace(
                plan, problem=replace(nearer, fixed=plan.problem.fixed, replan=plan.problem.replan)
            )
        return plan

    def _within(self, horizon: float) -> Plan | None:
        """None if a further horizon may help."""
        instance, is_last = self._instance, horizon >= self._longest
        bare = on_calendars(self._timeless, instance, horizon)
        if horizon < inf and ((ends := earliest_ends(bare))[bare.is_work] > horizon).any():
            if is_last:
                raise refusals.never_alone(instance, bare, ends)
            return None
        bare = replace(bare, fixed=running_entries(instance, bare, self._budget))
        unfit: list[OperationKey] = []
        while (stuck := OperationList(problem := self._frozen(bare, unfit), problem.fixed).stuck) is not None:
            if not is_last:
                return None
            if problem.running[stuck]:
                raise refusals.not_in_turn(instance, problem, stuck, is_proved=False)
            unfit.append(problem.keys[stuck])
        problem = with_pins_among_frozen(problem)
        listed = Construction(problem).first()
        if listed.stuck is None:
            return _plan_of(listed)
        return self._in_another_way(problem, bare, listed.stuck) if is_last else None

    def _frozen(self, problem: Problem, unfit: Collection[OperationKey]) -> Problem:
        if not self._instance.remains:
            return problem
        replan = replan_of(problem, self._instance, self._instance.remains, unfit)
        return replace(
            problem, replan=replan, fixed=np.concatenate([problem.fixed, frozen_entries(problem, replan)])
        )

    def _in_another_way(self, problem: Problem, bare: Problem, stuck: int) -> Plan:
        """An order can strand a job, as behind a set-up that can never be done. The freeze yields last."""
        instance, remains = self._instance, self._instance.remains
        problems = [problem, self._frozen(bare, remains.frozen)] if remains and remains.frozen else [problem]
        for each in problems:
            if remains and self._is_valid(old := plan_in_force(each, instance, remains)):
                return old
            for listed in _other_orders(each, stuck):
                if listed.stuck is None:
                    return _plan_of(listed)
        answer = any_plan(problems[-1], self._reach(problem), self._budget)
        if answer.plan:
            return answer.plan
        raise refusals.not_in_turn(instance, problem, stuck, is_proved=answer.is_impossible)

    def _reach(self, problem: Problem) -> float:
        """How long a plan CP-SAT looks for."""
        if self._least < inf:
            return self._least
        setups = problem.setups.all_times
        last_edge = max(
            (each.ends[-1] for each in (*problem.machines, *problem.resources) if each.ends), default=0
        )
        turns = (
            problem.pairs.whole.sum()
            + problem.waits.sum()
            + problem.size * setups[setups < inf].max(initial=0)
        )
        return float(max(last_edge, problem.releases.max()) + turns)

    def _is_valid(self, plan: Plan) -> bool:
        try:
            publish(self._instance, plan)
        except SolverError:
            return False
        return True


def _plan_of(listed: OperationList) -> Plan:
    # Set-ups are pieces too, and the count spares a plan that would fill the memory.
    if listed.timing.piece_count > 3 * MAX_SEGMENTS or not (plan := listed.plan()).fits:
        raise refusals.too_many_segments()
    return plan


def _other_orders(problem: Problem, stuck: int) -> Iterator[OperationList]:
    """In turn, the job that was stuck goes first, and all go at random and to any machine."""
    construction, random = Construction(problem), np.random.default_rng(0)
    urgency, regrets = construction.urgency.copy(), construction.regrets
    for attempt in range(int(np.clip(_ORDERS_WORK // problem.size, *_ORDERS))):
        if attempt % 2:
            urgency = random.random(problem.size)
            regrets = random.exponential(problem.fastest.mean() * attempt, len(regrets))
        else:
            urgency[problem.last_of_job[stuck]] = urgency.min() - 1
        yield (listed := construction.in_order(urgency, 1 / (1 + attempt), regrets))
        stuck = listed.stuck or 0
