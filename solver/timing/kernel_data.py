"""A problem in the flat arrays that compiled code reads."""

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.model.numeric import Floats, Ints, Records, offsets, record_type
from solver.problem.arrays import Problem
from solver.problem.availability import Availability
from solver.problem.supply import Supply

_OPERATION = record_type(
    "release wait", "family unbroken one_stay running first_link stop_link first_pair stop_pair"
)
_PAIR = record_type("time whole", "machine kind")
_MACHINE = record_type("setup_left", "rule first_family prepared setup_kind")
_NEED = record_type("units", "resource")
# Where its profile lies in a state, and for how many steps.
_RESOURCE = record_type("capacity", "profile room")
_WINDOW = record_type("start end left lost", "")

_MOST_DENSE = 1_000_000  # set-up times that are worth a table with no holes
_MOST_BUCKETS = 2048
_SPARE_STEPS = 4  # of a profile, beyond two for each machine that can hold the resource at once
_PAUSE_STEPS = (12, 400)  # the least and the most that pauses add to them


class KernelData(NamedTuple):
    """A state is a row of numbers: when each machine is free, its last operation, then the profiles.
    From `state_size` on it is room for notes.

    The owners of windows are the machines, the resources, and last the line as a whole. A window knows the
    time `lost` before it.
    """

    operations: Records
    links: Ints
    pairs: Records
    machines: Records
    resources: Records
    first_need: Ints  # [kind], and one past the last
    needs: Records
    windows: Records  # of all owners; each one's end with a window at inf
    buckets: Ints  # [owner, time × buckets_per_time], the first window that ends after the bucket's start
    buckets_per_time: float
    setups: Floats  # [rule, from, to], or empty where the next four serve instead
    setup_keys: Ints
    setup_times: Floats
    setup_same: Floats
    setup_to: Floats
    state_size: int
    has_downtime: bool
    nowhere: int
    step: float
    min_piece: float
    horizon: float


# By problem. To name that class here would make each edit of the model start the compiler again.
_known: WeakKeyDictionary[object, KernelData] = WeakKeyDictionary()


def kernel_data_of(problem: Problem) -> KernelData:
    if (data := _known.get(problem)) is None:
        data = _known[problem] = _build(problem)
    return data


def first_state(data: KernelData) -> Floats:
    count, profiles = len(data.machines), data.resources["profile"]
    state = np.zeros(data.state_size + 2 * data.resources["room"].max(initial=1))
    state[count : 2 * count] = -1
    state[profiles], state[profiles + 1] = 1, -np.inf
    return state


def records_of(dtype: np.dtype[np.void], count: int, /, **columns: object) -> Records:
    records = np.zeros(count, dtype)
    for name, column in columns.items():
        records[name] = column
    return records


def _build(problem: Problem) -> KernelData:
    pairs, setups = problem.pairs, problem.setups
    rooms = _profile_rooms(problem)
    profiles = 2 * len(problem.machines) + offsets(1 + 2 * rooms)
    windows, buckets, buckets_per_time = _windows([*problem.machines, *problem.resources, _closed(problem)])
    return KernelData(
        operations=records_of(
            _OPERATION,
            problem.size,
            release=problem.releases,
            wait=problem.waits,
            family=problem.families,
            unbroken=problem.unbroken,
            one_stay=problem.one_stay,
            running=problem.running,
            first_link=problem.first_link[:-1],
            stop_link=problem.first_link[1:],
            first_pair=pairs.first[:-1],
            stop_pair=pairs.first[1:],
        ),
        links=np.ascontiguousarray(problem.links),
        pairs=records_of(
            _PAIR, len(pairs.time), time=pairs.time, whole=pairs.whole, machine=pairs.machine, kind=pairs.kind
        ),
        machines=records_of(
            _MACHINE,
            len(problem.machines),
            rule=setups.rule_of,
            first_family=setups.first_family,
            prepared=setups.prepared,
            setup_left=setups.left,
            setup_kind=setups.kind,
        ),
        resources=records_of(
            _RESOURCE,
            len(rooms),
            capacity=np.array(problem.capacities, dtype=float),
            profile=profiles[:-1],
            room=rooms,
        ),
        first_need=offsets(np.array([len(needs) for needs in problem.kinds])),
        needs=np.array([(units, resource) for needs in problem.kinds for resource, units in needs], _NEED),
        windows=windows,
        buckets=buckets,
        buckets_per_time=buckets_per_time,
        setups=_dense_setups(problem),
        setup_keys=setups.listed_keys,
        setup_times=setups.listed_times,
        setup_same=setups.same,
        setup_to=setups.to,
        state_size=int(profiles[-1]),
        has_downtime=problem.has_downtime,
        nowhere=int(problem.nowhere),
        step=float(problem.step),
        min_piece=float(problem.min_piece),
        horizon=float(problem.horizon),
    )


def _profile_rooms(problem: Problem) -> Ints:
    """Enough steps for what runs at once and, with downtime, for the pauses of the longest operation."""
    users = np.count_nonzero(problem.most_units, axis=1)
    has_setups = [problem.units_of(each)[problem.setups.kind].any() for each in range(len(users))]
    # A set-up is placed with its operation, but may lie long before it.
    at_once = np.where(has_setups, 2 * users, np.minimum(users, np.array(problem.capacities, dtype=float)))
    rooms: Ints = 2 * at_once.astype(np.intp) + _SPARE_STEPS
    if problem.has_downtime and len(rooms):
        owners = (each for each in {*problem.machines, *problem.resources} if each.starts)
        pace = max(
            len(each.starts) / max(each.ends[-1] - sum(each.ends) + sum(each.starts), 1e-3) for each in owners
        )
        rooms += int(np.clip(4 * pace * problem.fastest.max(initial=0), *_PAUSE_STEPS))
    return rooms


def _windows(owners: Sequence[Availability]) -> tuple[Records, Ints, float]:
    last = max((owner.ends[-1] for owner in owners if owner.ends), default=1.0)
    count = min(_MOST_BUCKETS, 4 * max(len(owner.ends) for owner in owners) + 1)
    bucket_starts = np.append(np.arange(count) * (last / count * (1 - 1e-12)), np.inf)
    parts, buckets, filled = [], {}, 0
    for owner in dict.fromkeys(owners):
        starts, ends = owner.edges.reshape(2, -1)
        buckets[owner] = filled + ends.searchsorted(bucket_starts, side="right")
        parts.append(
            records_of(
                _WINDOW,
                len(ends) + 1,
                start=np.append(starts, np.inf),
                end=np.append(ends, np.inf),
                left=(*owner.left, 0),
                lost=np.append(0, ends - starts).cumsum(),
            )
        )
        filled += len(parts[-1])
    return np.concatenate(parts), np.array([buckets[owner] for owner in owners], np.intp), count / last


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
    """When no machine is up on which a job can end."""
    last = np.unique(problem.pairs.machine[(problem.is_last & problem.is_work)[problem.pairs.operation]])
    if not problem.has_downtime or not len(last):
        return Availability(1)
    starts, ends = Supply.uptime({problem.machines[each] for each in last.tolist()}).standstills()
    return Availability(1, tuple(starts.tolist()), tuple(ends.tolist()), (0,) * len(ends))
