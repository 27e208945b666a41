"""Takes a node back to its machine and its turn in the plan in force."""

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


@inline
def old_place(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    own, slot, at = search.nodes[node], search.notes[node]["slot"], 0
    machine = own["old_machine"]
    if machine < 0 or search.pair_at[own["row"], machine] < 0:
        return NOTHING
    for other in range(search.machines[machine]["length"]):
        ahead = search.nodes[search.queues[machine, other]]
        if ahead["old_machine"] == machine and ahead["old_rank"] < own["old_rank"]:
            at = other + 1
    return relocate(data, search, own["machine"], (slot, slot + 1), machine, at)
