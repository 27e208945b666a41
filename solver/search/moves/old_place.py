"""Takes a node back to its machine and its turn in the plan in force."""

from solver.search.annealer.editing import NOTHING, relocate
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData


@inline
def old_place(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    own, slot, at = search.nodes[node], search.notes[node]["slot"], 0
    machine = own["old_machine"]
    if machine < 0 or search.pair_at[own["row"], machine] < 0:
        return NOTHING
    for other in range(search.machines[machine]["length"]):
        ahead = search.nodes[search.queues[machine, other]]
        if ahead["old_machine"] == machine and ahead["old_rank"] < own["old_rank"]:
            at = other + 1
    return relocate(data, search, own["machine"], (slot, slot + 1), machine, at)
