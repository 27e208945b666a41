"""Moves a job in time, all of it or from one node on or up to it, often to the machines that end it first."""

from solver.problem.arrays import ANY_PAIR
from solver.search.annealer.editing import LIST, place_at, put_at
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, chance, exponential
from solver.timing.compiling import subroutine
from solver.timing.kernel_data import KernelData

_MEAN_DISTANCE = 3.0  # typical operations
_FAR = 8.0  # times as far
_PARTS = 0.5
_NEW_MACHINES = 0.5


@subroutine
def shift_job(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    nodes, is_earlier = search.nodes, chance(random, 0.5)
    distance = (
        steering.time * _MEAN_DISTANCE * exponential(random) * (_FAR if chance(random, steering.far) else 1.0)
    )
    first, last, takes_new_machines = node, -1, chance(random, _NEW_MACHINES)
    if chance(random, _PARTS):
        last = node if chance(random, 0.5) else -1
    while (last >= 0 or chance(random, _PARTS) or first != node) and nodes[first]["previous"] >= 0:
        first = nodes[first]["previous"]
    ready = search.notes[first]["ready"]
    while first >= 0:
        own = nodes[first]
        start = max(ready, own["start"] + (-distance if is_earlier else distance))
        put_at(search, first, place_at(search, start), start)
        if takes_new_machines and own["share"] == 1 and not own["may_split"]:
            own["pair"] = ANY_PAIR
        ready, first = start + own["duration"] + own["wait"], own["next"] if first != last else -1
    return LIST
