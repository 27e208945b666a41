"""Ties are broken on plans too long for one window."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Instance, Machine, Segment, SetupRule
from solver.bounds.incumbent import Incumbent
from solver.bounds.lower_bounds import LowerBounds
from solver.model.budget import Budget
from solver.problem.publish import pieces_of, publish
from solver.search.first_plan import first_plan
from solver.search.situation import Situation
from solver.search.ties import Ties
from solver.timing.operation_list import OperationList
from tests.solver.routed import on, routed

COUNT, WORK = 600, 3e5


@pytest.fixture
def tied(monkeypatch):
    """Gives the plan with the jobs in their order, and what the windows alone make of it."""
    windows, anneal = [], Ties._anneal

    def in_a_window(ties, sweep, *rest):
        windows.append(len(sweep.window))
        anneal(ties, sweep, *rest)

    monkeypatch.setattr(Ties, "_dispatch", lambda *_: None)
    monkeypatch.setattr(Ties, "_anneal", in_a_window)

    def plans(jobs, **more):
        # The long job fixes the makespan, so every order that has nothing late ties.
        line = Instance([Machine("M"), Machine("N")], [*jobs, routed("long", on("N", 100 * COUNT))], **more)
        problem = first_plan(line, "tardiness").problem
        order = pieces_of(line, problem, [Segment(j.id, 1, "M", at, at + 1) for at, j in enumerate(jobs)])
        best = Incumbent(LowerBounds(problem), OperationList.of_draft(problem, order).plan(), lambda _: None)
        before, budget = publish(line, best.plan), Budget()
        with budget.phase(WORK):
            Ties(best, Situation(best, None, 0).real, 0).break_them(budget)
        after = publish(line, best.plan)
        assert max(windows) <= COUNT / 2
        assert (after.makespan, after.total_tardiness) == (before.makespan, 0)
        return before, after

    return plans


def in_thirds(schedule):
    return np.array_split([each.job for each in schedule.segments if each.machine == "M"], 3)


def test_changeovers_are_saved_in_every_part_of_a_long_plan_and_nothing_becomes_late(tied):
    jobs = [routed(f"J{n}", on("M", 10), family="AB"[n % 2], due=15 * n + 60) for n in range(COUNT)]
    before, after = tied(jobs, setup_rules=[SetupRule(["M"], 5)])
    assert len(before.setups) == COUNT - 1
    changed_over = {setup.job for setup in after.setups}
    for third in in_thirds(after):
        assert len(changed_over.intersection(third)) < len(third) / 2


def test_urgent_jobs_come_forward_in_every_part_of_a_long_plan(tied):
    jobs = [routed(f"J{n}", on("M", 10), due=10 * n + 200) for n in range(COUNT)]
    jobs[19::20] = urgent = [replace(job, weight=50) for job in jobs[19::20]]
    before, after = tied(jobs)
    old, new = ({job.id: job.end for job in plan.jobs} for plan in (before, after))
    for third in np.array_split([old[job.id] - new[job.id] for job in urgent], 3):
        assert third.mean() > 100
