"""Sorts the list by start, so that neighbours in it are neighbours in time again."""

from solver.search.annealer.editing import LIST, NOTHING
from solver.search.annealer.state import NOW, Search, Steering
from solver.search.random_state import RandomState
from solver.timing.compiling import subroutine
from solver.timing.kernel_data import KernelData


@subroutine
def tidy(data: KernelData, search: Search, steering: Steering, random: RandomState, node: int) -> int:
    progress, tried, known = search.progress[0], search.tried, search.known
    progress["first"] = progress["stop"] = count = search.scores[NOW]["count"]
    for place in range(count):
        at, own = place, search.order[place]
        while at and known[tried[at - 1]]["start"] > known[own]["start"]:
            tried[at], at = tried[at - 1], at - 1
        tried[at] = own
        progress["first"] = min(progress["first"], at) if at < place else progress["first"]
    return LIST if progress["first"] < count else NOTHING
