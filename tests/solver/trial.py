"""Holds every bound that is stated for a line against every plan that anyone finds for it.

The plans come from the solver, on the line as it is, put differently and constrained, and from the oracle. So
a proved optimum cannot depend on the unit, the form or the order of lists: the shorter plan would refute it.
"""

import random
import warnings
from collections import Counter
from contextlib import contextmanager
from typing import NamedTuple
from unittest.mock import patch

from solver import ALGORITHMS, InvalidInputError, NoPlanFoundError, solve, validate
from solver.bounds import sat
from solver.search.annealing import Annealing
from solver.search.ties import Ties
from tests.solver.bounds.uncapped import uncapped_bounds, uncapped_tardiness
from tests.solver.corners import FIELDS, FLOOR, corner_line, routing_line
from tests.solver.instances import after_polls
from tests.solver.oracle import UndecidedError, find_plan
from tests.solver.variants import any_factor, constrained, long_form, scaled, shuffled

LINES = {
    "three": lambda rng: corner_line(rng, 3, rng.choice([FLOOR, FIELDS, FIELDS]), longest=3),
    "floor": lambda rng: corner_line(rng, 4, FLOOR, most_machines=rng.choice([2, 3])),
    "plant": lambda rng: corner_line(rng, 4),
    "seven": lambda rng: corner_line(rng, 7, rng.choice([FLOOR, FIELDS]), fewest_jobs=5, longest=3),
    "large": lambda rng: corner_line(
        rng, 40, rng.choice([FLOOR, FIELDS]), fewest_jobs=10, most_machines=4, longest=rng.choice([4, 20])
    ),
    "routings": routing_line,
    "long": lambda rng: routing_line(
        rng, 5, fewest_jobs=3, fewest_operations=10, most_operations=14, most_centres=4
    ),
    "shop": lambda rng: routing_line(
        rng,
        20,
        fewest_jobs=8,
        fewest_operations=25,
        most_operations=80,
        most_centres=6,
        most_machines=3,
        longest=rng.choice([4, 20]),
    ),
}
_BEYOND_THE_ORACLE = ("large", "shop")
_POLLS = 300  # of `should_stop`, after which a solve ends
_EFFORT = 0.1
_IN_LONG_FORM = 0.3  # the share of lines whose two-stage jobs are also put as operations
_DRIFT = 4  # how much later than the solver's plans one with less tardiness may end
_NEVER = 72  # a line that is refused has no plan within this many hours


class Figures(NamedTuple):
    """Of a plan or of a bound, in hours. `margin` is the tolerance of the unit in which they were found."""

    source: str
    makespan: float
    tardiness: float
    margin: float


class Trial:
    """`faults` says what is wrong, and `counts` how much was put to the test.

    A small line always meets each bound by itself and the oracle. The share `searched` of them meets `auto`,
    and the rest a rule. The share `in_full` meets both, and `auto` twice. Each step about doubles the time.
    """

    def __init__(self, kind, seed, searched=1.0, in_full=1.0):
        self._rng = random.Random(f"{kind} {seed}")
        self.line = LINES[kind](self._rng)
        self.faults, self.counts = [], Counter(lines=1)
        self._small = kind not in _BEYOND_THE_ORACLE
        lot = self._rng.random() * self._small
        self._searched, self._full = lot <= searched, lot <= min(searched, in_full)
        self.counts.update({"searched": self._searched, "in full": self._full})
        self._bounds, self._plans = [], []
        self._unbeatable = {}  # by objective, a plan said to be the best in the second aim too
        # A bound that was dropped, or a plan that the checker refused, shows only as a warning.
        with warnings.catch_warnings(record=True) as caught, _brief_annealing(), _brief_sat():
            warnings.simplefilter("always")
            try:
                self._ask_the_solver()
            except NoPlanFoundError:
                self.counts["not found"] += 1
            except InvalidInputError as refusal:
                self._confirm(refusal)
        self.faults += sorted({str(each.message) for each in caught})
        if self._plans:
            self._compare()
        if self._plans and self._small and not self.faults:
            self._ask_the_oracle()

    def _ask_the_solver(self):
        rng, line = self._rng, self.line
        factor = any_factor(line, rng)
        other = scaled(shuffled(line, rng), factor)
        put = f"shuffled and × {factor:g}"
        if not all(job.operations for job in line.jobs) and rng.random() < _IN_LONG_FORM:
            other, put = long_form(other), f"as operations, {put}"
        aims = rng.sample(["makespan", "tardiness"], 2) if line.has_due_dates else [None, None]
        if self._searched:
            self._solve(f"auto, {put}", other, factor, "auto", aims[1])
        # No plan is given, so none can cap the bound.
        bounds = uncapped_bounds(other, rng) if self._small else {"validate": validate(other, []).lower_bound}
        self._bounds += [_figures(f"{name} × {factor:g}", bound, 0, factor) for name, bound in bounds.items()]
        if line.has_due_dates and self._small:
            self._bounds.append(_figures(f"Lagrangian × {factor:g}", 0, uncapped_tardiness(other), factor))
        if self._full:
            self._solve("auto", line, 1, "auto", aims[0])
        if self._full or not self._searched:
            rule = rng.choice(ALGORITHMS[1:])
            self._solve(f"{rule}, {put}", other, factor, rule, None)
        if self._full and (not self._small or rng.random() < 0.25):
            self._solve_constrained()

    def _solve(self, source, line, factor, algorithm, objective):
        stop = after_polls(_POLLS) if algorithm == "auto" else None
        result = solve(line, algorithm, should_stop=stop, objective=objective)
        late = result.tardiness
        self._plans.append(_figures(source, result.makespan, late.total if late else 0, factor))
        self._bounds.append(_figures(source, result.lower_bound, late.lower_bound if late else 0, factor))
        if (
            late
            and result.stopped_by == "optimal"
            and not line.previous
            and not result.pin_delay
            and not result.status == late.status == "optimal"
        ):
            self._unbeatable[result.objective] = self._plans[-1]

    def _solve_constrained(self):
        try:
            result = solve(constrained(self.line, self._rng), should_stop=after_polls(_POLLS))
        except InvalidInputError:
            return
        late = result.tardiness
        self._plans.append(_figures("auto, constrained", result.makespan, late.total if late else 0, 1))

    def _confirm(self, refusal):
        self.counts["refused"] += 1
        try:
            if self._plans or (self._small and not self.line.previous and find_plan(self.line, _NEVER)):
                self.faults.append(f"The line has a plan, but was refused: {refusal}")
        except UndecidedError:
            self.counts["undecided"] += 1

    def _compare(self):
        weights = {"makespan": 1, "tardiness": sum(job.weight for job in self.line.jobs)}
        for aim, weight in weights.items():
            bound = max(self._bounds, key=lambda each: getattr(each, aim) - weight * each.margin)
            plan = min(self._plans, key=lambda each: getattr(each, aim) + weight * each.margin)
            gap, margin = getattr(plan, aim) - getattr(bound, aim), weight * (plan.margin + bound.margin)
            if gap < -margin:
                self._refute(aim, bound, getattr(plan, aim), plan.source)
            self.counts[f"{aim} proved"] += getattr(plan, aim) > 0 and gap <= margin

    def _ask_the_oracle(self):
        try:
            bound = max(self._bounds, key=lambda each: each.makespan)
            if plan := find_plan(self.line, bound.makespan, effort=_EFFORT):
                self._refute("makespan", bound, plan.makespan, "the oracle")
            bound = max(self._bounds, key=lambda each: each.tardiness)
            horizon = min(self._plans, key=lambda each: each.tardiness).makespan + _DRIFT
            if bound.tardiness and (plan := find_plan(self.line, horizon, bound.tardiness, effort=_EFFORT)):
                self._refute("tardiness", bound, plan.tardiness, "the oracle")
            for objective, best in self._unbeatable.items():
                self._try_to_beat(objective, best)
            self.counts["decided"] += 1
        except UndecidedError:
            self.counts["undecided"] += 1

    def _try_to_beat(self, objective, best):
        tie = 0.004  # more than the oracle's "below" takes off, and less than any real difference
        limits = (
            (best.makespan + tie, best.tardiness)
            if objective == "makespan"
            else (best.makespan, best.tardiness + tie)
        )
        plan = find_plan(self.line, *limits, effort=_EFFORT)
        if plan and getattr(plan, objective) <= getattr(best, objective) + best.margin:
            self.faults.append(f"{best} was called optimal, but the oracle has {plan[2:]}.")

    def _refute(self, aim, bound, value, finder):
        stated = f"The {aim} bound {getattr(bound, aim):.9g} ({bound.source})"
        self.faults.append(f"{stated} is above a plan of {value:.9g} ({finder}).")


@contextmanager
def _brief_annealing():
    """That leaves the work to the methods that prove, and a false bound less often meets the best plan."""

    def brief(method):
        def run(annealing, budget):
            with budget.phase(1):
                method(annealing, budget)

        return run

    with (
        patch.object(Annealing, "run", brief(Annealing.run)),
        patch.object(Ties, "break_them", brief(Ties.break_them)),
    ):
        yield


def _brief_sat():
    """CP-SAT gets a fifth of its work. The few lines that need more would take most of the time."""
    return patch.object(sat, "_WORK_PER_SAT_SECOND", 5 * sat._WORK_PER_SAT_SECOND)


def _figures(source, makespan, tardiness, factor):
    return Figures(source, makespan / factor, tardiness / factor, max(1e-6, 1e-9 * makespan) / factor)
