"""What the annealer minimises, and which list it keeps as the best."""

from math import inf

from solver.model.limits import no_later
from solver.model.numeric import Floats, Record
from solver.search.annealer.state import BEST, INDEPENDENT, NOW, Search, Weights
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import working_time


@inline
def level_of(data: KernelData, search: Search, state: Floats) -> float:
    level = 0.0
    for machine in range(len(search.machines)):
        level += search.machines[machine]["price"] * working_time(data, state[machine])
    return level


@inline
def energy_of(data: KernelData, weights: Weights, score: Record) -> float:
    if score["makespan"] == inf:
        return inf
    return float(
        weights.tardiness * max(score["tardiness"], weights.enough_tardiness)
        + weights.makespan * working_time(data, max(score["makespan"], weights.enough_makespan))
        + weights.level * (score["level"] + score["charges"])
        + weights.ends * score["ends"]
        + weights.setups * score["setups"]
        + weights.change * score["changes"]
        + weights.delay * score["delay"]
        + weights.stay * score["count"]
    )


@inline
def ranking(weights: Weights, score: Record) -> tuple[float, float]:
    if weights.keeps_least_energy:
        return score["energy"], 0.0
    first, second = max(score["makespan"], weights.least_makespan), score["tardiness"]
    if weights.tardiness_first:
        first, second = second, first
    return first + weights.move_cost * score["changes"], second


@inline
def compare(one: float, other: float) -> int:
    """-1, 0 or 1 for less, the same but for rounding, or more."""
    return int(no_later(other, one)) - int(no_later(one, other))


@inline
def is_best(weights: Weights, score: Record, best: Record) -> bool:
    if score["makespan"] == inf or best["makespan"] == inf:
        return bool(score["makespan"] < inf)
    if score["delay"] != best["delay"] and compare(score["delay"], best["delay"]):
        return bool(score["delay"] < best["delay"])
    (first, second), (best_first, best_second) = ranking(weights, score), ranking(weights, best)
    order = compare(first, best_first) or compare(second, best_second)
    order = order or score["changes"] - best["changes"] or compare(score["setups"], best["setups"])
    if order:
        return bool(order < 0)
    return (score["count"], score["ends"]) < (best["count"], best["ends"])


@inline
def _write(search: Search, at: int, node: int) -> int:
    entry, own = search.best[at], search.nodes[node]
    entry["operation"], entry["pair"], entry["duration"] = own["operation"], own["pair"], own["duration"]
    return at + 1


@subroutine
def keep_as_best(search: Search, which: int) -> None:
    """Writes the nodes as entries, in an order in which they can be timed."""
    search.scores[BEST], line, at = search.scores[which], search.line, 0
    if search.mode == INDEPENDENT:
        for machine in range(len(search.machines)):
            for slot in range(search.machines[machine]["length"]):
                at = _write(search, at, search.queues[machine, slot])
    elif len(line.machines):
        for slot in range(len(line.nodes)):
            for level in range(len(line.machines)):
                at = _write(search, at, line.nodes[search.queues[line.machines[0], slot], level])
    else:
        for place in range(search.scores[which]["count"]):
            at = _write(search, at, search.order[place] if which == NOW else search.tried[place])
        for place in range(search.followers.shape[1]):
            at = _write(search, at, search.followers[which, place])
