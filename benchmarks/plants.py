"""Lines with due dates, set-ups and calendars."""

import random
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

from solver import Calendar, Instance, Job, Machine, Resource, SetupRule, Shift

_DAYS = ("mon", "wed", "fri")
_ZONE = "Europe/Berlin"


def with_orders(jobs: int, machines: int, seed: int, families: int = 8, stretch: float = 1.0) -> Instance:
    """Unbroken jobs with due dates, families, crews of one or two, waits and two unequal testers.

    The due dates are spread over the time that the work takes, times `stretch`.
    """
    rng, names = random.Random(seed), [f"M{number}" for number in range(machines)]
    span = stretch * jobs * 190 / machines
    orders = []
    for number in range(jobs):
        size, test = rng.randint(40, 240), rng.randint(50, 500) // machines + 1
        able = rng.sample(names, max(1, machines * 2 // 3))
        orders.append(
            Job(
                f"J{number}",
                {name: round(size * rng.uniform(0.8, 1.5)) for name in able},
                stage2_times={"T1": test, "T2": round(1.3 * test)},
                release=rng.randrange(int(span / 3)) if rng.random() < 0.2 else 0,
                preemptive=False,
                due=round(span * rng.uniform(0.1, 1)),
                weight=rng.choice([1, 1, 2, 5]),
                family=f"F{rng.randrange(families)}",
                demands={"operator": rng.choice([0, 1, 1, 2])},
                wait=rng.choice([0, 0, 30]),
            )
        )
    changeovers = {f"F{family}": rng.randint(15, 60) for family in range(families)}
    return Instance(
        [Machine(name) for name in names],
        orders,
        [Resource("operator", max(2, machines * 4 // 5))],
        [Machine("T1"), Machine("T2")],
        [SetupRule(names, to=changeovers)],
    )


def with_every_field(jobs: int, machines: int, seed: int) -> Instance:
    """The same on one shift with a break, three days a week, across a change of the clocks.

    Set-ups need a setter. A third of the jobs may pause, and a third may be split. 500 jobs on 10 machines
    take about six weeks.
    """
    line = with_orders(jobs, machines, seed, stretch=6)
    hours = [("06:00", "10:00"), ("10:30", "14:00")]
    kinds = [{"may_pause": True}, {"preemptive": True}, {}]
    return replace(
        line,
        machines=[replace(machine, calendar="week") for machine in line.machines],
        jobs=[
            replace(job, **kinds[number % (3 if min(job.stage1_times.values()) < 200 else 2)])
            for number, job in enumerate(line.jobs)
        ],
        resources=[replace(line.resources[0], calendar="week"), Resource("setter", 1 + machines // 4)],
        stage2_machines=[replace(tester, calendar="week") for tester in line.stage2_machines],
        setup_rules=[replace(line.setup_rules[0], resources=["setter"])],
        calendars=[Calendar("week", [Shift(*each, _DAYS) for each in hours])],
        start=datetime(2027, 3, 22, 6, tzinfo=ZoneInfo(_ZONE)),
        zone=_ZONE,
        min_piece=30,
        time_step=1,
    )
