"""The one timing of an operation list: each entry as early as those before it allow."""

from math import inf

from solver.model.numeric import Floats, Records
from solver.timing.compiling import inline, kernel, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import place, setup_time
from solver.timing.references import by_reference


@inline
def ready_time(data: KernelData, ends: Floats, operation: int) -> float:
    """`ends` has -inf for what is not in the list so far."""
    own = data.operations[operation]
    ready = max(own["release"], ends[operation])
    for link in range(own["first_link"], own["stop_link"]):
        ready = max(ready, ends[data.links[link]] + data.operations[data.links[link]]["wait"])
    return float(ready)


@subroutine
def place_apart(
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
    """`place` for callers that can afford a call, so that it need not be compiled into each."""
    return place(data, state, operation, pair, ready, duration, latest, commit, log, logged)


@subroutine
def first_to_finish(data: KernelData, state: Floats, operation: int, ready: float, no_log: Records) -> int:
    """Among equal pairs the one that keeps its machine busy least, then the one that came free last."""
    own = data.operations[operation]
    chosen, least = own["first_pair"], (inf, inf, inf)
    for pair in range(own["first_pair"], own["stop_pair"]):
        machine, duration = data.pairs[pair]["machine"], data.pairs[pair]["whole"]
        setup = setup_time(data, machine, int(state[len(data.machines) + machine]), operation)
        end = max(state[machine] + setup, ready) + duration
        if end <= least[0] and (data.has_downtime or len(data.resources)):
            end = place_apart(data, state, operation, pair, ready, duration, 2 * least[0], False, no_log, 0)[
                1
            ]
        if (end, setup + duration, -state[machine]) < least:
            chosen, least = pair, (end, setup + duration, -state[machine])
    return int(chosen)


@kernel
def time_entries(
    data: KernelData, entries: Records, state: Floats, ends: Floats, spans: Floats, log: Records
) -> int:
    """Fills in open entries, the `spans` of all and the `ends` by operation. Returns the count of pieces.

    It stops at an entry that finds no place, whose span is then at inf.
    """
    data, logged = by_reference(data), 0
    for at in range(len(entries)):
        entry = entries[at]
        operation = entry["operation"]
        ready = max(entry["not_before"], ready_time(data, ends, operation))
        if entry["pair"] < 0:
            entry["pair"] = first_to_finish(data, state, operation, ready, log[:0])
            entry["duration"] = data.pairs[entry["pair"]]["whole"]
        start, end, logged = place_apart(
            data, state, operation, entry["pair"], ready, entry["duration"], inf, True, log, logged
        )
        spans[at, 0], spans[at, 1], ends[operation] = start, end, end
        if end == inf:
            break
    return logged
