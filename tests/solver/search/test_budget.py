"""Loops that grow with the line look at the budget. Calls are counted, not seconds."""

import sys
from contextlib import suppress
from dataclasses import replace
from math import inf
from random import Random

import numpy as np
import pytest

from solver import Instance, Job, Machine, OutOfTimeError, SetupRule, Window, generate
from solver.bounds.incumbent import Incumbent
from solver.bounds.lower_bounds import LowerBounds
from solver.exact.proof import Proof
from solver.model.budget import Budget
from solver.search.first_plan import first_plan
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.bounds.tail_search import TailSearch
from solver.two_stage.lp.assignment import Candidate
from solver.two_stage.lp.packing import pack_exactly
from solver.two_stage.recognising import two_stage_view
from solver.two_stage.search import branching
from solver.two_stage.search.fix_and_optimise import relocate
from solver.two_stage.standing import LineStanding
from tests.solver.instances import after_polls, with_all_jobs


def started(line):
    first = first_plan(line, "makespan")
    return Incumbent(LowerBounds(first.problem), first, lambda _: None)


def standing_of(line):
    best = started(line)
    relaxation = Relaxation(two_stage_view(best.problem), best.bounds.note)
    relaxation.prepare(Budget())
    return LineStanding(relaxation, best)


def most_calls_between_looks(work, looks):
    """The work is stopped after so many looks."""
    calls = [0]

    def count(_frame, event, _argument):
        calls[-1] += event in ("call", "c_call")

    def look():
        calls.append(0)
        return len(calls) > looks

    sys.setprofile(count)
    try:
        with suppress(OutOfTimeError):
            work(Budget(should_stop=look))
    finally:
        sys.setprofile(None)
    return max(calls)


def wide_tail_search():
    line = with_all_jobs(generate(60, 20, low=100, high=200), resources=())
    return TailSearch(standing_of(line).relaxation.surrogate)


def test_the_greedy_end_of_the_tail_search():
    search = wide_tail_search()
    assert most_calls_between_looks(lambda budget: search.search(inf, 1, budget), 30) < 5000


def test_a_tail_that_is_cut_short_keeps_its_bound():
    whole, cut = (wide_tail_search().search(inf, 1, Budget(should_stop=after_polls(n))) for n in (60, 1))
    assert cut.bound == whole.bound > 0
    assert len(cut.jobs) < len(whole.jobs)


def test_building_cp_sats_model():
    line = with_all_jobs(generate(20, 30), preemptive=False)
    rule = SetupRule([machine.id for machine in line.machines], 40)
    proof = Proof(started(replace(line, setup_rules=[rule])))
    assert most_calls_between_looks(proof.run, 3) < 100_000


def with_many_breaks(machines, jobs):
    breaks = [Window(10 * n + 9, 10 * n + 10) for n in range(400)]
    machines = [Machine(f"M{n}", breaks) for n in range(machines)]
    times = dict.fromkeys((machine.id for machine in machines), 3500)
    return Instance(machines, [Job("long", times, 1), *jobs(times)])


def test_calendars_that_are_too_long_for_cp_sat():
    best = started(with_many_breaks(10, lambda times: [Job(f"J{n}", times, 1) for n in range(10)]))
    assert most_calls_between_looks(Proof(best).run, 3) < 10_000


def test_listing_the_places_of_unbroken_jobs():
    line = with_many_breaks(
        10, lambda times: [Job(f"J{n}", dict.fromkeys(times, 5), 1, preemptive=False) for n in range(3)]
    )
    best = standing_of(line)
    assert most_calls_between_looks(lambda budget: relocate(best, Random(0), budget), 3) < 20_000


def test_building_the_model_of_a_packing():
    menus = [[Candidate(100 + machine - job, job, (0,), job) for job in range(50)] for machine in range(40)]
    assert most_calls_between_looks(lambda budget: pack_exactly(menus, [5], budget), 3) < 2000


def test_ordering_jobs_that_arrive_late():
    """It is quadratic in the jobs, but in few calls."""
    line = generate(30, 2)
    best = standing_of(replace(line, jobs=[replace(job, release=100 * n) for n, job in enumerate(line.jobs)]))
    with pytest.raises(OutOfTimeError):
        branching._feed_order(best, [], np.arange(30), 2000, Budget(should_stop=after_polls(5)))
