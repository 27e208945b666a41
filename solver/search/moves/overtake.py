"""Changes who gets a resource first: a node passes the one that held it up, or some others in the list."""

from solver.search.annealer.editing import LIST, NOTHING, put_at
from solver.search.annealer.state import NOW, Search, Steering
from solver.search.annealer.surveying import holder_of
from solver.search.random_state import RandomState, chance, geometric
from solver.timing.compiling import subroutine
from solver.timing.kernel_data import KernelData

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
    put_at(
        search,
        moved,
        place + (0.5 if place > search.notes[moved]["place"] else -0.5),
        search.known[passed]["start"],
    )
    return LIST
