"""Lines of the classic kinds, drawn by the recipes of the literature, and a machine shop. For tuning."""

import random
from dataclasses import replace
from datetime import UTC, datetime
from math import ceil

from solver import Calendar, Instance, Job, Machine, Operation, Resource, SetupRule, Shift

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri")
_START = datetime(2027, 2, 1, 6, tzinfo=UTC)
_TWO_SHIFTS = 960


def _machines(count: int) -> list[Machine]:
    return [Machine(f"M{number}") for number in range(count)]


def _with_setups(line: Instance, longest: int, rng: random.Random) -> Instance:
    """Each machine has a time of its own for each two jobs."""
    names = [job.id for job in line.jobs]
    rules = [
        SetupRule([each.id], from_to={old: {new: rng.randint(1, longest) for new in names} for old in names})
        for each in line.machines
    ]
    return replace(line, setup_rules=rules)


def _with_due_dates(
    line: Instance, first: float, last: float, rng: random.Random, heaviest: int = 1
) -> Instance:
    jobs = [
        replace(job, due=round(rng.uniform(first, last)), weight=rng.randint(1, heaviest))
        for job in line.jobs
    ]
    return replace(line, jobs=jobs)


def unrelated(
    jobs: int, machines: int, seed: int, longest_setup: int = 0, times: tuple[int, int] = (1, 99)
) -> Instance:
    rng, own = random.Random(seed), _machines(machines)
    line = Instance(
        own,
        [Job(f"J{n}", operations=[Operation({m.id: rng.randint(*times) for m in own})]) for n in range(jobs)],
    )
    return _with_setups(line, longest_setup, rng) if longest_setup else line


def with_crews(jobs: int, machines: int, seed: int) -> Instance:
    """Unrelated machines, on each of which a job needs its own number of the operators."""
    rng, line = random.Random(seed), unrelated(jobs, machines, seed)
    crews = [
        replace(
            job,
            operations=[
                replace(job.operations[0], demands={"crew": {m.id: rng.randint(1, 9) for m in line.machines}})
            ],
        )
        for job in line.jobs
    ]
    return replace(line, jobs=crews, resources=[Resource("crew", 4 * machines)])


def with_operators(line: Instance, share: float) -> Instance:
    """Every operation needs one, and there is that share of one for each machine."""
    jobs = [
        replace(job, operations=[replace(each, resources=["operator"]) for each in job.operations])
        for job in line.jobs
    ]
    return replace(line, jobs=jobs, resources=[Resource("operator", round(share * len(line.machines)))])


def tardy(jobs: int, machines: int, seed: int, longest_setup: int = 0) -> Instance:
    """Equal machines and weighted due dates."""
    rng, own = random.Random(seed), [replace(each, group="all") for each in _machines(machines)]
    line = Instance(
        own, [Job(f"J{n}", operations=[Operation({"all": rng.randint(1, 99)})]) for n in range(jobs)]
    )
    span, tightness = jobs * (50 + longest_setup / 6) / machines, rng.choice([0.4, 0.6])
    line = _with_due_dates(line, (0.75 - tightness) * span, (1.25 - tightness) * span, rng, heaviest=10)
    return _with_setups(line, longest_setup, rng) if longest_setup else line


def flow_shop(
    jobs: int, stages: int, seed: int, longest_setup: int = 0, widths: tuple[int, ...] = (1,)
) -> Instance:
    """With `widths` above 1 it is a hybrid flow shop."""
    rng = random.Random(seed)
    machines = [Machine(f"M{k}-{n}", group=f"S{k}") for k in range(stages) for n in range(rng.choice(widths))]
    routings = ([Operation({f"S{k}": rng.randint(1, 99)}) for k in range(stages)] for _ in range(jobs))
    line = Instance(machines, [Job(f"J{n}", operations=routing) for n, routing in enumerate(routings)])
    return _with_setups(line, longest_setup, rng) if longest_setup else line


def tardy_flow_shop(jobs: int, stages: int, seed: int) -> Instance:
    span = 50 * (jobs + stages)
    return _with_due_dates(flow_shop(jobs, stages, seed), 0.4 * span, 1.1 * span, random.Random(seed))


def job_shop(jobs: int, machines: int, seed: int, choices: int = 1) -> Instance:
    """With more than one choice of a machine it is a flexible job shop."""
    rng, own = random.Random(seed), _machines(machines)

    def operation(machine: Machine) -> Operation:
        time, others = rng.randint(1, 99), rng.sample(own, rng.randrange(choices))
        return Operation(
            {each.id: max(1, time + rng.randint(-10, 10)) for each in others} | {machine.id: time}
        )

    return Instance(
        own, [Job(f"J{n}", operations=[*map(operation, rng.sample(own, machines))]) for n in range(jobs)]
    )


# A work centre's machines, how many of the items come there, its set-up, and whether it needs an operator.
_CENTRES = {
    "Laser": (2, 0.9, 15, False),
    "Bend": (4, 0.8, 40, True),
    "Drill": (3, 0.5, 30, True),
    "Weld": (5, 0.7, 50, True),
    "Blast": (1, 0.4, 0, False),
    "Coat": (2, 0.7, 35, False),
    "Pack": (3, 1.0, 0, False),
}


def machine_shop(jobs: int, seed: int, load: float = 0.85) -> Instance:
    """A sheet-metal shop on two shifts. Its due dates load the busiest centre so much, set-ups apart."""
    rng, items = random.Random(seed), []
    for _ in range(min(50, 6 + jobs // 10)):
        route = [name for name, (_, share, _, _) in _CENTRES.items() if rng.random() < share]
        if "Weld" in route and "Drill" in route and rng.random() < 0.3:
            route.insert(route.index("Weld") + 1, "Drill")
        items.append(
            [(name, rng.uniform(0.3, 1.7) * _CENTRES[name][0] / _CENTRES[name][1]) for name in route]
        )
    orders, loads = [], dict.fromkeys(_CENTRES, 0.0)
    for number in range(jobs):
        item, size = rng.randrange(len(items)), rng.uniform(4, 44)
        routing = [
            Operation(
                {name: ceil(size * time)},
                resources=["operator"] * _CENTRES[name][3],
                wait=45 * (name == "Coat"),
            )
            for name, time in items[item]
        ]
        for name, time in items[item]:
            loads[name] += size * time / _CENTRES[name][0]
        days = (
            ceil((max(loads.values()) / load + 2 * size * sum(time for _, time in items[item])) / _TWO_SHIFTS)
            - 1
        )
        due = 1440 * (days + 2 * (days // 5)) + _TWO_SHIFTS
        orders.append(
            Job(f"J{number}", due=due, weight=rng.choice([1, 1, 2]), family=f"I{item}", operations=routing)
        )
    rng.shuffle(orders)
    return Instance(
        [
            Machine(f"{name}-{n}", calendar="week", group=name)
            for name, (count, *_) in _CENTRES.items()
            for n in range(count)
        ],
        orders,
        [Resource("operator", 9, calendar="week")],
        setup_rules=[SetupRule([name], setup) for name, (_, _, setup, _) in _CENTRES.items() if setup],
        calendars=[Calendar("week", [Shift("06:00", "22:00", _WEEKDAYS)])],
        start=_START,
        time_step=1,
    )
