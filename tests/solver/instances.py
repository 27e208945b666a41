"""Instances for the tests: the paper's example, and random ones drawn from a `random.Random`."""

import itertools
import random
from dataclasses import replace

from solver import Instance, InvalidInputError, Job, Machine, Resource, Window

M1, M2 = Machine("M1"), Machine("M2")


def paper():
    """Figure 1 of Figielska (2007): stage 1 takes at least 52, and the optimum is 57."""
    rows = [(6, 10, 1), (14, 9, 8), (12, 8, 10), (13, 10, 6), (6, 12, 6)]
    rows += [(23, 16, 7), (6, 8, 2), (13, 9, 9), (19, 22, 1), (8, 23, 1)]
    jobs = [
        Job(
            f"J{number}",
            {"M1": first, "M2": second},
            test,
            ["operator"] if number in (1, 2, 4, 9, 10) else [],
        )
        for number, (first, second, test) in enumerate(rows, 1)
    ]
    return Instance([M1, M2], jobs, [Resource("operator", 1)])


def with_all_jobs(instance, **changes):
    return replace(instance, jobs=[replace(job, **changes) for job in instance.jobs])


def whole_times(longest):
    return lambda rng: rng.randint(1, longest)


def wild_times(rng):
    """The whole allowed range, with decimals that floats cannot hold."""
    return rng.choice([0.001, 0.1, 0.3, 1, 7.7, 999_999, 1e9, round(10 ** rng.uniform(-2, 8), 3)])


def plain(rng, most_jobs, most_machines=3, time=None):
    """No shop-floor fields, but missing machines, zeros and overlapping resources."""
    time = time or whole_times(20)
    machines = [Machine(f"M{number}") for number in range(rng.randint(1, most_machines))]
    resources = [Resource(f"R{number}", rng.choice([1, 1, 2])) for number in range(rng.randint(0, 4))]
    test_share = rng.choice([1, 1, 2, 4])
    jobs = []
    for number in range(rng.randint(min(2, most_jobs), most_jobs)):
        able = [machine for machine in machines if rng.random() < 0.85] or machines[:1]
        times = {machine.id: time(rng) if rng.random() < 0.97 else 0 for machine in able}
        test = min(time(rng) for _ in range(test_share)) if rng.random() < 0.9 else 0
        jobs.append(Job(f"J{number}", times, test, [each.id for each in resources if rng.random() < 0.45]))
    return Instance(machines, jobs, resources)


def shop(rng, most_jobs, most_machines=2, time=None, unbroken=0.35, shares=(0.5, 1)):
    """Every shop-floor field, in any combination."""
    time = time or whole_times(5)
    base = plain(rng, most_jobs, most_machines, time)

    def moment():
        return time(rng) * rng.randint(0, max(2, len(base.jobs) // 2))

    def downtime(capacity=None):
        starts = [moment() for _ in range(rng.choice([0, 0, 1, 2, 3]))]
        return [Window(at, at + time(rng), rng.choice([None, 1]) if capacity else None) for at in starts]

    shared = downtime()
    instance = Instance(
        [replace(machine, downtime=downtime()) for machine in base.machines],
        [
            replace(
                job,
                release=moment() if rng.random() < 0.3 else 0,
                stage1_done=rng.choice(shares) if rng.random() < 0.2 else 0,
                preemptive=rng.random() >= unbroken,
            )
            for job in base.jobs
        ],
        [replace(resource, downtime=downtime(resource.capacity)) for resource in base.resources],
        [Machine(f"T{number}", rng.choice([shared, downtime()])) for number in range(rng.choice([1, 1, 2]))],
    )
    for index, job in enumerate(instance.jobs):
        if not job.preemptive and rng.random() < 0.3:
            jobs = list(instance.jobs)
            jobs[index] = replace(job, running_on=rng.choice(list(job.stage1_times)))
            try:
                instance = replace(instance, jobs=jobs)
            except InvalidInputError:
                continue
    return instance


def one_machine(*rows, **line):
    """Jobs A, B, ... from (stage-1 time on M1, stage-2 time) and, optionally, a dict of more fields."""
    jobs = [
        Job(chr(ord("A") + index), {"M1": first}, second, **(more[0] if more else {}))
        for index, (first, second, *more) in enumerate(rows)
    ]
    return Instance(**{"machines": [M1], "jobs": jobs, **line})


def ring(size, time=1):
    """Each job shares a tool with its two neighbours, and has a machine to itself."""
    machines = [Machine(f"M{number}") for number in range(size)]
    jobs = [
        Job(f"J{number}", {each.id: time for each in machines}, 0, [f"R{number}", f"R{(number + 1) % size}"])
        for number in range(size)
    ]
    return Instance(machines, jobs, [Resource(f"R{number}", 1) for number in range(size)])


def with_tools(instance, seed):
    """Four scarce resources, of which a job may need several."""
    rng = random.Random(seed)
    tools = [
        Resource(f"R{number}", rng.randint(1, max(1, len(instance.machines) // 2))) for number in range(4)
    ]
    jobs = [
        replace(job, resources=[each.id for each in tools if rng.random() < 0.35]) for job in instance.jobs
    ]
    return replace(instance, jobs=jobs, resources=tools)


def after_polls(count):
    """A `should_stop` that ends a search on work done, not on the clock."""
    polls = itertools.count()
    return lambda: next(polls) >= count
