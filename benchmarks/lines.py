"""Harder relatives of the paper's instances."""

import random
from dataclasses import replace

from solver import Instance, Machine, Window, generate
from tests.solver.instances import with_tools

_DAY, _TWO_SHIFTS = 1440, 960


def overlapping(jobs: int, machines: int, seed: int) -> Instance:
    return with_tools(generate(jobs, machines, seed=seed), seed)


def on_shifts(jobs: int, machines: int, seed: int) -> Instance:
    """Two shifts a day, two testers, breaks, maintenance, late material, work in progress and unbroken jobs.

    500 jobs make about two weeks.
    """
    line = generate(jobs, machines, low=18 * machines, high=72 * machines, seed=seed)
    rng, horizon = random.Random(seed), 40 * jobs
    days = range(0, 2 * horizon, _DAY)
    nights = [Window(day + _TWO_SHIFTS, day + _DAY) for day in days]
    breaks = [Window(day + start, day + start + 30, 1) for day in days for start in (240, 720)]
    services = [rng.randrange(horizon) for _ in line.machines]
    return Instance(
        [
            Machine(m.id, [*nights, Window(at, at + 120)])
            for m, at in zip(line.machines, services, strict=True)
        ],
        [
            replace(
                job,
                release=rng.randrange(horizon // 2) if rng.random() < 0.3 else 0,
                stage1_done=0.5 if rng.random() < 0.05 else 0,
                preemptive=rng.random() >= 0.25,
            )
            for job in line.jobs
        ],
        [replace(line.resources[0], downtime=breaks)],
        [Machine("T1", nights), Machine("T2", nights)],
    )
