"""Takes a critical node to an end of its block, or a block's end into it.

A block is a run of the critical path on one machine. Without set-ups no other change within it can shorten
that path, as Nowicki and Smutnicki, and Balas and Vazacopoulos, have shown.
"""

from solver.search.annealer.editing import NOTHING, relocate
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, below, chance
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData

_TO_AN_END = 0.6


@inline
def critical_block(
    data: KernelData, search: Search, steering: Steering, random: RandomState, node: int
) -> int:
    path, length = search.critical, search.progress[0]["critical"]
    if length < 2:
        return NOTHING
    early = late = at = below(random, length)
    machine = search.nodes[path[at]]["machine"]
    while early + 1 < length and path[early + 1] == search.notes[path[early]]["machine_previous"]:
        early += 1
    while late and search.notes[path[late - 1]]["machine_previous"] == path[late]:
        late -= 1
    first, slot, last = (
        search.notes[path[early]]["slot"],
        search.notes[path[at]]["slot"],
        search.notes[path[late]]["slot"],
    )
    to_front = slot == last or (slot > first and chance(random, 0.5))
    if chance(random, _TO_AN_END):
        moved, before = slot, first if to_front else last + 1
    else:
        moved, before = (first, slot + 1) if to_front else (last, slot)
    return relocate(data, search, machine, (moved, moved + 1), machine, before)
