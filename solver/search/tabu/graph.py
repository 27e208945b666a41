"""The queues as a graph with heads and tails, whose list stays in order when a node moves."""

from solver.search.annealer.state import BEST, NOW, Search
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import setup_time


@inline
def ready_of(search: Search, node: int) -> float:
    own = search.nodes[node]
    if own["previous"] < 0:
        return float(own["release"])
    return float(
        max(own["release"], search.nodes[own["previous"]]["end"] + search.nodes[own["previous"]]["wait"])
    )


@inline
def job_tail(search: Search, node: int) -> float:
    own = search.nodes[node]
    if own["next"] < 0:
        return float(own["tail"])
    return float(own["wait"] + search.nodes[own["next"]]["duration"] + search.notes[own["next"]]["full_tail"])


@inline
def _may_lead_to(search: Search, one: int, other: int) -> bool:
    """False where the heads or the tails rule out a path."""
    own = search.nodes[other]
    is_in_time = (
        search.nodes[one]["end"] <= own["start"] and search.notes[one]["place"] < search.notes[other]["place"]
    )
    return bool(
        one == other
        or (
            is_in_time
            and search.notes[one]["full_tail"] >= own["duration"] + search.notes[other]["full_tail"]
        )
    )


@inline
def is_after(search: Search, successor: int, node: int) -> bool:
    """Whether the node may have to wait for a job's successor, which may be -1."""
    return successor >= 0 and _may_lead_to(search, successor, node)


@inline
def is_before(search: Search, node: int, predecessor: int) -> bool:
    return predecessor >= 0 and _may_lead_to(search, node, predecessor)


@inline
def _neighbour(search: Search, node: int, direction: int) -> int:
    """In its queue, or -1."""
    machine, slot = search.nodes[node]["machine"], search.notes[node]["slot"] + direction
    return int(search.queues[machine, slot]) if 0 <= slot < search.machines[machine]["length"] else -1


@subroutine
def _time(data: KernelData, search: Search, first: int, last: int) -> None:
    """The heads from one place of the list on, and the tails up to another."""
    nodes, notes, has_setups = search.nodes, search.notes, len(data.setup_same) > 0
    for place in range(first, search.scores[NOW]["count"]):
        node = search.order[place]
        own, before = nodes[node], _neighbour(search, node, -1)
        free = nodes[before]["end"] if before >= 0 else search.machines[own["machine"]]["free"]
        if has_setups:
            operation = nodes[before]["operation"] if before >= 0 else search.machines[own["machine"]]["last"]
            free += setup_time(data, own["machine"], operation, own["operation"])
        own["start"] = max(free, ready_of(search, node))
        own["end"] = own["start"] + own["duration"]
    for place in range(last, -1, -1):
        node = search.order[place]
        tail, after = job_tail(search, node), _neighbour(search, node, 1)
        if after >= 0:
            setup = (
                setup_time(data, nodes[node]["machine"], nodes[node]["operation"], nodes[after]["operation"])
                if has_setups
                else 0.0
            )
            tail = max(tail, setup + nodes[after]["duration"] + notes[after]["full_tail"])
        notes[node]["full_tail"] = tail
    makespan = 0.0
    for node in search.critical[: search.progress[0]["critical"]]:
        makespan = max(makespan, nodes[node]["end"] + nodes[node]["tail"])
    search.scores[NOW]["makespan"] = makespan


@inline
def _drag(search: Search, node: int, past: int, direction: int) -> None:
    """In the list, the node goes past another, together with all between that is tied to it."""
    notes, count = search.notes, 0
    filled, goal = notes[node]["place"], notes[past]["place"]
    for place in range(filled, goal + direction, direction):
        other = search.order[place]
        by_job = search.nodes[other]["previous"] if direction > 0 else search.nodes[other]["next"]
        by_queue = _neighbour(search, other, -direction)
        if (
            other == node
            or (by_job >= 0 and notes[by_job]["is_moved"])
            or (by_queue >= 0 and notes[by_queue]["is_moved"])
        ):
            notes[other]["is_moved"], search.moved[count], count = 1, other, count + 1
        else:
            search.order[filled], notes[other]["place"], filled = other, filled, filled + direction
    for other in search.moved[:count]:
        search.order[filled], notes[other]["place"], notes[other]["is_moved"], filled = (
            other,
            filled,
            0,
            filled + direction,
        )


@subroutine
def relink(data: KernelData, search: Search, node: int, machine: int, slot: int) -> None:
    """Puts the node into that slot, which must close no circle, and times what may have changed."""
    own, notes = search.nodes[node], search.notes
    first = last = notes[node]["place"]
    old, queue = search.machines[own["machine"]], search.queues[own["machine"]]
    old["length"] -= 1
    for at in range(notes[node]["slot"], old["length"]):
        queue[at] = queue[at + 1]
        notes[queue[at]]["slot"] = at
    queue = search.queues[machine]
    for at in range(search.machines[machine]["length"], slot, -1):
        queue[at] = queue[at - 1]
        notes[queue[at]]["slot"] = at
    queue[slot], notes[node]["slot"] = node, slot
    search.machines[machine]["length"] += 1
    if machine != own["machine"]:
        own["pair"], own["machine"] = search.pair_at[own["row"], machine], machine
        own["duration"] = data.pairs[own["pair"]]["whole"]
    for direction in (1, -1):
        past = _neighbour(search, node, -direction)
        if past >= 0 and (notes[past]["place"] - notes[node]["place"]) * direction > 0:
            first, last = min(first, notes[past]["place"]), max(last, notes[past]["place"])
            _drag(search, node, past, direction)
    _time(data, search, first, last)


@subroutine
def save(search: Search) -> None:
    """Keeps the present queues as the best."""
    search.scores[BEST] = search.scores[NOW]
    for place in range(search.scores[NOW]["count"]):
        node = search.order[place]
        own, entry = search.nodes[node], search.best[place]
        entry["operation"], entry["pair"], entry["duration"], search.tried[place] = (
            own["operation"],
            own["pair"],
            own["duration"],
            node,
        )
        search.known[node]["pair"], search.known[node]["duration"] = own["pair"], own["duration"]


@subroutine
def load(data: KernelData, search: Search) -> None:
    """What was saved, or at first the window as it came. `critical` then holds the last node of each job."""
    count, progress = search.scores[NOW]["count"], search.progress[0]
    progress["critical"] = 0
    for machine in search.machines:
        machine["length"] = 0
    for place in range(count):
        node = search.tried[place]
        own, note = search.nodes[node], search.notes[node]
        own["pair"], own["duration"] = search.known[node]["pair"], search.known[node]["duration"]
        own["machine"], search.order[place] = data.pairs[own["pair"]]["machine"], node
        note["place"], note["slot"] = place, search.machines[own["machine"]]["length"]
        search.queues[own["machine"], note["slot"]] = node
        search.machines[own["machine"]]["length"] += 1
        if own["next"] < 0:
            search.critical[progress["critical"]] = node
            progress["critical"] += 1
    _time(data, search, 0, count - 1)
