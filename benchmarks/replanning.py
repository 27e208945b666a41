"""A week that is replanned every two working hours, from the plan in force and afresh.

No solve has a time limit, so the figures repeat. Both ways meet the same disturbances.
"""

import argparse
import random
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import partial
from itertools import pairwise

from benchmarks.grid import progress, show
from solver import (
    Calendar,
    Instance,
    Job,
    Lost,
    Machine,
    Operation,
    Progress,
    Resource,
    Schedule,
    SetupRule,
    Shift,
    advance,
    solve,
)

_HOUR, _DAY = 60, 1440
_MACHINES = ("M1", "M2", "M3", "M4")
_FAMILIES = ("white", "red", "blue", "black")
_ORDERS = 48
# From Monday 06:00.
_REPLANS = [day * _DAY + hour * _HOUR for day in range(5) for hour in range(0, 16, 2)]
# Of a breakdown and of a rush order in any two hours, and that an order turns out slow.
_CHANCE = 0.15


def _job(draw: random.Random, name: str, due: int, weight: int) -> Job:
    size = draw.randint(180, 400)
    machining = Operation(
        {machine: round(size * draw.uniform(1, 1.3)) for machine in draw.sample(_MACHINES, 3)},
        resources=["operator"] if draw.random() < 0.5 else [],
    )
    cutting = [Operation({"Saw": draw.randint(20, 60)})] if draw.random() < 0.5 else []
    operations = [*cutting, machining, Operation({"Testing": draw.randint(40, 160)})]
    return Job(name, operations=operations, due=due, weight=weight, family=draw.choice(_FAMILIES))


def _week(draw: random.Random) -> Instance:
    """Every order is due at the end of a working day."""
    return Instance(
        machines=[
            *(Machine(name, calendar="two shifts") for name in ("Saw", *_MACHINES)),
            *(Machine(name, calendar="two shifts", group="Testing") for name in ("T1", "T2")),
        ],
        resources=[Resource("operator", 2)],
        jobs=[_job(draw, f"J{n}", n * 5 // _ORDERS * _DAY + 16 * _HOUR, 1) for n in range(_ORDERS)],
        setup_rules=[SetupRule(_MACHINES, default=30)],
        calendars=[Calendar("two shifts", [Shift("06:00", "22:00", ["mon", "tue", "wed", "thu", "fri"])])],
        start=datetime(2027, 3, 1, 6, tzinfo=UTC),
        time_step=1,
    )


def _disturbed(plan: Schedule, elapsed: int, draw: random.Random, slow: set[str], now: int) -> Instance:
    """Draws the same whatever the plan is. A job of `slow` shows itself once it runs, and leaves the set."""
    broken = [draw.choice(_MACHINES)] if draw.random() < _CHANCE else []
    lost = [Lost(name, elapsed - _HOUR, elapsed + draw.randint(0, 5) * _HOUR) for name in broken]
    rush = [_job(draw, f"Rush {now}", 10 * _HOUR, 3)] if draw.random() < _CHANCE else []
    left = partial(advance, plan.instance, plan.segments, elapsed, setups=plan.setups, lost=lost)
    behind = [
        Progress(job, stage, operation.done / 2, operation.running_on)
        for job, routing in left().routings.items()
        for stage, operation in enumerate(routing, 1)
        if job in slow and operation.running_on in _MACHINES
    ]
    slow.difference_update(entry.job for entry in behind)
    line = left(progress=behind)
    return replace(line, jobs=[*line.jobs, *rush])


def _planned(line: Instance) -> Schedule:
    result = solve(line)
    assert result.stopped_by != "time_limit", "The safety cap ended a solve, so the figures would not repeat."
    return result.schedule


@dataclass
class _Outcome:
    moved: list[int] = field(default_factory=list)  # by each replan
    late_hours: dict[str, float] = field(default_factory=dict)  # weighted, by each job's last plan

    def note(self, plan: Schedule) -> None:
        self.moved += [plan.changes.count] if plan.changes else []
        self.late_hours |= {job.id: job.weight * plan.late_by[job.id] / _HOUR for job in plan.instance.jobs}


def _live_through(plan: Schedule, seed: int, afresh: bool) -> _Outcome:
    draw, outcome = random.Random(f"disturbances {seed}"), _Outcome()
    slow = {job.id for job in plan.instance.jobs if draw.random() < _CHANCE}
    outcome.note(plan)
    for before, now in progress(list(pairwise(_REPLANS))):
        line = _disturbed(plan, now - before, draw, slow, now)
        # A plan made afresh is put back on the line with `previous`, which counts its changes.
        plan = replace(_planned(replace(line, previous=None) if afresh else line), instance=line)
        outcome.note(plan)
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weeks", type=int, default=1, help="(default: %(default)s)")
    parser.add_argument("--seed", type=int, default=0, help="of the first week")
    args, rows = parser.parse_args(), []
    for seed in range(args.seed, args.seed + args.weeks):
        monday = _planned(_week(random.Random(seed)))
        for way, afresh in [("with `previous`", False), ("afresh", True)]:
            outcome = _live_through(monday, seed, afresh)
            late = outcome.late_hours.values()
            figures = len(late), sum(outcome.moved), max(outcome.moved), sum(map(bool, late)), sum(late)
            rows.append([str(seed), way, *(f"{figure:,.0f}" for figure in figures)])
    show(["week", "replanned", "jobs", "moves", "most at once", "late jobs", "weighted hours late"], rows)


if __name__ == "__main__":
    main()
