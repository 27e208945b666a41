"""Finds a way in which all the operations that are running at time 0 go on as they must."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

import numpy as np

from solver.check.operations import operation_violations
from solver.exact.feasibility import any_plan
from solver.model.budget import Budget
from solver.model.instance import Instance
from solver.model.layout import Layout
from solver.model.line import Job
from solver.model.numeric import Records
from solver.problem.arrays import Problem
from solver.problem.indexing import problem_of
from solver.problem.publish import pieces_of, segments_of
from solver.search import refusals
from solver.timing.earliest import earliest_ends
from solver.timing.operation_list import OperationList

_RANDOM_ORDERS = 30
_REACH = 4  # times the end of the first attempt: how long a plan CP-SAT looks for


def running_entries(instance: Instance, problem: Problem, budget: Budget) -> Records:
    """They can get in each other's way only where they pause and share a resource."""
    running = np.flatnonzero(problem.running)
    if len(running) < 2 or not problem.resources or problem.unbroken[running].all():
        return problem.whole_entries(problem.pairs.first[running])
    # What cannot pause goes first, and then what is done soonest.
    running = running[np.lexsort((earliest_ends(problem)[running], ~problem.unbroken[running]))]
    first = problem.whole_entries(problem.pairs.first[running])
    for entries in _attempts(instance, problem, first):
        if not _kept_waiting(instance, problem, entries):
            return entries
    return _by_cp_sat(instance, problem, first, budget)


def _attempts(instance: Instance, problem: Problem, first: Records) -> Iterator[Records]:
    yield first
    if instance.remains:
        yield _replayed(problem, pieces_of(instance, problem, instance.remains.segments))
    random, unbroken = Random(0), int(problem.unbroken[first["operation"]].sum())
    for _ in range(_RANDOM_ORDERS):
        yield first[[*range(unbroken), *random.sample(range(unbroken, len(first)), len(first) - unbroken)]]


def _replayed(problem: Problem, pieces: Records) -> Records:
    """An entry for each piece of a running operation, which keeps its time."""
    pieces = pieces[problem.running[pieces["operation"]]]
    entries = problem.whole_entries(problem.pairs.first[pieces["operation"]])
    entries["duration"], entries["not_before"] = pieces["end"] - pieces["start"], pieces["start"]
    return entries


def _kept_waiting(instance: Instance, problem: Problem, entries: Records) -> list[int]:
    listed = OperationList(problem, entries)
    if listed.timing.ends.max(initial=0) == np.inf:
        return [int(entries["operation"][listed.timing.ends.argmax()])]
    layout = Layout(instance, segments_of(instance, problem, listed.plan().work), ())
    keys = {operation: problem.keys[operation] for operation in np.flatnonzero(problem.running).tolist()}
    return [
        operation
        for operation, key in keys.items()
        if operation_violations(layout, key, instance.operation(*key), layout.of_operation[key])
    ]


def _by_cp_sat(instance: Instance, problem: Problem, first: Records, budget: Budget) -> Records:
    """On the line with nothing but the running operations, which any plan of the whole must contain."""
    running = np.flatnonzero(problem.running)
    jobs = [
        Job(job, operations=[instance.operation(job, stage)])
        for job, stage in map(problem.keys.__getitem__, running.tolist())
    ]
    alone = problem_of(replace(instance, jobs=jobs, previous=None), horizon=problem.horizon)
    ends = OperationList(problem, first).timing.ends
    answer = any_plan(alone, min(problem.horizon, _REACH * ends[ends < np.inf].max()), budget)
    if answer.plan:
        pieces = answer.plan.work.copy()
        pieces["operation"] = running[pieces["operation"]]
        if not _kept_waiting(instance, problem, entries := _replayed(problem, pieces)):
            return entries
    raise refusals.not_going_on(
        instance, problem, _kept_waiting(instance, problem, first), is_proved=answer.is_impossible
    )
