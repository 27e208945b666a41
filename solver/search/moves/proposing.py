"""The list of the moves."""

from typing import NamedTuple

from solver.search.annealer.editing import (
    NOTHING,
    any_node,
)
from solver.search.annealer.state import Search, Steering
from solver.search.moves.best_insertion import best_insertion
from solver.search.moves.cheap_links import cheap_links
from solver.search.moves.critical_block import critical_block
from solver.search.moves.join_family import join_family
from solver.search.moves.old_place import old_place
from solver.search.moves.overtake import overtake
from solver.search.moves.shift import shift
from solver.search.moves.shift_job import shift_job
from solver.search.moves.split import split
from solver.search.moves.tidy import tidy
from solver.search.moves.trade_lateness import trade_lateness
from solver.search.moves.transfer import transfer
from solver.search.random_state import RandomState
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData


class Moves(NamedTuple):
    """How often each is tried, in proportion to the others."""

    shift: float = 0.0
    transfer: float = 0.0
    cheap_links: float = 0.0
    trade_lateness: float = 0.0
    join_family: float = 0.0
    old_place: float = 0.0
    critical_block: float = 0.0
    shift_job: float = 0.0
    overtake: float = 0.0
    tidy: float = 0.0
    split: float = 0.0
    best_insertion: float = 0.0


(
    SHIFT,
    TRANSFER,
    CHEAP_LINKS,
    TRADE_LATENESS,
    JOIN_FAMILY,
    OLD_PLACE,
    CRITICAL_BLOCK,
    SHIFT_JOB,
    OVERTAKE,
    TIDY,
    SPLIT,
    BEST_INSERTION,
) = range(len(Moves._fields))


@inline
def propose(data: KernelData, search: Search, steering: Steering, random: RandomState, move: int) -> int:
    node = any_node(search, steering, random)
    if search.nodes[node]["machine"] == data.nowhere:
        return NOTHING
    if move == SHIFT:
        return shift(data, search, steering, random, node)
    if move == TRANSFER:
        return transfer(data, search, steering, random, node)
    if move == CHEAP_LINKS:
        return cheap_links(data, search, steering, random, node)
    if move == TRADE_LATENESS:
        return trade_lateness(data, search, steering, random, node)
    if move == JOIN_FAMILY:
        return join_family(data, search, steering, random, node)
    if move == OLD_PLACE:
        return old_place(data, search, steering, random, node)
    if move == CRITICAL_BLOCK:
        return critical_block(data, search, steering, random, node)
    if move == SHIFT_JOB:
        return shift_job(data, search, steering, random, node)
    if move == OVERTAKE:
        return overtake(data, search, steering, random, node)
    if move == TIDY:
        return tidy(data, search, steering, random, node)
    if move == SPLIT:
        return split(data, search, steering, random, node)
    return best_insertion(data, search, steering, random, node)
