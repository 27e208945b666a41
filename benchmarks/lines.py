"""Harder relatives of the paper's instances."""

import random
from dataclasses import replace

from solver import Instance, Job, Machine, Resource, SetupRule, Window, generate
from tests.solver.instances import with_all_jobs, with_tools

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


def unbroken(jobs: int, machines: int, seed: int) -> Instance:
    """Stage 1 is the bottleneck."""
    line = generate(jobs, machines, low=40 * machines, high=160 * machines, seed=seed)
    return with_all_jobs(line, preemptive=False)


def unbroken_on_shifts(jobs: int, machines: int, seed: int) -> Instance:
    return with_all_jobs(on_shifts(jobs, machines, seed), preemptive=False)


def released(jobs: int, machines: int, seed: int) -> Instance:
    """Each job has a release of its own, and they come about as fast as stage 1 works them off."""
    line, rng = (
        generate(jobs, machines, low=40 * machines, high=160 * machines, seed=seed),
        random.Random(seed),
    )
    span = sum(min(job.stage1_times.values()) for job in line.jobs) * 1.1 / machines
    return replace(line, jobs=[replace(job, release=round(rng.uniform(0, span))) for job in line.jobs])


def packed(jobs: int, machines: int, seed: int, shifts: bool = False) -> Instance:
    """Machines that are much alike, and a moment of packing: very many last jobs are about as good."""
    line = generate(jobs, machines, low=100, high=200, seed=seed)
    nights = [Window(day + _TWO_SHIFTS, day + _DAY) for day in range(0, 10 * _DAY, _DAY) if shifts]
    return Instance(
        [Machine(machine.id, nights) for machine in line.machines],
        [Job(job.id, job.stage1_times, 0.001, preemptive=False, may_pause=True) for job in line.jobs],
        stage2_machines=[Machine("packing", nights)],
    )


def with_one_crew(jobs: int, machines: int, seed: int) -> Instance:
    """Three operators run and set up all the machines, and each job is a family of its own."""
    line, rng = generate(jobs, machines, low=300, high=600, seed=seed), random.Random(seed)
    changeovers = {job.id: rng.randint(10, 90) for job in line.jobs}
    return replace(
        with_all_jobs(line, preemptive=False, resources=["operator"]),
        resources=[Resource("operator", 3)],
        setup_rules=[SetupRule([each.id for each in line.machines], to=changeovers, resources=["operator"])],
    )


def mycielski(seed: int) -> Instance:
    """A unit job for each of the graph's 47 vertices, and a tool for each edge. The optimum is 3.553."""
    size, edges = 2, [(0, 1)]
    for _ in range(4):
        shadows = [(one, size + other) for edge in edges for one, other in (edge, edge[::-1])]
        size, edges = 2 * size + 1, [*edges, *shadows, *((size + each, 2 * size) for each in range(size))]
    machines = [Machine(f"M{number}") for number in range(23)]
    jobs = [
        Job(f"J{job}", {each.id: 1 for each in machines}, 0, [str(edge) for edge in edges if job in edge])
        for job in random.Random(seed).sample(range(size), size)
    ]
    return Instance(machines, jobs, [Resource(str(edge), 1) for edge in edges])
