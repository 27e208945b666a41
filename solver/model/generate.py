"""Seeded instances by the recipe of Figielska (2007)."""

import random

from solver.model import limits
from solver.model.errors import Fault, InvalidInputError
from solver.model.instance import Instance
from solver.model.line import Job, Machine, Resource

_SHARE_NEEDING_OPERATOR = 0.55


def generate(
    jobs: int, machines: int, *, low: int | None = None, high: int | None = None, seed: int = 0
) -> Instance:
    """Stage-1 times in U[low, high], stage-2 times in U[1, 100], machines/2 operators for 55% of the jobs.

    `low` and `high` default to 30 and 120 times the number of machines, which balances the two stages.
    """
    low = 30 * machines if low is None else low
    high = 120 * machines if high is None else high
    ranges = [
        ("jobs", jobs, 0, min(limits.MAX_JOBS, limits.MAX_PAIRS // max(1, machines))),
        ("machines", machines, 1, limits.MAX_MACHINES),
        ("low", low, 1, int(limits.MAX_DURATION)),
        ("high", high, low, int(limits.MAX_DURATION)),
    ]
    if faults := [
        Fault((name,), f"{name} is {value}; use {least:,} to {most:,}.")
        for name, value, least, most in ranges
        if not least <= value <= most
    ]:
        raise InvalidInputError(faults)
    rng = random.Random(f"{jobs}/{machines}/{low}/{high}/{seed}")
    names = [f"M{number}" for number in range(1, machines + 1)]
    attended = set(rng.sample(range(jobs), round(_SHARE_NEEDING_OPERATOR * jobs)))
    return Instance(
        machines=[Machine(name) for name in names],
        resources=[Resource("operator", max(1, machines // 2))],
        jobs=[
            Job(
                f"J{index + 1}",
                {name: rng.randint(low, high) for name in names},
                rng.randint(1, 100),
                ("operator",) if index in attended else (),
            )
            for index in range(jobs)
        ],
    )
