"""Reads off an accepted list what the moves and the estimates need: queues, slack and a critical path."""

from math import inf, nan

from solver.model.limits import no_later
from solver.search.annealer.retiming import ready_of
from solver.search.annealer.state import NOW, Search, Steering, Weights
from solver.search.random_state import RandomState, below
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import setup_time

_MOST_GAIN = 2.0  # typical operations: how much sooner a late job is expected to end, at best
_HOLDER_REACH = 60  # places of the list


@inline
def _node_at(search: Search, at: int) -> int:
    """In the list, and then among the followers."""
    count = search.scores[NOW]["count"]
    return int(search.order[at] if at < count else search.followers[NOW, at - count])


@inline
def _fill_queues(data: KernelData, search: Search) -> None:
    count = search.scores[NOW]["count"]
    for machine in search.machines:
        machine["length"], machine["is_stale"] = 0, 1
    for at in range(count + search.followers.shape[1]):
        node = _node_at(search, at)
        own, note = search.nodes[node], search.notes[node]
        machine = search.machines[own["machine"]]
        note["place"], note["slot"] = at if at < count else -1, machine["length"]
        note["machine_previous"] = search.queues[own["machine"], note["slot"] - 1] if note["slot"] else -1
        note["ready"], note["full_tail"], note["latest"], note["flow"] = (
            ready_of(search.nodes, search.links, own),
            0.0,
            inf,
            0.0,
        )
        note["soft_tail"], note["soft_due"], note["soft_weight"] = own["tail"], inf, 0.0
        if own["machine"] != data.nowhere:
            search.queues[own["machine"], note["slot"]] = node
            machine["length"] += 1


@inline
def _awaited(search: Search, node: int) -> int:
    """The node whose end made this one ready, or -1."""
    own, ready = search.nodes[node], search.notes[node]["ready"]
    awaited = own["previous"] if ready > own["release"] else -1
    for link in range(own["first_link"], own["stop_link"]):
        if search.nodes[search.links[link, 0]]["end"] == ready:
            awaited = search.links[link, 0]
    return int(awaited)


@inline
def _setup_before(data: KernelData, search: Search, node: int) -> float:
    own, before = search.nodes[node], search.nodes[search.notes[node]["machine_previous"]]
    return setup_time(data, own["machine"], before["operation"], own["operation"])


@inline
def _waits_for_machine(data: KernelData, search: Search, node: int) -> bool:
    before = search.notes[node]["machine_previous"]
    return bool(
        before >= 0
        and search.nodes[before]["end"] + _setup_before(data, search, node) > search.notes[node]["ready"]
    )


@inline
def _pass_back(data: KernelData, search: Search, steering: Steering, node: int, has_dues: bool) -> None:
    """Until its turn, a node's `soft_` fields collect what its job says, and the others its machine."""
    own, note = search.nodes[node], search.notes[node]
    full_tail = note["full_tail"] = max(note["full_tail"], note["soft_tail"])
    latest, flow = inf, 0.0
    if has_dues:
        is_late, gain = own["end"] > own["due"], _MOST_GAIN * steering.time
        latest = min(note["latest"], note["soft_due"], max(own["due"], own["end"])) - (
            own["end"] - own["start"]
        )
        note["soft_weight"] += own["weight"] * is_late
        flow = note["flow"] + note["soft_weight"]
        if note["soft_weight"]:
            note["soft_due"] = own["due"] if is_late else own["end"] - gain
        elif note["soft_due"] < own["due"]:
            note["soft_weight"] = steering.weight
        else:
            note["soft_due"], note["soft_weight"] = own["due"], own["weight"]
    for link in range(own["first_link"] - 1, own["stop_link"]):
        earlier = own["previous"] if link < own["first_link"] else search.links[link, 0]
        if earlier >= 0:
            other, wait = search.notes[earlier], search.nodes[earlier]["wait"]
            other["soft_tail"] = max(other["soft_tail"], wait + own["duration"] + full_tail)
            other["soft_due"] = min(other["soft_due"], latest - wait)
    before, awaited = note["machine_previous"], _awaited(search, node) if flow else -1
    if before >= 0:
        setup = _setup_before(data, search, node)
        search.notes[before]["full_tail"], search.notes[before]["latest"] = (
            setup + own["duration"] + full_tail,
            latest - setup,
        )
    if flow and _waits_for_machine(data, search, node):
        search.notes[before]["flow"] = flow
    elif awaited >= 0:
        search.notes[awaited]["soft_weight"] += flow


@inline
def _pass_back_along_job(search: Search, node: int) -> None:
    """Followers have no fixed turn, so a node is taken to keep its distance from its job's end."""
    own, note = search.nodes[node], search.notes[node]
    note["soft_due"], note["soft_weight"] = own["due"], own["weight"]
    if own["next"] >= 0:
        later, its = search.nodes[own["next"]], search.notes[own["next"]]
        note["soft_due"], note["soft_weight"] = (
            its["soft_due"] - (later["end"] - own["end"]),
            its["soft_weight"],
        )
    note["full_tail"] = note["soft_tail"]


@subroutine
def survey(data: KernelData, search: Search, steering: Steering, weights: Weights) -> None:
    count, price = search.scores[NOW]["count"], weights.level
    _fill_queues(data, search)
    for at in range(count + search.followers.shape[1] - 1, -1, -1):
        node = _node_at(search, at)
        if len(search.levels) > 1:
            _pass_back_along_job(search, node)
        else:
            _pass_back(data, search, steering, node, weights.tardiness > 0)
        if at < count:
            own, note = search.nodes[node], search.notes[node]
            due, weight = (
                (note["soft_due"], note["soft_weight"])
                if len(search.levels) > 1
                else (own["due"], own["weight"])
            )
            price += weights.ends * own["urgency"] + weights.tardiness * weight * (own["end"] > due)
            if at % search.stride == 0:
                search.forecasts[at // search.stride, 0], search.forecasts[at // search.stride, 1] = (
                    nan,
                    price,
                )
    search.progress[0]["critical"] = 0


@inline
def _shares_a_resource(data: KernelData, kind: int, other: int) -> bool:
    shared = 0
    for need in range(data.first_need[kind], data.first_need[kind + 1]):
        for its in range(data.first_need[other], data.first_need[other + 1]):
            shared += data.needs[need]["resource"] == data.needs[its]["resource"]
    return shared > 0


@inline
def holder_of(data: KernelData, search: Search, node: int) -> int:
    """The node that last gave back one of its resources, after its machine and job were ready; or -1."""
    own, note, holder = search.known[node], search.notes[node], -1
    kind, since = data.pairs[own["pair"]]["kind"], note["ready"]
    if note["machine_previous"] >= 0:
        since = max(since, search.known[note["machine_previous"]]["end"])
    for place in range(
        max(0, note["place"] - _HOLDER_REACH), note["place"] if kind and own["start"] > since else 0
    ):
        other = search.known[search.order[place]]
        if (
            since < other["end"]
            and no_later(other["end"], own["start"])
            and _shares_a_resource(data, kind, data.pairs[other["pair"]]["kind"])
        ):
            holder, since = search.order[place], other["end"]
    return int(holder)


@subroutine
def trace_critical_path(data: KernelData, search: Search, weights: Weights, random: RandomState) -> None:
    """Back from a late job while there is tardiness to be rid of, and else from the end of the plan."""
    now, node, ties, longest = search.scores[NOW], -1, 0, -inf
    seeks_late = weights.tardiness * (now["tardiness"] - weights.enough_tardiness) > 0 and (
        weights.tardiness_first or now["makespan"] <= weights.enough_makespan
    )
    for at in range(now["count"] + search.followers.shape[1]):
        own = search.nodes[_node_at(search, at)]
        value = (
            1.0 * (own["end"] > own["due"] and own["weight"] > 0)
            if seeks_late
            else own["end"] + own["tail"] * (own["next"] < 0)
        )
        if value >= longest:
            ties, longest = 1 + ties * (value == longest), value
            node = _node_at(search, at) if ties == 1 or below(random, ties) == 0 else node
    length = 0
    while node >= 0:
        if search.notes[node]["place"] >= 0 and search.nodes[node]["machine"] != data.nowhere:
            search.critical[length], length = node, length + 1
        holder = holder_of(data, search, node)
        if holder >= 0:
            node = holder
        else:
            node = (
                search.notes[node]["machine_previous"]
                if _waits_for_machine(data, search, node)
                else _awaited(search, node)
            )
    search.progress[0]["critical"] = length
