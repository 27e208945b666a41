"""Changes who gets a resource first: a node passes the one that held it up, or some others in the list."""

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

_PAST_THE_HOLDER = 0.6
_MEAN_DISTANCE = 1.0  # places, for each machine


@subroutine
def overtake(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    holder = holder_of(data, search, node) if chance(random, _PAST_THE_HOLDER) else -1
    if holder < 0:
        distance = 1 + geometric(random, _MEAN_DISTANCE * len(search.machines))
        place = search.notes[node]["place"] + (distance if chance(random, 0.5) else -distance)
        if not 0 <= place < search.scores[NOW]["count"]:
            return NOTHING
        holder = search.order[place]
    moved, passed = (node, holder) if chance(random, 0.5) else (holder, node)
    place = search.notes[passed]["place"]
    put_at(search, moved, place + (0.5 if place > search.notes[moved]["place"] else -0.5), search.known[passed]["start"])
    return LIST
