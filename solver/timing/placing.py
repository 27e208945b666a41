"""Finds the earliest place for one stay, after all that has been placed before it.

On its machine it comes last. Of its resources it takes any units that are free, so it may fill a gap.
"""

from math import inf

from solver.model.limits import SHORTEST_SEGMENT, no_later, slack
from solver.model.numeric import Floats, Records, record_type
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.profiles import is_within, take

LOGGED = record_type("start end", "operation machine is_setup")

# A closed line's clock only creeps, so that the search still tells a later time from an earlier one.
_CLOSED_SHARE = 0.98


@inline
def setup_time(data: KernelData, machine: int, before: int, operation: int) -> float:
    """`before` is the machine's last operation, or -1."""
    rule = data.machines[machine]["rule"]
    if rule < 0 or before == operation:
        return 0.0
    least = 0.0
    if before >= 0:
        old = data.operations[before]["family"]
    else:
        old, least = data.machines[machine]["first_family"], data.machines[machine]["setup_left"]
        if (
            old < 0
            or data.operations[operation]["running"]
            or data.machines[machine]["prepared"] == operation
        ):
            return float(least)
    new = data.operations[operation]["family"]
    if len(data.setups):
        return float(max(least, data.setups[rule, old, new]))
    key = (rule * data.setup_to.shape[1] + old) * data.setup_to.shape[1] + new
    low, high = 0, len(data.setup_keys)
    while low < high:
        middle = (low + high) >> 1
        if data.setup_keys[middle] == key:
            return float(max(least, data.setup_times[middle]))
        low, high = (middle + 1, high) if data.setup_keys[middle] < key else (low, middle)
    return float(max(least, data.setup_same[rule] if old == new else data.setup_to[rule, new]))


@inline
def window_after(data: KernelData, owner: int, time: float) -> int:
    """The owner's first window that ends after `time`."""
    window = data.buckets[owner, int(min(time * data.buckets_per_time, data.buckets.shape[1] - 2))]
    while data.windows[window]["end"] <= time:
        window += 1
    return int(window)


@inline
def working_time(data: KernelData, time: float) -> float:
    """The search measures in it, so that a night is no barrier."""
    if not data.has_downtime or not 0 < time < inf:
        return time
    window = data.windows[window_after(data, len(data.buckets) - 1, time)]
    return float(time - _CLOSED_SHARE * (window["lost"] + max(0.0, time - window["start"])))


@inline
def outlook(
    data: KernelData, state: Floats, kind: int, machine: int, time: float
) -> tuple[bool, bool, float]:
    """Whether work can go on at `time`, whether it may pause, and until when both hold at least."""
    time += slack(time)  # what only rounding keeps from having happened has happened
    can_work, may_pause, until = True, False, inf
    if data.has_downtime:
        window = data.windows[window_after(data, machine, time)]
        if window["start"] <= time:
            return False, True, window["end"]
        until = window["start"]
    for need in range(data.first_need[kind], data.first_need[kind + 1]):
        resource = data.needs[need]["resource"]
        there = data.resources[resource]["capacity"]
        if data.has_downtime:
            window = data.windows[window_after(data, len(data.machines) + resource, time)]
            if window["start"] <= time:
                there, may_pause, until = window["left"], True, min(until, window["end"])
            else:
                until = min(until, window["start"])
        most = there - data.needs[need]["units"]
        is_free, changes = is_within(state, data.resources[resource]["profile"], time, most)
        can_work, until = can_work and is_free, min(until, changes)
    return can_work, may_pause, until


@inline
def fit(
    data: KernelData,
    state: Floats,
    kind: int,
    machine: int,
    time: float,
    duration: float,
    unbroken: bool,
    latest: float,
) -> tuple[float, float]:
    """The start and the end of one stay from `time` on; both inf if it cannot end before `latest`.

    It works whenever it can. Where it would have to stop with no reason to pause, it starts after that.
    """
    start, left = inf, duration
    while time + left < latest:
        can_work, may_pause, until = outlook(data, state, kind, machine, time)
        if can_work:
            if no_later(time + left, until):
                return min(start, time), time + max(left, SHORTEST_SEGMENT)
            if until - time >= SHORTEST_SEGMENT or unbroken:
                start, left = min(start, time), left - (until - time)
        elif unbroken or not may_pause:
            start, left = inf, duration
        time = until
    return inf, inf


@inline
def end_on(data: KernelData, machine: int, time: float, duration: float, unbroken: bool) -> float:
    """`fit` for work that needs no resource, and only its end."""
    if time + duration == inf:
        return inf
    window = window_after(data, machine, time)
    while not no_later(time + duration, data.windows[window]["start"]):
        if not unbroken:
            duration -= max(0.0, data.windows[window]["start"] - time)
        time, window = data.windows[window]["end"], window + 1
    return time + duration


@inline
def _hold(data: KernelData, state: Floats, kind: int, start: float, end: float) -> None:
    for need in range(data.first_need[kind], data.first_need[kind + 1]):
        resource = data.resources[data.needs[need]["resource"]]
        take(state, resource["profile"], resource["room"], start, end, data.needs[need]["units"])


@inline
def _note(log: Records, logged: int, start: float, end: float) -> int:
    if logged < len(log):
        log[logged]["start"], log[logged]["end"] = start, end
    return logged + 1


@subroutine
def _commit_pieces(
    data: KernelData,
    state: Floats,
    kind: int,
    machine: int,
    start: float,
    end: float,
    log: Records,
    logged: int,
) -> int:
    """Walks through a stay that pauses once more. It holds its units only while it works."""
    # They are taken only afterwards, since a profile that forgets could close the way ahead.
    time, opened, noted = start, inf, data.state_size
    while opened < inf or time < end:
        can_work, _, until = outlook(data, state, kind, machine, time)
        is_last = can_work and no_later(end, until)
        if is_last or (can_work and until - time >= SHORTEST_SEGMENT):
            opened = min(opened, time)
            time = end if is_last else until
            if not is_last:
                continue
        if opened < inf:
            logged = _note(log, logged, opened, time)
            if noted < len(state):  # or else the last span grows, pauses and all
                state[noted], noted = opened, noted + 2
            state[noted - 1], opened = time, inf
        time = end if is_last else until
    for at in range(data.state_size, noted, 2):
        _hold(data, state, kind, state[at], state[at + 1])
    return logged


@inline
def place(
    data: KernelData,
    state: Floats,
    operation: int,
    pair: int,
    ready: float,
    duration: float,
    latest: float,
    commit: bool,
    log: Records,
    logged: int,
) -> tuple[float, float, int]:
    """The set-up and then the work of one stay: its start, its end, and the new count of pieces.

    Without `commit` the state stays as it is. `log` gets as many pieces as it has room for.
    """
    machine = data.pairs[pair]["machine"]
    if machine == data.nowhere:
        return ready, ready, logged
    last = len(data.machines) + machine
    start = end = state[machine]
    setup = setup_time(data, machine, int(state[last]), operation)
    for is_work in range(setup == 0, 2):
        kind, unbroken, length = data.machines[machine]["setup_kind"], False, setup
        if is_work:
            kind, unbroken = data.pairs[pair]["kind"], data.operations[operation]["unbroken"] > 0
            end, length = max(end, ready), duration
        start, end = fit(data, state, kind, machine, end, length, unbroken, latest)
        if commit and end < inf:
            before = logged
            if end <= start + length + slack(end):
                _hold(data, state, kind, start, end)
                logged = _note(log, logged, start, end)
            else:
                logged = _commit_pieces(data, state, kind, machine, start, end, log, logged)
            for at in range(before, min(logged, len(log))):
                log[at]["operation"], log[at]["machine"], log[at]["is_setup"] = (
                    operation,
                    machine,
                    not is_work,
                )
    if commit:
        state[machine], state[last] = end, operation
    return start, end, logged
