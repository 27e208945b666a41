"""Finds the earliest place for one piece of work, after all that has been placed before it.

A resource has slots in the state: pairs of a time and the units that come free then, ascending by time.
A unit counts as taken until its slot's time, so work is never fitted in ahead of what was placed earlier.
"""

from math import inf

from solver.model.limits import SHORTEST_SEGMENT, no_later, slack
from solver.model.numeric import Floats
from solver.timing.compiling import inline
from solver.timing.kernel_data import Records, Shop, record_type

PIECE = record_type("start end", "job machine is_setup")


@inline
def setup_time(shop: Shop, machine: int, before: int, job: int) -> float:
    """`before` is the machine's last job, or -1."""
    rule = shop.machines[machine]["rule"]
    if rule < 0 or before == job:
        return 0.0
    old = shop.machines[machine]["first_family"] if before < 0 else shop.jobs[before]["family"]
    at_its_stage = (machine < shop.times.shape[1]) == (job < len(shop.times))
    if old < 0 or (before < 0 and shop.jobs[job]["running"] and at_its_stage):
        return 0.0
    new = shop.jobs[job]["family"]
    if len(shop.setups):
        return float(shop.setups[rule, old, new])
    key = (rule * shop.setup_to.shape[1] + old) * shop.setup_to.shape[1] + new
    low, high = 0, len(shop.setup_keys)
    while low < high:
        middle = (low + high) >> 1
        if shop.setup_keys[middle] == key:
            return float(shop.setup_times[middle])
        low, high = (middle + 1, high) if shop.setup_keys[middle] < key else (low, middle)
    return float(shop.setup_same[rule] if old == new else shop.setup_to[rule, new])


@inline
def units_free_at(shop: Shop, state: Floats, resource: int, units: float) -> float:
    slot, last = shop.resources[resource]["first"], shop.resources[resource]["stop"] - 2
    while slot < last and state[slot + 1] < units:
        units -= state[slot + 1]
        slot += 2
    return float(state[slot])


@inline
def hold(shop: Shop, state: Floats, kind: int, machine: int, start: float, end: float) -> None:
    """Takes the units that came free last, so that the others stay open to work that starts earlier."""
    for need in range(shop.first_need[kind], shop.first_need[kind + 1]):
        units = missing = shop.units[shop.needs[need]["row"], machine]
        if not units:
            continue
        resource = shop.resources[shop.needs[need]["resource"]]
        first, last, empty = resource["first"], resource["stop"] - 2, -1
        slot = last
        while slot >= first and (missing > 0 or empty < 0):
            if state[slot] <= start:
                taken = min(missing, state[slot + 1])
                state[slot + 1] -= taken
                missing -= taken
            if state[slot + 1] == 0 and empty < 0:
                empty = slot
            slot -= 2
        if empty < 0:
            # The earliest units wait for the next ones, which makes room.
            state[first + 3] += state[first + 1]
            empty = first
        while empty < last and state[empty + 2] < end:
            state[empty], state[empty + 1] = state[empty + 2], state[empty + 3]
            empty += 2
        while empty > first and state[empty - 2] > end:
            state[empty], state[empty + 1] = state[empty - 2], state[empty - 1]
            empty -= 2
        state[empty], state[empty + 1] = end, units


@inline
def _window_after(shop: Shop, owner: int, time: float) -> int:
    """The owner's first window that ends after `time`."""
    last = shop.buckets.shape[1] - 2
    bucket = int(min(time * shop.buckets_per_time, last))
    window = shop.buckets[owner, bucket]
    while shop.windows[window]["end"] <= time:
        window += 1
    return int(window)


@inline
def _open_stretch(
    shop: Shop, state: Floats, kind: int, machine: int, time: float, duration: float
) -> tuple[float, float]:
    """The first stretch from `time` on in which the machine is up and enough units are there and free."""
    while True:
        window = _window_after(shop, machine, time)
        while shop.windows[window]["start"] - time < SHORTEST_SEGMENT:
            time = shop.windows[window]["end"]
            window += 1
        start, stop = time, shop.windows[window]["start"]
        for need in range(shop.first_need[kind], shop.first_need[kind + 1]):
            resource, units = shop.needs[need]["resource"], shop.units[shop.needs[need]["row"], machine]
            window = _window_after(shop, len(shop.machines) + resource, time)
            while units and shop.windows[window]["start"] < min(stop, time + duration):
                opens, until = shop.windows[window]["start"], shop.windows[window]["end"]
                if shop.windows[window]["left"] >= units:
                    away = shop.resources[resource]["capacity"] - shop.windows[window]["left"]
                    until = min(until, units_free_at(shop, state, resource, away + units))
                if until > max(opens + slack(opens), time):
                    if opens - time < SHORTEST_SEGMENT:
                        time = until
                    else:
                        stop = opens
                    break
                window += 1
        if time == start:
            return start, stop


@inline
def fit(
    shop: Shop,
    state: Floats,
    kind: int,
    machine: int,
    time: float,
    duration: float,
    unbroken: bool,
    log: Records,
    logged: int,
) -> tuple[float, float, int]:
    """The start and the end, and the new count of pieces in `log`, which gets as many as it has room for.

    Work that has begun has its units, so it stops only while the machine is down or some unit is away:
    each gap is a pause, and all the pieces are one stay.
    """
    for need in range(shop.first_need[kind], shop.first_need[kind + 1]):
        units = shop.units[shop.needs[need]["row"], machine]
        if units:
            time = max(time, units_free_at(shop, state, shop.needs[need]["resource"], units))
    began = inf
    while time + duration < inf:
        start, stop = time, inf
        if shop.has_downtime:
            start, stop = _open_stretch(shop, state, kind, machine, time, duration)
        fits = no_later(start + duration, stop)
        if fits or not unbroken:
            began, end = min(began, start), start + max(duration, SHORTEST_SEGMENT) if fits else stop
            if logged < len(log):
                log[logged]["start"], log[logged]["end"] = start, end
            logged += 1
            if fits:
                return began, end, logged
            duration -= stop - start
        time = stop
    return inf, inf, logged


@inline
def working_time(shop: Shop, time: float) -> float:
    """The search measures in it, so that a night is no barrier. A closed line's clock only creeps."""
    if not shop.has_downtime or time == inf:
        return time
    window = shop.windows[_window_after(shop, len(shop.buckets) - 1, time)]
    return float(time - 0.98 * (window["lost"] + max(0.0, time - window["start"])))
