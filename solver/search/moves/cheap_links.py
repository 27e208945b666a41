"""Swaps two neighbouring blocks of a queue so that the three new set-ups cost little more than the old.

As in Lin and Kernighan's search, each new link is sought within what the links so far have saved.
"""

from solver.search.annealer.editing import NOTHING, link_time, swap
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, below, exponential
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData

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
                added += link_time(data, search, machine, cut, first) - link_time(
                    data, search, machine, cut, cut
                )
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
