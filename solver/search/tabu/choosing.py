"""Tabu search for the makespan: of all moves of a critical node, the best that undoes no recent one is made.

Where most moves are bad, as in a job shop, annealing spends its time turning them down. This takes the moves
`critical_block` and `transfer` from heads and tails alone, as Balas and Vazacopoulos, and Mastrolilli and
Gambardella, do. So it needs a line on which nothing is ever away or short.
"""

from math import inf
from typing import NamedTuple

from solver.model.numeric import Ints, Records, record_type
from solver.search.annealer.editing import operation_before
from solver.search.annealer.state import BEST, NOW, Search, Steering
from solver.search.random_state import RandomState, below
from solver.search.tabu.graph import is_after, is_before, job_tail, load, ready_of, relink, save
from solver.timing.compiling import inline, kernel, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import setup_time
from solver.timing.references import by_reference

CHOICE = record_type("estimate", "node machine slot ties")
CLOCK = record_type("", "step last_gain")
BANS_PER_NODE = 128  # nodes that share a column of the table only ban a little more

_FURTHEST = 25  # slots that a node may move within its block
_PER_NODE, _PER_MOVE = 0.016, 0.04  # of work


class Memory(NamedTuple):
    ahead_of: Ints  # [node, other]: the step until which it may not pass the other again
    on_machine: Ints  # [node, machine]: likewise, go back there
    choices: Records  # the best allowed move, and one of the others
    clock: Records
    tenure: int  # the least number of steps for which a ban holds
    patience: int  # steps without a gain, after which it goes back to the best plan
    regret: float  # how much a dearer machine counts in an estimate


@inline
def _consider(
    memory: Memory, node: int, machine: int, slot: int, estimate: float, is_banned: bool, random: RandomState
) -> None:
    choice = memory.choices[int(is_banned)]
    estimate = 0.0 if is_banned else estimate
    if estimate <= choice["estimate"]:
        choice["ties"], choice["estimate"] = 1 + choice["ties"] * (estimate == choice["estimate"]), estimate
        if choice["ties"] == 1 or below(random, choice["ties"]) == 0:
            choice["node"], choice["machine"], choice["slot"] = node, machine, slot


@inline
def _tail_from(data: KernelData, search: Search, machine: int, operation: int, slot: int) -> float:
    """From the end of an operation, by way of the node in that slot."""
    if slot == search.machines[machine]["length"]:
        return 0.0
    node = search.queues[machine, slot]
    own = search.nodes[node]
    return float(
        setup_time(data, machine, operation, own["operation"])
        + own["duration"]
        + search.notes[node]["full_tail"]
    )


@inline
def _end_before(search: Search, machine: int, slot: int) -> float:
    return float(
        search.nodes[search.queues[machine, slot - 1]]["end"] if slot else search.machines[machine]["free"]
    )


@subroutine
def _try_in_queue(
    data: KernelData, search: Search, memory: Memory, machine: int, slot: int, to: int, random: RandomState
) -> None:
    queue, step = search.queues[machine], memory.clock[0]["step"]
    node, first, last = queue[slot], min(slot, to), max(slot, to)
    if (
        is_after(search, search.nodes[node]["next"], queue[to])
        if to > slot
        else is_before(search, queue[to], search.nodes[node]["previous"])
    ):
        return
    end, before, longest, is_banned = (
        _end_before(search, machine, first),
        operation_before(search, machine, first),
        0.0,
        False,
    )
    for at in range(first, last + 1):
        other = node if at == to else queue[at + 1 if to > slot else at - 1]
        own = search.nodes[other]
        end = (
            max(end + setup_time(data, machine, before, own["operation"]), ready_of(search, other))
            + own["duration"]
        )
        longest, before = max(longest, end + job_tail(search, other)), own["operation"]
        if other != node:
            passing, passed = (other, node) if to > slot else (node, other)
            is_banned |= memory.ahead_of[passing, passed % BANS_PER_NODE] > step
    longest = max(longest, end + _tail_from(data, search, machine, before, last + 1))
    _consider(
        memory, node, machine, to, longest, is_banned and longest >= search.scores[BEST]["makespan"], random
    )


@subroutine
def _try_elsewhere(
    data: KernelData, search: Search, steering: Steering, memory: Memory, node: int, random: RandomState
) -> int:
    """Returns how many places it has looked at."""
    own, ready, tail, looks = search.nodes[node], ready_of(search, node), job_tail(search, node), 0
    operation = data.operations[own["operation"]]
    for pair in range(operation["first_pair"], operation["stop_pair"]):
        machine, duration = data.pairs[pair]["machine"], data.pairs[pair]["whole"]
        regret = memory.regret * (steering.regrets[pair] - steering.regrets[own["pair"]])
        if (
            machine == own["machine"]
            or search.pair_at[own["row"], machine] < 0
            or ready + duration + tail + regret > memory.choices[0]["estimate"]
        ):
            continue
        length, least, chosen = search.machines[machine]["length"], inf, -1
        slot, high = 0, length
        while slot < high:  # whatever ends before the node is ready had better stay ahead of it
            middle = (slot + high) >> 1
            slot, high = (
                (middle + 1, high)
                if search.nodes[search.queues[machine, middle]]["end"] <= ready
                else (slot, middle)
            )
        while slot <= length and not (
            slot and is_after(search, own["next"], search.queues[machine, slot - 1])
        ):
            setup = setup_time(data, machine, operation_before(search, machine, slot), own["operation"])
            end, rest = (
                max(ready, _end_before(search, machine, slot) + setup) + duration,
                _tail_from(data, search, machine, own["operation"], slot),
            )
            if end + max(tail, rest) < least:
                least, chosen = end + max(tail, rest), slot
            slot, looks = slot + 1, looks + 1
            if rest <= tail:
                break
        if chosen >= 0:
            is_banned = (
                memory.on_machine[node, machine] > memory.clock[0]["step"]
                and least >= search.scores[BEST]["makespan"]
            )
            _consider(memory, node, machine, chosen, least + regret, is_banned, random)
    return looks


@inline
def _cause_of(data: KernelData, search: Search, node: int, random: RandomState) -> int:
    """The node before this one on a critical path, or -1."""
    own, slot = search.nodes[node], search.notes[node]["slot"]
    by_job = own["previous"] >= 0 and own["start"] == ready_of(search, node) > own["release"]
    by_machine = slot > 0 and own["start"] == _end_before(search, own["machine"], slot) + setup_time(
        data, own["machine"], operation_before(search, own["machine"], slot), own["operation"]
    )
    if by_machine and (not by_job or below(random, 2)):
        return int(search.queues[own["machine"], slot - 1])
    return int(own["previous"] if by_job else -1)


@inline
def _choose(data: KernelData, search: Search, steering: Steering, memory: Memory, random: RandomState) -> int:
    """Goes back along a critical path, block by block. Returns how many moves it has looked at."""
    for choice in memory.choices:
        choice["estimate"], choice["node"] = inf, -1
    node, looks, ties = -1, 0, 0
    for other in search.critical[: search.progress[0]["critical"]]:
        if search.nodes[other]["end"] + search.nodes[other]["tail"] == search.scores[NOW]["makespan"]:
            ties += 1
            node = other if below(random, ties) == 0 else node
    while node >= 0:
        machine, last = search.nodes[node]["machine"], search.notes[node]["slot"]
        first, node = last, _cause_of(data, search, node, random)
        while first and node == search.queues[machine, first - 1]:
            first, node = first - 1, _cause_of(data, search, node, random)
        for slot in range(first, last + 1):
            looks += _try_elsewhere(data, search, steering, memory, search.queues[machine, slot], random)
            for kind in range(4):
                edge = last if kind % 2 else first
                is_new = slot != edge if kind < 2 else abs(slot - edge) > 1 and first < slot < last
                if is_new and abs(slot - edge) <= _FURTHEST and not (kind == 1 and last == first + 1):
                    _try_in_queue(
                        data,
                        search,
                        memory,
                        machine,
                        slot if kind < 2 else edge,
                        edge if kind < 2 else slot,
                        random,
                    )
                    looks += 1 + abs(slot - edge) // 3
    return looks


@inline
def _ban_the_way_back(
    search: Search, memory: Memory, node: int, machine: int, to: int, random: RandomState
) -> None:
    until, slot = (
        memory.clock[0]["step"] + memory.tenure + below(random, memory.tenure + 1),
        search.notes[node]["slot"],
    )
    if machine != search.nodes[node]["machine"]:
        memory.on_machine[node, search.nodes[node]["machine"]] = until
        return
    for at in range(min(slot, to), max(slot, to) + 1):
        other = search.queues[machine, at]
        passing, passed = (node, other) if to > slot else (other, node)
        memory.ahead_of[passing, passed % BANS_PER_NODE] = until * (other != node)


@kernel
def search_with_tabu(
    data: KernelData, search: Search, steering: Steering, memory: Memory, random: RandomState, work: float
) -> None:
    """For about `work` microseconds."""
    data, search, steering, memory = (
        by_reference(data),
        by_reference(search),
        by_reference(steering),
        by_reference(memory),
    )
    clock, count = memory.clock[0], search.scores[NOW]["count"]
    if not clock["step"]:
        load(data, search)
        save(search)
    while work > 0:
        clock["step"] += 1
        work -= _PER_NODE * count + _PER_MOVE * _choose(data, search, steering, memory, random)
        choice = memory.choices[int(memory.choices[0]["node"] < 0)]
        if choice["node"] >= 0:
            _ban_the_way_back(search, memory, choice["node"], choice["machine"], choice["slot"], random)
            relink(data, search, choice["node"], choice["machine"], choice["slot"])
        if search.scores[NOW]["makespan"] <= search.scores[BEST]["makespan"]:
            if search.scores[NOW]["makespan"] < search.scores[BEST]["makespan"]:
                clock["last_gain"] = clock["step"]
            save(search)
        if clock["step"] - clock["last_gain"] > memory.patience:
            clock["last_gain"] = clock["step"]
            load(data, search)
