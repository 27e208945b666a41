"""Takes a node, or its whole run of one family, next to another of that family, or past another run."""

from solver.search.annealer.editing import (
    NOTHING,
    QUEUES,
    Block,
    cheap_machine,
    regret_on,
    relocate,
    replace_block,
    slot_at,
)
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, below, chance, exponential
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData

_WHOLE_RUNS = 0.5
_SAME_MACHINE = 0.5
_PAST_A_RUN = 0.3
_SCAN = 30  # slots to either side


@inline
def _family_at(data: KernelData, search: Search, machine: int, slot: int) -> int:
    return int(data.operations[search.nodes[search.queues[machine, slot]]["operation"]]["family"])


@inline
def _run_at(data: KernelData, search: Search, machine: int, slot: int) -> Block:
    first, stop, family = slot, slot + 1, _family_at(data, search, machine, slot)
    while first and _family_at(data, search, machine, first - 1) == family:
        first -= 1
    while stop < search.machines[machine]["length"] and _family_at(data, search, machine, stop) == family:
        stop += 1
    return first, stop


@inline
def join_family(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    own, slot = search.known[node], search.notes[node]["slot"]
    source = own["machine"]
    if data.machines[source]["rule"] < 0:
        return NOTHING
    run, family, direction = (
        _run_at(data, search, source, slot),
        _family_at(data, search, source, slot),
        2 * below(random, 2) - 1,
    )
    block = run
    if not chance(random, _WHOLE_RUNS):
        block = (
            (slot, slot + 1)
            if chance(random, 0.5)
            else (slot, run[1])
            if direction > 0
            else (run[0], slot + 1)
        )
    target = (
        source if chance(random, _SAME_MACHINE) else cheap_machine(data, steering, own["operation"], random)
    )
    length, takes_any = search.machines[target]["length"], chance(random, _PAST_A_RUN)
    there = (
        (run[1] if direction > 0 else run[0] - 1)
        if target == source
        else slot_at(search, target, own["start"]) - (direction < 0)
    )
    if chance(random, steering.far):
        there = below(random, length)
    for _ in range(_SCAN):
        if not 0 <= there < length or takes_any or _family_at(data, search, target, there) == family:
            break
        there += direction
    if not 0 <= there < length or not regret_on(
        search, steering, source, block, target
    ) < 2 * steering.waste * exponential(random):
        return NOTHING
    other = _run_at(data, search, target, there)
    if takes_any and target != source and chance(random, 0.5):
        is_able = replace_block(data, search, source, block, target, other, block[0])
        return (
            QUEUES
            if is_able and replace_block(data, search, target, other, source, block, other[0])
            else NOTHING
        )
    at = other[0] + below(random, other[1] - other[0] + 1)
    if takes_any:
        at = other[1] if direction > 0 else other[0]
    return relocate(data, search, source, block, target, at)
