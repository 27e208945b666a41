"""Each move has lines on which fixed work does better with it, and each quick evaluation is right."""

import random
from dataclasses import replace
from unittest.mock import patch

import pytest

from benchmarks import shops
from solver import Instance, Job, Machine, Operation, Previous, Resource, SetupRule, Window, generate
from solver.search import annealing
from solver.search.annealer.state import BEST
from solver.search.moves.proposing import Moves
from tests.solver.search.switches import gain, solved, with_and_without, without_move

WORK = 1e5


def due_within(line, first, last, seed=0):
    return shops.with_due_dates(line, first, last, random.Random(seed))


def with_maintenance(line):
    machines = [
        replace(each, downtime=[Window(100 * n + 50, 100 * n + 120)]) for n, each in enumerate(line.machines)
    ]
    return replace(line, machines=machines)


def one_tool_for_many_machines(seed):
    """Each job has a machine to itself, so only the turns at the tool can change."""
    rng, machines = random.Random(seed), [Machine(f"M{number}") for number in range(30)]
    jobs = [
        Job(
            f"J{each.id}",
            operations=[Operation({each.id: rng.randint(1, 99)}, demands={"tool": rng.randint(1, 4)})],
        )
        for each in machines
    ]
    return due_within(Instance(machines, jobs, [Resource("tool", 5)]), 100, 600, seed)


def with_families(line, count):
    jobs = [replace(job, family=f"F{number % count}") for number, job in enumerate(line.jobs)]
    return replace(line, jobs=jobs, setup_rules=[SetupRule([each.id for each in line.machines], 120)])


LINES = {
    "shift": lambda seed: shops.flow_shop(20, 4, seed, longest_setup=60),
    "transfer": lambda seed: shops.unrelated(60, 6, seed),
    "cheap_links": lambda seed: shops.unrelated(80, 2, seed, longest_setup=99),
    "trade_lateness": lambda seed: shops.tardy(60, 3, seed, longest_setup=60),
    "join_family": lambda seed: with_families(shops.tardy(150, 2, seed), 20),
    "critical_block": lambda seed: with_maintenance(shops.job_shop(12, 8, seed)),
    "shift_job": lambda seed: due_within(shops.job_shop(12, 8, seed), 300, 800, seed),
    "overtake": one_tool_for_many_machines,
    "tidy": lambda seed: shops.with_crews(40, 4, seed),
    "split": lambda seed: due_within(generate(14, 4, low=160, high=640, seed=seed), 0, 1200, seed),
    "best_insertion": lambda seed: shops.flow_shop(150, 15, seed),
}


def test_every_move_has_its_lines():
    assert {*LINES, "old_place"} == set(Moves._fields)


@pytest.mark.parametrize("move", LINES)
def test_a_move_is_missed(move):
    assert gain(without_move(move), [LINES[move](seed) for seed in range(2)], WORK) > 0.001


def disturbed(seed):
    line = shops.tardy(60, 4, seed)
    previous = Previous(solved(line, WORK).schedule.segments)
    machines = [replace(line.machines[0], downtime=[Window(0, 200)]), *line.machines[1:]]
    return replace(line, machines=machines, previous=previous)


def test_old_place_undoes_needless_changes():
    ours, other = with_and_without(without_move("old_place"), disturbed(seed=3), WORK)
    assert ours.changes.count < other.changes.count


@pytest.mark.parametrize("move", LINES)
def test_the_annealers_scores_are_those_of_the_plan(move):
    """The lines between them take every way of evaluating a move."""
    scores, anneal, cool = [], annealing.Annealing._anneal, annealing.cool
    cooled = []

    def noted(chains, *arguments, **options):
        cooled.append(chains[0])
        cool(chains, *arguments, **options)

    def compared(self, sweep, goal, budget):
        cooled.clear()
        try:
            anneal(self, sweep, goal, budget)
        finally:
            if cooled and goal.is_whole:
                plan, best = sweep.with_window(sweep.window).plan(), cooled[0].search.scores[BEST]
                scores.append(((best["makespan"], best["tardiness"]), (plan.makespan, plan.tardiness)))

    with patch.object(annealing, "cool", noted), patch.object(annealing.Annealing, "_anneal", compared):
        solved(LINES[move](0), 2e4)
    assert scores
    assert all(quick == pytest.approx(full) for quick, full in scores), scores
