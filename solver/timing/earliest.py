"""When each operation could end if only the work that it waits for, and what is running, were there."""

from math import inf

import numpy as np

from solver.model.limits import no_later
from solver.model.numeric import Floats
from solver.problem.arrays import Problem
from solver.timing.compiling import inline, kernel
from solver.timing.kernel_data import KernelData, first_state, kernel_data_of
from solver.timing.list_timing import ready_time
from solver.timing.placing import fit, outlook
from solver.timing.references import by_reference

_MOST_TOO_LATE = 20  # each costs a walk through all the calendars, so the rest are timed without them


def earliest_ends(problem: Problem) -> Floats:
    """No valid plan ends any operation sooner. Set-ups are left out."""
    if not problem.has_downtime and not problem.running.any():
        return ends_without_downtime(problem)
    data, ends = kernel_data_of(problem), np.full(problem.size, -inf)
    _earliest_ends(data, first_state(data), ends)
    return ends


def ends_without_downtime(problem: Problem) -> Floats:
    """An operation is on one machine at a time, so it takes at least its fastest time."""
    ends, lengths, waits = (
        (problem.releases + problem.fastest).tolist(),
        problem.fastest.tolist(),
        problem.waits.tolist(),
    )
    for earlier, later in problem.link_list:
        ends[later] = max(ends[later], ends[earlier] + waits[earlier] + lengths[later])
    return np.array(ends)


def heads_from(problem: Problem, ends: Floats) -> Floats:
    """When each operation is ready, if all end as given."""
    heads = problem.releases.copy()
    np.maximum.at(heads, problem.linked_to, (ends + problem.waits)[problem.links])
    return heads


@inline
def _end_in_one_stay(data: KernelData, state: Floats, operation: int, ready: float) -> float:
    own, end = data.operations[operation], inf
    for at in range(own["first_pair"], own["stop_pair"]):
        pair = data.pairs[at]
        since = max(ready, state[pair["machine"]])
        end = min(
            end,
            fit(data, state, pair["kind"], pair["machine"], since, pair["time"], own["unbroken"] > 0, end)[1],
        )
    return end


@inline
def _end_if_preemptive(data: KernelData, state: Floats, operation: int, time: float) -> float:
    """It is always on the fastest machine that can work."""
    own, left = data.operations[operation], 1.0
    while time < inf:
        whole, until = inf, inf
        for at in range(own["first_pair"], own["stop_pair"]):
            pair = data.pairs[at]
            can_work, _, changes = outlook(data, state, pair["kind"], pair["machine"], time)
            if not no_later(state[pair["machine"]], time):
                can_work, changes = False, state[pair["machine"]]
            whole, until = min(whole, pair["time"]) if can_work else whole, min(until, changes)
        if whole < inf and no_later(time + left * whole, until):
            return time + left * whole
        time, left = until, left - (until - time) / whole
    return inf


@kernel
def _earliest_ends(data: KernelData, state: Floats, ends: Floats) -> None:
    data, too_late = by_reference(data), 0
    for is_running in range(1, -1, -1):
        for operation in range(len(ends)):
            own = data.operations[operation]
            if own["running"] != is_running:
                continue
            ready, machine = ready_time(data, ends, operation), data.pairs[own["first_pair"]]["machine"]
            if machine == data.nowhere or too_late > _MOST_TOO_LATE:
                ends[operation] = ready
            elif own["one_stay"]:
                ends[operation] = _end_in_one_stay(data, state, operation, ready)
            else:
                ends[operation] = _end_if_preemptive(data, state, operation, ready)
            too_late += ready <= data.horizon < ends[operation]
            if is_running:
                state[machine] = ends[operation]
