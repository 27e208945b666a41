"""Moves a block within its queue, or swaps two."""

from solver.search.annealer.editing import NOTHING, block_at, swap
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, below, chance, geometric
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData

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
    other = (
        block_at(search, machine, there, steering.blocks / 2, random)
        if chance(random, _SWAPS)
        else (there, there)
    )
    return swap(
        data, search, machine, other if there < block[0] else block, block if there < block[0] else other
    )
