"""Evaluates an edit on its own queue, with the rest of the plan held as it is."""

from math import inf

from solver.model.limits import no_later
from solver.model.numeric import Record
from solver.search.annealer.editing import operation_before
from solver.search.annealer.state import INDEPENDENT, NOW, Search, Steering, Weights
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import end_on, setup_time, working_time


@inline
def _step(data: KernelData, search: Search, machine: int, before: int, node: int, free: float) -> float:
    """The node's end, if no resource is short."""
    own, ready = search.nodes[node], search.notes[node]["ready"]
    setup = setup_time(data, machine, before, own["operation"])
    if not data.has_downtime:
        return float(max(free + setup, ready) + own["duration"])
    free = end_on(data, machine, free, setup, False) if setup else free
    return end_on(
        data, machine, max(free, ready), own["duration"], data.operations[own["operation"]]["unbroken"] > 0
    )


@inline
def mark_queue(data: KernelData, search: Search, machine: int, first: int) -> None:
    """Works out the queue's marks from a slot on. Where queues are independent, that is their timing."""
    marks, before = search.marks[machine], operation_before(search, machine, first)
    marks[0]["end"] = search.machines[machine]["free"]
    for slot in range(first, search.machines[machine]["length"]):
        node, last, mark = search.queues[machine, slot], marks[slot], marks[slot + 1]
        note, end = search.notes[node], _step(data, search, machine, before, node, last["end"])
        start, before = end - search.nodes[node]["duration"], search.nodes[node]["operation"]
        mark["end"], mark["reach"] = end, max(last["reach"], end + note["soft_tail"])
        mark["tardiness"] = last["tardiness"] + note["soft_weight"] * max(0.0, end - note["soft_due"])
        mark["late_weight"] = last["late_weight"] + note["soft_weight"] * (end > note["soft_due"])
        mark["idle"] = last["idle"] + (data.has_downtime or no_later(start, note["ready"]))
        if search.mode == INDEPENDENT:
            note["slot"], search.known[node]["start"] = slot, start
    search.machines[machine]["is_stale"] = 0


@subroutine
def mark_queue_apart(data: KernelData, search: Search, machine: int) -> None:
    mark_queue(data, search, machine, 0)


@inline
def last_mark(search: Search, machine: int) -> Record:
    return search.marks[machine, search.machines[machine]["length"]]


@inline
def _time_edit(
    data: KernelData, search: Search, side: int, in_full: bool
) -> tuple[float, float, float, bool]:
    """The edited queue's end, tardiness and reach, and whether they are exact.

    If the rest of the queue has no gap, it moves as one, and its late nodes gain or lose just that much.
    Unless `in_full`, that lower bound is returned at once.
    """
    edit = search.edits[side]
    machine, first, count = edit["machine"], edit["first"], edit["length"]
    marks, before, last = (
        search.marks[machine],
        operation_before(search, machine, first),
        last_mark(search, machine),
    )
    end, tardiness = marks[first]["end"], marks[first]["tardiness"]
    reach = marks[first]["reach"] if search.mode == INDEPENDENT else 0.0
    for at in range(count + search.machines[machine]["length"] - edit["stop"]):
        slot = edit["stop"] + at - count
        node = search.middles[side, at] if at < count else search.queues[machine, slot]
        note, end = search.notes[node], _step(data, search, machine, before, node, end)
        tardiness += note["soft_weight"] * max(0.0, end - note["soft_due"])
        reach, before = max(reach, end + note["soft_tail"]), search.nodes[node]["operation"]
        if at < count:
            if note["is_moved"]:
                search.nodes[node]["start"] = end - search.nodes[node]["duration"]
            continue
        mark = marks[slot + 1]
        delay = end - mark["end"]
        if not delay or (mark["idle"] == last["idle"] and not in_full and delay < inf):
            tardiness += max(
                0.0,
                last["tardiness"] - mark["tardiness"] + delay * (last["late_weight"] - mark["late_weight"]),
            )
            reach = (
                max(reach, last["reach"] + delay)
                if search.mode == INDEPENDENT and last["reach"] > mark["reach"]
                else reach
            )
            return last["end"] + delay, tardiness, reach, not delay
    return end, tardiness, reach, True


@inline
def _is_in_old_place(search: Search, node: int) -> bool:
    """As far as its neighbours in the queue tell."""
    own, slot = search.known[node], search.notes[node]["slot"]
    machine = own["machine"]
    is_kept = own["old_machine"] == machine
    for other in range(max(0, slot - 1), min(search.machines[machine]["length"], slot + 2) * is_kept):
        neighbour = search.known[search.queues[machine, other]]
        if neighbour["old_machine"] == machine:
            is_kept &= (neighbour["old_rank"] - own["old_rank"]) * (other - slot) >= 0
    return bool(is_kept)


@inline
def _queue_energy(
    data: KernelData, search: Search, weights: Weights, machine: int, end: float, reach: float, target: float
) -> float:
    """The makespan is a plateau, so an independent queue pays for all its time past the target."""
    if search.mode == INDEPENDENT:
        return float(
            weights.level * search.machines[machine]["price"] * end
            + weights.makespan * max(0.0, reach - target)
        )
    return float(weights.level * search.machines[machine]["price"] * working_time(data, end))


@inline
def estimate(
    data: KernelData, search: Search, steering: Steering, weights: Weights, target: float, allowed: float
) -> float:
    """What the edits add to the energy, or some lower bound on that which is more than `allowed`."""
    progress, makespan = search.progress[0], max(search.scores[NOW]["makespan"], weights.enough_makespan)
    added, was_critical = 0.0, False
    for side in range(progress["edits"]):
        machine = search.edits[side]["machine"]
        if search.machines[machine]["is_stale"]:
            mark_queue_apart(data, search, machine)
        old = last_mark(search, machine)
        added -= weights.tardiness * old["tardiness"] + _queue_energy(
            data, search, weights, machine, old["end"], old["reach"], target
        )
        was_critical |= old["reach"] >= makespan - steering.granularity / 2
    for at in range(progress["moved"] * (search.mode != INDEPENDENT)):
        node = search.moved[at]
        added += weights.level * (
            charge_of(data, steering, search.nodes[node]) - charge_of(data, steering, search.known[node])
        )
        added += weights.change * _is_in_old_place(search, node) if weights.change else 0.0
    total, is_exact = added, False
    for in_full in range(2):
        if is_exact or (in_full and total > allowed):
            break
        total, longest, is_exact = added, 0.0, True
        for side in range(progress["edits"]):
            end, tardiness, reach, is_timed = _time_edit(data, search, side, in_full > 0)
            if end > data.horizon or end == inf:
                return inf
            total += weights.tardiness * tardiness + _queue_energy(
                data, search, weights, search.edits[side]["machine"], end, reach, target
            )
            longest, is_exact = max(longest, reach), is_exact and is_timed
        if search.mode != INDEPENDENT:
            longer = working_time(data, max(longest, weights.enough_makespan)) - working_time(data, makespan)
            total += weights.makespan * max(longer, -steering.time * was_critical)
    return total


@inline
def charge_of(data: KernelData, steering: Steering, node: Record) -> float:
    return float(steering.charges[data.pairs[node["pair"]]["kind"]] * node["duration"])


@inline
def apply_edit(search: Search, side: int) -> None:
    edit = search.edits[side]
    queue, machine = search.queues[edit["machine"]], search.machines[edit["machine"]]
    growth = edit["length"] - (edit["stop"] - edit["first"])
    if growth > 0:
        for slot in range(machine["length"] - 1, edit["stop"] - 1, -1):
            queue[slot + growth] = queue[slot]
    elif growth < 0:
        for slot in range(edit["stop"], machine["length"]):
            queue[slot + growth] = queue[slot]
    for at in range(edit["length"]):
        queue[edit["first"] + at] = search.middles[side, at]
    machine["length"] += growth
