"""Sorts the list by start, so that neighbours in it are neighbours in time again."""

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


@subroutine
def tidy(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    progress, tried, known = search.progress[0], search.tried, search.known
    progress["first"] = progress["stop"] = count = search.scores[NOW]["count"]
    for place in range(count):
        at, own = place, search.order[place]
        while at and known[tried[at - 1]]["start"] > known[own]["start"]:
            tried[at], at = tried[at - 1], at - 1
        tried[at] = own
        progress["first"] = min(progress["first"], at) if at < place else progress["first"]
    return LIST if progress["first"] < count else NOTHING
