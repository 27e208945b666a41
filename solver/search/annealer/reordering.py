"""Turns a move into a new list, in which every node still comes after those that it waits for."""

from math import ceil, floor

from solver.search.annealer.editing import place_at, put_at
from solver.search.annealer.state import NOW, TRIED, Search
from solver.timing.compiling import inline, subroutine

_NUDGE = 2.0**-14  # of a key: much less than the distance of two places


@inline
def _key(search: Search, node: int) -> float:
    note = search.notes[node]
    return float(note["key"] if note["is_moved"] else note["place"])


@inline
def _key_edit(search: Search, side: int) -> None:
    """A moved node goes between its new neighbours in the queue, and within that by its start."""
    edit, middle = search.edits[side], search.middles[side]
    queue, length = search.queues[edit["machine"]], search.machines[edit["machine"]]["length"]
    low = _key(search, queue[edit["first"] - 1]) if edit["first"] else -1.0
    beyond = (
        _key(search, queue[edit["stop"]]) if edit["stop"] < length else float(search.scores[NOW]["count"])
    )
    kept = 0  # the next node of the middle that keeps its place
    for at in range(edit["length"]):
        node, note = search.nodes[middle[at]], search.notes[middle[at]]
        if note["is_moved"]:
            while kept < edit["length"] and (kept <= at or search.notes[middle[kept]]["is_moved"]):
                kept += 1
            high = _key(search, middle[kept]) if kept < edit["length"] else beyond
            key = place_at(search, node["start"])
            if node["next"] >= 0 and search.notes[node["next"]]["place"] >= 0:
                key = min(key, search.notes[node["next"]]["place"] - 0.5)
            if node["previous"] >= 0:
                key = max(key, search.notes[node["previous"]]["place"] + 0.5)
            note["key"] = max(min(key, high - 0.5), low + _NUDGE)
        low = _key(search, middle[at])


@inline
def _pull_earlier(search: Search, node: int) -> None:
    earlier = search.nodes[node]["previous"]
    while earlier >= 0 and _key(search, earlier) >= _key(search, node):
        own = search.nodes[earlier]
        start = search.nodes[node]["start"] - own["wait"] - own["duration"]
        put_at(search, earlier, min(place_at(search, start), _key(search, node) - _NUDGE / 2), start)
        node, earlier = earlier, own["previous"]


@inline
def _push_later(search: Search, node: int, later: int) -> None:
    while later >= 0 and search.notes[later]["place"] >= 0 and _key(search, later) <= _key(search, node):
        own = search.nodes[node]
        start = own["start"] + own["duration"] + own["wait"]
        put_at(search, later, max(place_at(search, start), _key(search, node) + _NUDGE / 2), start)
        node, later = later, search.nodes[later]["next"]


@subroutine
def reorder(search: Search) -> None:
    """Writes `tried`, and notes the places at which it differs. A key past the end takes a node out."""
    progress, moved, notes = search.progress[0], search.moved, search.notes
    for side in range(progress["edits"]):
        _key_edit(search, side)
    count = max(search.scores[NOW]["count"], search.scores[TRIED]["count"])
    for at in range(progress["moved"]):
        _pull_earlier(search, moved[at])
    for at in range(progress["moved"]):
        _push_later(search, moved[at], search.nodes[moved[at]]["next"])
    for link in range(len(search.links)):
        _push_later(search, search.links[link, 0], search.links[link, 1])

    first, stop = count, 0
    for at in range(progress["moved"]):
        node, to = moved[at], at
        place, key = notes[node]["place"], notes[node]["key"]
        first, stop = min(first, place, max(0, ceil(key))), max(stop, place + 1, min(count, floor(key) + 1))
        while to and notes[moved[to - 1]]["key"] > key:
            moved[to], to = moved[to - 1], to - 1
        moved[to] = node
    filled, taken = first, 0
    for place in range(first, stop + 1):
        while taken < progress["moved"] and (place == stop or notes[moved[taken]]["key"] < place):
            search.tried[filled], filled, taken = moved[taken], filled + 1, taken + 1
        if place < stop and not notes[search.order[place]]["is_moved"]:
            search.tried[filled], filled = search.order[place], filled + 1
    progress["first"], progress["stop"] = first, stop
