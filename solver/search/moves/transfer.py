"""Takes a block to another machine, often in exchange for one from there."""

from math import inf

from solver.search.annealer.editing import (
    NOTHING,
    QUEUES,
    Block,
    block_at,
    cheap_machine,
    operation_before,
    regret_on,
    replace_block,
    slot_at,
)
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, below, chance, exponential, uniform
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData
from solver.timing.placing import setup_time

_EXCHANGES = 0.6
_BLOCKS = 1 / 3  # of those of a shift
_SPREAD = 4  # slots around the block's own time
_SEEKS = 0.3, 0.9  # the share that look for the cheapest set-ups: in a near move, and in a far one
_SEEK_REACH = 3, 100  # slots to either side, likewise


@inline
def _cheapest_slot(
    data: KernelData, search: Search, machine: int, gone: Block, source: int, come: Block, reach: int
) -> int:
    """Where the coming block adds least set-up time, once the other has gone."""
    head, tail = (
        search.nodes[search.queues[source, come[0]]],
        search.nodes[search.queues[source, come[1] - 1]],
    )
    length, least, chosen = search.machines[machine]["length"], inf, gone[0]
    first = max(0, gone[0] - reach)
    before = operation_before(search, machine, first)
    for slot in range(first, min(length, gone[1] + reach) + 1):
        if not gone[0] <= slot < gone[1]:
            added = setup_time(data, machine, before, head["operation"])
            if slot < length:
                after = search.nodes[search.queues[machine, slot]]["operation"]
                added += setup_time(data, machine, tail["operation"], after) - setup_time(
                    data, machine, before, after
                )
                before = after
            if added < least:
                least, chosen = added, slot
    return chosen


@inline
def transfer(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    own = search.known[node]
    one, other = own["machine"], cheap_machine(data, steering, own["operation"], random)
    if one == other:
        return NOTHING
    going = block_at(search, one, search.notes[node]["slot"], _BLOCKS * steering.blocks, random)
    length, is_far = search.machines[other]["length"], chance(random, steering.far)
    if is_far:
        there = below(random, length + 1)
    else:
        there = (
            slot_at(search, other, own["start"])
            + int((uniform(random) - uniform(random)) * _SPREAD)
            - below(random, 2)
        )
        there = max(0, min(there, length))
    coming = (
        block_at(search, other, there, _BLOCKS * steering.blocks, random)
        if chance(random, _EXCHANGES)
        else (there, there)
    )
    waste = regret_on(search, steering, one, going, other) + regret_on(search, steering, other, coming, one)
    if not waste < steering.waste * exponential(random):
        return NOTHING
    seeks, is_able = len(data.setup_same) > 0 and chance(random, _SEEKS[int(is_far)]), True
    for side in range(2):
        machine, gone, source, come = (other, coming, one, going) if side else (one, going, other, coming)
        at = gone[0]
        if seeks and come[0] < come[1]:
            at = _cheapest_slot(data, search, machine, gone, source, come, _SEEK_REACH[int(is_far)])
        is_able &= replace_block(data, search, machine, gone, source, come, at)
    return QUEUES if is_able else NOTHING
