"""Moves a block within its queue, or swaps two."""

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

_MEAN_DISTANCE = 4  # slots
_SWAPS = 0.35


@inline
def shift(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    machine = search.nodes[node]["machine"]
    length = search.machines[machine]["length"]
    block = block_at(search, machine, search.notes[node]["slot"], steering.blocks, random)
    if chance(random, steering.far):
        there = below(random, length + 1)
    else:
        distance = 1 + geometric(random, _MEAN_DISTANCE)
        there = block[1] + distance if chance(random, 0.5) else block[0] - distance
    if not 0 <= there <= length:
        return NOTHING
    other = block_at(search, machine, there, steering.blocks / 2, random) if chance(random, _SWAPS) else (there, there)
    return swap(data, search, machine, other if there < block[0] else block, block if there < block[0] else other)
