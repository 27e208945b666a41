"""A resource's use is a profile over time."""

import numpy as np

from solver import Machine, Resource, Window
from solver.problem.arrays import open_entries
from solver.problem.indexing import problem_of
from solver.problem.publish import publish
from solver.timing.operation_list import OperationList
from tests.solver.instances import M1, M2
from tests.solver.routed import on, routed, routed_line


def spans_in_list_order(*jobs, machines=(M1, M2), units=1):
    line = routed_line(*jobs, machines=machines, resources=[Resource("crew", units)])
    problem = problem_of(line)
    schedule = publish(line, OperationList(problem, open_entries(np.arange(problem.size))).plan())
    return {job.id: [each[3:] for each in schedule.segments if each.job == job.id] for job in jobs}


def manned(name, machine, time, units=1, **fields):
    return routed(name, on(machine, time, demands={"crew": units}), **fields)


def test_work_fills_a_gap_before_what_was_placed_earlier():
    assert spans_in_list_order(manned("A", "M1", 5, release=10), manned("B", "M2", 10))["B"] == [(0, 10)]


def test_work_passes_over_a_gap_that_is_too_short():
    assert spans_in_list_order(manned("A", "M1", 5, release=10), manned("B", "M2", 11))["B"] == [(15, 26)]


def test_a_paused_operation_lends_its_units():
    machines = [Machine("M1", [Window(8, 24)]), M2]
    spans = spans_in_list_order(manned("A", "M1", 12), manned("B", "M2", 16), machines=machines)
    assert spans == {"A": [(0, 8), (24, 28)], "B": [(8, 24)]}


def test_more_gaps_than_a_profile_remembers_cost_no_validity():
    late = [manned(f"A{n}", "M1", 2, 1 + n % 2, release=5 * n) for n in range(40)]
    spans = spans_in_list_order(*late, *(manned(f"B{n}", "M2", 3, 2) for n in range(5)), units=2)
    assert spans["B0"][0][1] < spans["A39"][0][0]
