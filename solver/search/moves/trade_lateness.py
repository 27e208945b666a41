"""A late node goes to the last slot where it is on time, and an earlier one is late instead.

Either half alone costs too much for the search to get to the other.
"""

from solver.search.annealer.editing import NOTHING, QUEUES, begin_edit, bring, keep
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, below
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData

_SPREAD = 2  # slots around the late one's


@inline
def trade_lateness(
    data: KernelData, search: Search, steering: Steering, random: RandomState, node: int
) -> int:
    machine, late = search.nodes[node]["machine"], search.notes[node]["slot"]
    early, slot = below(random, late), late
    while slot and search.marks[machine, slot]["end"] > search.notes[node]["soft_due"]:
        slot -= 1
    if slot == late:
        return NOTHING
    behind = min(
        search.machines[machine]["length"], max(early + 1, late + below(random, 2 * _SPREAD + 1) - _SPREAD)
    )
    first, stop = min(slot, early), max(late + 1, behind)
    begin_edit(search, machine, first, stop)
    for at in range(first, stop + 1):
        for member in (late, early):
            if at == (slot if member == late else behind):
                bring(data, search, machine, (member, member + 1))
        keep(search, at, at + (at != late and at != early and at < stop))
    return QUEUES
