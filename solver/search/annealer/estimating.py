"""Evaluates an edit on its own queue, with the rest of the plan held as it is."""

from math import inf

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
    marks[0]["end"], marks[0]["tardiness"], marks[0]["reach"] = search.machines[machine]["free"], 0.0, 0.0
    end, tardiness, reach = marks[first]["end"], marks[first]["tardiness"], marks[first]["reach"]
    for slot in range(first, search.machines[machine]["length"]):
        node = search.queues[machine, slot]
        note, end = search.notes[node], _step(data, search, machine, before, node, end)
        tardiness += note["soft_weight"] * max(0.0, end - note["soft_due"])
        reach, before = max(reach, end + note["soft_tail"]), search.nodes[node]["operation"]
        marks[slot + 1]["end"], marks[slot + 1]["tardiness"], marks[slot + 1]["reach"] = end, tardiness, reach
        if search.mode == INDEPENDENT:
            note["slot"], search.known[node]["start"] = slot, end - search.nodes[node]["duration"]
    search.machines[machine]["is_stale"] = 0


@subroutine
def mark_queue_apart(data: KernelData, search: Search, machine: int) -> None:
    mark_queue(data, search, machine, 0)


@inline
def last_mark(search: Search, machine: int) -> Record:
    return search.marks[machine, search.machines[machine]["length"]]


@inline
def _walk(data: KernelData, search: Search, side: int, most: float) -> tuple[float, float, float]:
    """The edited queue's end, tardiness and reach. The end is inf once the tardiness passes `most`."""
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
        if tardiness > most:
            return inf, tardiness, reach
        if at < count:
            if note["is_moved"]:
                search.nodes[node]["start"] = end - search.nodes[node]["duration"]
        elif end == marks[slot + 1]["end"]:  # from here on nothing changes
            reach = max(reach, last["reach"]) if search.mode == INDEPENDENT else reach
            return last["end"], tardiness + last["tardiness"] - marks[slot + 1]["tardiness"], reach
    return end, tardiness, reach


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
    """What the edits add to the energy, or inf if that is clearly more than `allowed`."""
    progress, makespan = search.progress[0], max(search.scores[NOW]["makespan"], weights.enough_makespan)
    added, longest, was_critical = 0.0, 0.0, False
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
    hope = weights.makespan * steering.time * (search.mode != INDEPENDENT)
    for side in range(progress["edits"]):
        end, tardiness, reach = _walk(data, search, side, (allowed + hope - added) / weights.tardiness)
        if end > data.horizon or end == inf:
            return inf
        added += weights.tardiness * tardiness + _queue_energy(
            data, search, weights, search.edits[side]["machine"], end, reach, target
        )
        longest = max(longest, reach)
    if search.mode != INDEPENDENT:
        longer = working_time(data, max(longest, weights.enough_makespan)) - working_time(data, makespan)
        added += weights.makespan * max(longer, -steering.time * was_critical)
    return added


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
