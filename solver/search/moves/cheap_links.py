"""Swaps two neighbouring blocks of a queue so that the three new set-ups cost little more than the old.

As in Lin and Kernighan's search, each new link is sought within what the links so far have saved.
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

_LONGEST_SCAN = 60
_ROOM = 0.4  # of the waste that a move may add


@inline
def cheap_links(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    machine, room = search.nodes[node]["machine"], _ROOM * steering.waste * exponential(random)
    cuts = search.machines[machine]["length"] + 1
    if data.machines[machine]["rule"] < 0:
        return NOTHING
    first = second = third = search.notes[node]["slot"] + below(random, 2)
    for is_third in range(2):
        span = (first - third - 1) % cuts - 1 + is_third
        room += link_time(data, search, machine, third, third)
        second, step = third, below(random, span)
        for _ in range(min(span, _LONGEST_SCAN)):
            step = step + 1 if step < span else 1
            cut = second + step - cuts * (second + step >= cuts)
            added = link_time(data, search, machine, second, cut)
            if is_third and added <= room:
                added += link_time(data, search, machine, cut, first) - link_time(data, search, machine, cut, cut)
            if added <= room:
                third, room = cut, room - added
                break
        if third == second:
            return NOTHING
    low, high = min(first, second, third), max(first, second, third)
    middle = first + second + third - low - high
    if middle - low < high - middle:
        return swap(data, search, machine, (low, middle), (high, high))
    return swap(data, search, machine, (low, low), (middle, high))
