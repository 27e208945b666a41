"""A late node goes to the last slot where it is on time, and an earlier one is late instead.

Either half alone costs too much for the search to get to the other.
"""

from solver.search.annealer.editing import (LEAST_SHARE, LIST, NOTHING, QUEUES, Block, any_node, assign, begin_edit, block_at, bring, cheap_machine, keep, link_time, make_up, operation_before, place_at, put_at, regret_on, relocate, replace_block, slot_at, swap, touch)
from math import inf
from solver.model.limits import SHORTEST_SEGMENT, no_later
from solver.problem.arrays import ANY_PAIR
from solver.search.annealer.flow_line import head_row, job_at, joined, tail_row
from solver.search.annealer.state import COUPLED, INDEPENDENT, NOW, TRIED, Search, Steering
from solver.search.annealer.surveying import holder_of
from solver.search.random_state import RandomState, below, chance, exponential, geometric, uniform
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import setup_time

_SPREAD = 2  # slots around the late one's


@inline
def trade_lateness(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    machine, late = search.nodes[node]["machine"], search.notes[node]["slot"]
    early, slot = below(random, late), late
    while slot and search.marks[machine, slot]["end"] > search.notes[node]["soft_due"]:
        slot -= 1
    if slot == late:
        return NOTHING
    behind = min(search.machines[machine]["length"], max(early + 1, late + below(random, 2 * _SPREAD + 1) - _SPREAD))
    first, stop = min(slot, early), max(late + 1, behind)
    begin_edit(search, machine, first, stop)
    for at in range(first, stop + 1):
        for member in (late, early):
            if at == (slot if member == late else behind):
                bring(data, search, machine, (member, member + 1))
        keep(search, at, at + (at != late and at != early and at < stop))
    return QUEUES
