"""A problem in the flat arrays that compiled code reads. Machines are numbered through both stages."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.line import Window
from solver.model.numeric import Floats, Ints
from solver.problem.arrays import Demands, Problem
from solver.problem.availability import Availability
from solver.problem.steps import work_in_steps

Records = NDArray[Any]
Record = Any


def record_type(floats: str, ints: str) -> np.dtype[Any]:
    return np.dtype([*((name, "f8") for name in floats.split()), *((name, "i8") for name in ints.split())])


_JOB = record_type(
    "release wait due weight test", "family kind unbroken one_stay running old_machine old_rank"
)
_MACHINE = record_type("price", "rule first_family setup_kind first_rank")
_NEED = record_type("", "resource row")
_RESOURCE = record_type("capacity price", "first stop")
_WINDOW = record_type("start end left lost", "")
_MOST_DENSE = 1_000_000  # set-up times that are worth a table with no holes


class Shop(NamedTuple):
    """A state is a row of numbers: when each machine is free, its last job, then the resources' slots.

    A kind is a list of needs, for a job or a set-up; kind 0 has none. The owners of windows are the
    machines, the resources, and last the line as a whole. A window knows the time `lost` before it.
    """

    jobs: Records
    machines: Records
    resources: Records
    times: Floats  # [job, machine]
    whole: Floats  # the same, rounded to the step
    tests: Floats  # [job, tester]
    first_need: Ints  # [kind], and one past the last
    needs: Records
    units: Floats  # [row, machine]
    windows: Records  # of all owners; each one's end with a window at inf
    buckets: Ints  # [owner, time × buckets_per_time], the first window that ends after the bucket's start
    buckets_per_time: float
    setups: Floats  # [rule, from, to], or empty where the next four serve instead
    setup_keys: Ints
    setup_times: Floats
    setup_same: Floats
    setup_to: Floats
    has_downtime: bool
    replans: bool
    step: float
    min_piece: float
    horizon: float


@lru_cache(maxsize=2)
def shop_of(problem: Problem) -> Shop:
    count, stage1 = len(problem.releases), len(problem.machines)
    setups, everyone = problem.setups, (*problem.machines, *problem.testers)
    kinds: dict[Demands, int] = {(): 0}
    jobs = np.zeros(count, _JOB)
    jobs["release"], jobs["wait"], jobs["test"] = problem.releases, problem.waits, problem.stage2_times
    jobs["due"], jobs["weight"], jobs["family"] = problem.dues, problem.weights, problem.families
    jobs["running"], jobs["old_machine"] = problem.running, -1
    own = jobs[: problem.size]
    own["kind"] = [kinds.setdefault(demands, len(kinds)) for demands in problem.demands]
    own["unbroken"], own["one_stay"] = problem.unbroken, problem.one_stay
    machines = np.zeros(len(everyone), _MACHINE)
    machines["rule"], machines["first_family"], machines["first_rank"] = (
        setups.rule_of,
        setups.first_family,
        -1,
    )
    machines["setup_kind"][:stage1] = [
        kinds.setdefault(tuple((resource, (1,) * stage1) for resource in needs), len(kinds))
        for needs in setups.needs
    ]
    if problem.replan:
        jobs["old_machine"], jobs["old_rank"] = problem.replan.machine, problem.replan.rank
        for _, _, job, machine in problem.pinned:
            if problem.replan.machine[job] == machine:
                machines["first_rank"][machine] = problem.replan.rank[job]
    rows: dict[tuple[int, ...], int] = {}
    needs = [(resource, rows.setdefault(row, len(rows))) for kind in kinds for resource, row in kind]
    resources = np.zeros(len(problem.resources), _RESOURCE)
    resources["capacity"] = problem.capacities
    slots = 2 * np.minimum(resources["capacity"], stage1 + 2).astype(np.intp)
    resources["stop"] = 2 * len(everyone) + slots.cumsum()
    resources["first"] = resources["stop"] - slots
    windows, buckets, buckets_per_time = _windows([*everyone, *problem.resources, _closed(problem)])
    return Shop(
        jobs=jobs,
        machines=machines,
        resources=resources,
        times=np.ascontiguousarray(problem.times),
        whole=np.ascontiguousarray(work_in_steps(problem.times, problem.step)),
        tests=np.ascontiguousarray(problem.test_times),
        first_need=np.cumsum([0, *map(len, kinds)], dtype=np.intp),
        needs=np.array(needs, _NEED),
        units=np.array(list(rows), dtype=float).reshape(len(rows), stage1),
        windows=windows,
        buckets=buckets,
        buckets_per_time=buckets_per_time,
        setups=_dense_setups(problem),
        setup_keys=setups.listed_keys,
        setup_times=setups.listed_times,
        setup_same=setups.same,
        setup_to=setups.to,
        has_downtime=bool((windows["start"] < np.inf).any()),
        replans=problem.replan is not None,
        step=problem.step,
        min_piece=problem.min_piece,
        horizon=float(problem.horizon),
    )


def first_state(shop: Shop) -> Floats:
    count = len(shop.machines)
    state = np.zeros(shop.resources["stop"].max(initial=2 * count))
    state[count : 2 * count] = -1
    state[shop.resources["stop"] - 1] = shop.resources["capacity"]
    return state


def _windows(owners: Sequence[Availability]) -> tuple[Records, Ints, float]:
    last = max((owner.ends[-1] for owner in owners if owner.ends), default=1.0)
    count = min(2048, 4 * max(len(owner.ends) for owner in owners) + 1)
    bucket_starts = np.arange(count) * (last / count * (1 - 1e-12))
    windows: list[tuple[float, ...]] = []
    buckets: dict[Availability, Ints] = {}
    for owner in dict.fromkeys(owners):
        firsts = np.searchsorted(owner.ends, [*bucket_starts, np.inf], side="right")
        buckets[owner] = len(windows) + firsts
        lost = np.append(0, np.subtract(owner.ends, owner.starts)).cumsum().tolist()
        windows += zip((*owner.starts, np.inf), (*owner.ends, np.inf), (*owner.left, 0), lost, strict=True)
    return np.array(windows, _WINDOW), np.array([buckets[owner] for owner in owners], np.intp), count / last


def _dense_setups(problem: Problem) -> Floats:
    setups = problem.setups
    rules, families = setups.to.shape
    if rules * families**2 > _MOST_DENSE + 2 * len(setups.listed_keys):
        return np.zeros((0, 0, 0))
    dense = setups.to[:, None, :].repeat(families, axis=1)
    dense[:, np.arange(families), np.arange(families)] = setups.same[:, None]
    dense.reshape(-1)[setups.listed_keys] = setups.listed_times
    return dense


def _closed(problem: Problem) -> Availability:
    """When no machine is up at the stage that ends the plan."""
    last = set(problem.testers if problem.stage2_times.any() else problem.machines)
    windows = [Window(*span, 1) for each in last for span in zip(each.starts, each.ends, strict=True)]
    return Availability.of(max(1, len(last)), windows)
