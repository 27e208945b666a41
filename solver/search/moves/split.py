"""Splits a stay in two, shifts work between two stays of an operation, or joins them."""

from math import inf

from solver.model.limits import SHORTEST_SEGMENT, no_later
from solver.search.annealer.editing import LEAST_SHARE, LIST, NOTHING, cheap_machine, make_up, put_at, touch
from solver.search.annealer.state import NOW, TRIED, Search, Steering
from solver.search.random_state import RandomState, below, chance, geometric, uniform
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData

_JOINS, _RESIZES = 0.3, 0.55
_FINEST_CHANGE = 0.002  # of a stay, when it is resized
_FITTED = 0.6  # the share of splits that cut where another node starts or ends
_SAME_MACHINE = 0.3
_MEAN_DISTANCE = 2.0  # places, for each machine


@inline
def _join(data: KernelData, search: Search, early: int, late: int, keeps_early: bool) -> bool:
    """The later node stays, as it has the operation's due date and links, but may take the other's place."""
    gone, own = search.nodes[early], search.nodes[late]
    touch(search, late)
    own["previous"] = gone["previous"]
    if gone["previous"] >= 0:
        touch(search, gone["previous"])
        search.nodes[gone["previous"]]["next"] = late
    if keeps_early:
        own["pair"], own["machine"] = gone["pair"], gone["machine"]
        put_at(search, late, search.notes[early]["place"], gone["start"])
    put_at(search, early, 2.0 * len(search.order), 0.0)
    gone["previous"] = gone["next"] = -1
    search.scores[TRIED]["count"] -= 1
    return make_up(data, search, late)


@inline
def _add_before(search: Search, node: int) -> int:
    """A spare node becomes the stay before this one."""
    count = search.scores[NOW]["count"]
    spare, own = search.order[count], search.nodes[node]
    search.notes[spare]["place"] = count
    touch(search, spare)
    search.nodes[spare] = own
    new = search.nodes[spare]
    new["wait"], new["due"], new["weight"], new["urgency"], new["next"] = 0.0, inf, 0.0, 0.0, node
    if own["previous"] >= 0:
        touch(search, own["previous"])
        search.nodes[own["previous"]]["next"] = spare
    own["previous"] = spare
    search.scores[TRIED]["count"] += 1
    return int(spare)


@subroutine
def split(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    nodes, count, choice = search.nodes, search.scores[NOW]["count"], uniform(random)
    own = nodes[node]
    if not own["may_split"]:
        return NOTHING
    other = own["previous"] if chance(random, 0.5) else own["next"]
    has_sibling = other >= 0 and nodes[other]["operation"] == own["operation"]
    touch(search, node)
    if has_sibling and choice < _JOINS:
        early, late = (other, node) if other == own["previous"] else (node, other)
        return LIST if _join(data, search, early, late, chance(random, 0.5)) else NOTHING
    duration = own["duration"]
    if has_sibling and choice < _JOINS + _RESIZES:
        duration += (2 * below(random, 2) - 1) * max(
            steering.granularity, duration * _FINEST_CHANGE ** uniform(random)
        )
        touch(search, other)
    elif count < len(search.order):
        place = search.notes[node]["place"]
        there = place + (2 * below(random, 2) - 1) * geometric(random, _MEAN_DISTANCE * len(search.machines))
        there = there if 0 <= there < count and not chance(random, steering.far) else below(random, count)
        near = search.known[search.order[there]]
        gap = (near["start"] if chance(random, 0.5) else near["end"]) - own["start"]
        duration = gap if 0 < gap < duration and chance(random, _FITTED) else duration * uniform(random)
        other, key = _add_before(search, node), there + below(random, 2) - 0.5
        if key > place:  # the earlier stay remains where the whole was
            put_at(search, other, place, own["start"])
            node, other = other, node
        put_at(search, other, key, near["start"])
        if not chance(random, _SAME_MACHINE):
            machine = cheap_machine(data, steering, own["operation"], random)
            nodes[other]["pair"], nodes[other]["machine"] = search.pair_at[own["row"], machine], machine
    else:
        return NOTHING
    if steering.granularity:
        duration = int(duration / steering.granularity + 0.5) * steering.granularity
    nodes[node]["duration"] = duration
    least = max(data.min_piece, 2 * SHORTEST_SEGMENT, LEAST_SHARE * data.pairs[nodes[node]["pair"]]["time"])
    return LIST if no_later(least, duration) and make_up(data, search, other) else NOTHING
