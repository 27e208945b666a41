"""What a walk works out step by step is what a fresh timing gives, and the checker accepts it."""

import random
from dataclasses import replace

import numpy as np
import pytest

from solver import InvalidInputError, generate
from solver.model.budget import Budget
from solver.problem.publish import publish
from solver.search.first_plan import first_plan
from solver.search.guidance import steering
from solver.search.random_state import random_state_for
from solver.search.tuning import HURRY
from solver.timing.list_timing import ENTRY
from solver.timing.list_walk import ListWalk
from solver.timing.operation_list import Listing, listing_of
from solver.timing.queue_walk import QueueWalk
from solver.timing.steering import Aim
from solver.two_stage.bounds.relaxation import Relaxation
from solver.two_stage.tasks import Task
from solver.two_stage.timing import time_plainly
from tests.solver.corners import FIELDS, corner_line
from tests.solver.instances import with_all_jobs, with_tools

AIM = Aim(tardiness_first=True, tardiness=1.0, makespan=1.0, level=0.5, change=0.1)
ONE_MOVE = 0.01  # of work
MOVES = {
    "rearrange": {"test_moves": 0.0, "split_moves": 0.0},
    "retest": {"test_moves": 0.8, "split_moves": 0.0},
    "split": {"test_moves": 0.0, "split_moves": 0.8},
}


def lines(allowed, change=lambda line: line):
    """Long enough for the timing to be taken up at several marks."""
    rng = random.Random(1)
    while True:
        try:
            line = change(corner_line(rng, 30, allowed, fewest_jobs=10, most_machines=3))
            plan = first_plan(line, "tardiness", room=4)
        except InvalidInputError:
            continue
        if plan.problem.size > 2:
            yield line, plan


def walk_from(plan, kind, **shares):
    relaxation = Relaxation(plan.problem)
    relaxation.prepare(Budget())
    shop, guide = steering(relaxation, replace(HURRY, **shares), 5.0, 5.0, queues=kind is QueueWalk)
    return kind(listing_of(plan), shop, guide, AIM, random_state_for(0)), shop


@pytest.mark.parametrize("moves", MOVES)
def test_a_list_is_timed_alike_from_the_middle_and_afresh(moves):
    seen = set()
    for _, (line, plan) in zip(range(25), lines(FIELDS), strict=False):
        walk, shop = walk_from(plan, ListWalk, **MOVES[moves])
        now = walk._now
        for step in range(150):
            walk.step(ONE_MOVE, 1.0 if step % 50 < 25 else 100.0)
            listing = Listing(plan.problem, now.entries[: now.score["count"].item()].copy(), now.tests.copy())
            fresh = listing.run(shop)
            for figure in ("makespan", "tardiness", "ends", "level", "changes"):
                assert now.score[figure] == pytest.approx(fresh.score[figure]), figure
            assert np.array_equal(now.spans[: len(listing.entries)], fresh.spans)
            seen.add((listing.entries.tobytes(), listing.tests["delay"].tobytes()))
        for reached in (listing.plan(), walk.best.plan()):
            publish(line, reached)
        assert walk.figures == pytest.approx((listing.plan().makespan, listing.plan().tardiness))
    assert len(seen) > 250


def test_queues_are_timed_as_their_list_is():
    fields = {"due", "weight", "family", "setup_rules", "release", "downtime", "calendars", "time_step"}
    untested, seen = lambda line: with_all_jobs(line, stage2_time=0, preemptive=False, may_pause=True), set()
    for _, (line, plan) in zip(range(25), lines(fields, untested), strict=False):
        walk, shop = walk_from(plan, QueueWalk)
        queues = walk._queues
        for _ in range(60):
            walk.step(1, 20.0)
            entries = [
                (shop.whole[job, machine], job, machine)
                for machine in range(len(line.machines))
                for job in queues.jobs[machine, : queues.lengths[machine]]
            ]
            fresh = Listing.of_entries(plan.problem, np.array(entries, ENTRY)).plan()
            assert sorted(job for _, job, _ in entries) == list(range(plan.problem.size))
            assert walk.figures == pytest.approx((fresh.makespan, fresh.tardiness))
            seen.add(tuple(entries))
        publish(line, walk.best.plan())
    assert len(seen) > 500


@pytest.mark.parametrize("seed", range(10))
def test_the_papers_line_is_timed_alike_with_and_without_the_compiler(seed):
    rng = random.Random(seed)
    problem = first_plan(with_tools(generate(20, 3, seed=seed), seed), "makespan").problem
    pairs = [(job, rng.randrange(3)) for job in range(20) for _ in range(2)]
    tasks = [Task(job, machine, problem.times[job, machine] / 2) for job, machine in rng.sample(pairs, 40)]
    plain, compiled = time_plainly(problem, tasks, None), Listing.of_tasks(problem, tasks).plan()
    assert (sorted(plain.stage1), plain.stage2) == (sorted(compiled.stage1), compiled.stage2)


def test_a_list_of_only_some_jobs_keeps_the_stays_of_one_apart():
    problem = first_plan(generate(5, 2), "makespan").problem
    first, second = Listing.of_tasks(problem, [Task(0, 0, 7.0), Task(0, 1, 3.0)]).plan().stage1
    assert (first.end, second.start) == (7, 7)
