"""Moves a job in time, all of it or from one node on or up to it, often to the machines that end it first."""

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

_MEAN_DISTANCE = 3.0  # typical operations
_FAR = 8.0  # times as far
_PARTS = 0.5
_NEW_MACHINES = 0.5


@subroutine
def shift_job(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    nodes, is_earlier = search.nodes, chance(random, 0.5)
    distance = steering.time * _MEAN_DISTANCE * exponential(random) * (_FAR if chance(random, steering.far) else 1.0)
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
