"""Makes an operation list yield to the pins, and otherwise leaves it as it is."""

from math import inf

import numpy as np

from solver.model.limits import no_later
from solver.model.numeric import Floats, Ints, Records
from solver.timing.compiling import kernel, subroutine
from solver.timing.kernel_data import KernelData, kernel_data_of
from solver.timing.list_timing import place_apart, ready_time
from solver.timing.operation_list import OperationList
from solver.timing.references import by_reference

_MOST_TRIALS = 5_000_000  # entries that are placed on trial, for one list
_LEAST_REACH = 16  # entries of the lead


def yielding(listed: OperationList, lead: OperationList) -> OperationList:
    """Merges two lists. The lead has the pinned operations and their predecessors, each whole on a machine.

    An entry keeps its turn unless it would make a pin late, in which case the next of the lead goes first. So
    the pins are kept as well as by the lead alone, as far as the look ahead reaches.
    """
    problem, locked = listed.problem, len(listed.problem.fixed)
    head, leading = OperationList(problem, listed.entries[:locked]).timing, lead.entries[locked:].copy()
    latest = np.where(problem.pinned[leading["operation"]], lead.timing.starts[locked:], inf)
    places = np.full(problem.size, -1)
    places[leading["operation"]] = np.arange(len(leading))
    merged = np.zeros(len(listed.entries) - locked, leading.dtype)
    count = _merge(
        kernel_data_of(problem),
        listed.entries[locked:].copy(),
        leading,
        latest,
        places,
        max(_LEAST_REACH, _MOST_TRIALS // len(listed.entries)),
        np.array([head.state, head.state]),
        head.operation_ends,
        merged,
        head.log,
    )
    return OperationList(problem, np.concatenate([listed.entries[:locked], merged[:count]]))


@subroutine
def _place(
    data: KernelData, state: Floats, ends: Floats, entries: Records, at: int, no_log: Records
) -> float:
    """Returns its start."""
    operation, pair, duration = entries[at]["operation"], entries[at]["pair"], entries[at]["duration"]
    ready = ready_time(data, ends, operation)
    start, end, _ = place_apart(data, state, operation, pair, ready, duration, inf, True, no_log, 0)
    ends[operation] = end
    return start


@kernel
def _merge(
    data: KernelData,
    entries: Records,
    lead: Records,
    latest: Floats,
    places: Ints,
    reach: int,
    states: Floats,
    ends: Floats,
    merged: Records,
    no_log: Records,
) -> int:
    """`places` has each operation's in the lead, or -1. An entry that is placed loses its pair."""
    data, state, trial = by_reference(data), states[0], states[1]
    count = first = 0
    for at in range(len(entries)):
        operation = entries[at]["operation"]
        place = places[operation]
        source, own = (entries, at) if place < 0 else (lead, place)
        while source[own]["pair"] >= 0:
            while first < len(lead) and lead[first]["pair"] < 0:
                first += 1
            is_harmless = True
            if first < len(lead) and first != place:
                for number in range(len(state)):
                    trial[number] = state[number]
                end, stop = ends[operation], first
                _place(data, trial, ends, source, own, no_log)
                while is_harmless and stop < min(len(lead), first + reach):
                    if lead[stop]["pair"] >= 0 and stop != place:
                        is_harmless = no_later(_place(data, trial, ends, lead, stop, no_log), latest[stop])
                    stop += 1
                for tried in range(first, stop):
                    if lead[tried]["pair"] >= 0:
                        ends[lead[tried]["operation"]] = -inf
                ends[operation] = end
            chosen, which = (source, own) if is_harmless else (lead, first)
            _place(data, state, ends, chosen, which, no_log)
            merged[count] = chosen[which]
            chosen[which]["pair"], count = -1, count + 1
    return count
