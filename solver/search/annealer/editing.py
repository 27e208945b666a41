"""What moves are made of: picking nodes, editing queues, and giving nodes new places in the list."""

from math import ceil, inf

from solver.model.limits import SHORTEST_SEGMENT, no_later
from solver.search.annealer.state import COUPLED, NOW, Search, Steering
from solver.search.random_state import RandomState, below, chance, geometric
from solver.timing.compiling import inline
from solver.timing.kernel_data import KernelData
from solver.timing.placing import setup_time

# What a move has changed.
NOTHING, QUEUES, LIST = range(3)

LEAST_SHARE = 0.02  # of an operation, in a stay that a move makes
_CHEAP_PAIRS = 1.2, 12  # the mean rank of a chosen pair: the first, plus one for so many pairs
_BLOCK_GROWTH = 10  # a block's mean length grows by one for so many nodes in its queue
_NEAR_THE_END, _MEAN_DEPTH = 0.5, 6  # the share of critical nodes that are picked from a path's last few

Block = tuple[int, int]  # of slots: the first, and one past the last


@inline
def any_node(search: Search, steering: Steering, random: RandomState) -> int:
    """A random node of the list, often one that the objective waits for."""
    progress = search.progress[0]
    if chance(random, steering.near_critical):
        if search.mode == COUPLED and progress["critical"]:
            depth = (
                geometric(random, _MEAN_DEPTH)
                if chance(random, _NEAR_THE_END)
                else below(random, progress["critical"])
            )
            return int(search.critical[depth % progress["critical"]])
        length = search.machines[progress["latest_machine"]]["length"]
        if length:
            return int(search.queues[progress["latest_machine"], below(random, length)])
    return int(search.order[below(random, search.scores[NOW]["count"])])


@inline
def cheap_machine(data: KernelData, steering: Steering, operation: int, random: RandomState) -> int:
    """A random machine for the operation, mostly one of its cheapest."""
    own = data.operations[operation]
    count = own["stop_pair"] - own["first_pair"]
    rank = geometric(random, _CHEAP_PAIRS[0] + count / _CHEAP_PAIRS[1]) % count
    return int(data.pairs[steering.by_regret[own["first_pair"] + rank]]["machine"])


@inline
def block_at(search: Search, machine: int, slot: int, share: float, random: RandomState) -> Block:
    """One node or, in this share of the cases, several."""
    length = search.machines[machine]["length"]
    size = 2 + geometric(random, 1 + length / _BLOCK_GROWTH) if chance(random, share) else 1
    return slot, min(length, slot + size)


@inline
def slot_at(search: Search, machine: int, time: float) -> int:
    """The first in the queue whose node starts at `time` or later."""
    low, high = 0, search.machines[machine]["length"]
    while low < high:
        middle = (low + high) >> 1
        low, high = (
            (middle + 1, high)
            if search.known[search.queues[machine, middle]]["start"] < time
            else (low, middle)
        )
    return low


@inline
def operation_before(search: Search, machine: int, slot: int) -> int:
    if slot:
        return int(search.nodes[search.queues[machine, slot - 1]]["operation"])
    return int(search.machines[machine]["last"])


@inline
def link_time(data: KernelData, search: Search, machine: int, cut: int, other: int) -> float:
    """The set-up from the node before one cut of the queue to the node after another."""
    if other == search.machines[machine]["length"]:
        return 0.0
    after = search.nodes[search.queues[machine, other]]["operation"]
    return setup_time(data, machine, operation_before(search, machine, cut), after)


@inline
def touch(search: Search, node: int) -> None:
    """Notes the node, so that the move can be taken back. Call it before the node changes."""
    note, progress = search.notes[node], search.progress[0]
    if not note["is_moved"]:
        note["is_moved"], note["key"] = 1, note["place"]
        search.moved[progress["moved"]] = node
        progress["moved"] += 1


@inline
def regret_on(search: Search, steering: Steering, machine: int, block: Block, target: int) -> float:
    """What the block adds by going to `target`; inf if it cannot."""
    total = 0.0
    for slot in range(block[0], block[1]):
        node = search.nodes[search.queues[machine, slot]]
        pair = search.pair_at[node["row"], target]
        if pair < 0:
            return inf
        total += steering.regrets[pair] - steering.regrets[node["pair"]]
    return total


@inline
def make_up(data: KernelData, search: Search, node: int) -> bool:
    """Gives the node what its operation's other stays leave. False if that is no workable stay."""
    own = search.nodes[node]
    share, is_alone = own["share"], True
    for side in range(2 * own["may_split"]):
        other = own["next"] if side else own["previous"]
        while other >= 0 and search.nodes[other]["operation"] == own["operation"]:
            sibling = search.nodes[other]
            share, is_alone = share - sibling["duration"] / data.pairs[sibling["pair"]]["time"], False
            other = sibling["next"] if side else sibling["previous"]
    if is_alone:
        own["duration"] = data.pairs[own["pair"]]["whole"]
        return True
    rest = share * data.pairs[own["pair"]]["time"]
    own["duration"] = ceil((rest - SHORTEST_SEGMENT) / data.step) * data.step if data.step else rest
    return bool(share >= LEAST_SHARE and no_later(max(data.min_piece, 2 * SHORTEST_SEGMENT), own["duration"]))


@inline
def assign(data: KernelData, search: Search, node: int, machine: int) -> bool:
    """Returns whether the node can go there."""
    own = search.nodes[node]
    touch(search, node)
    if own["machine"] == machine:
        return True
    pair = search.pair_at[own["row"], machine]
    if pair < 0:
        return False
    own["pair"], own["machine"] = pair, machine
    return make_up(data, search, node)


@inline
def begin_edit(search: Search, machine: int, first: int, stop: int) -> None:
    """What is kept and moved from now on takes the place of these slots."""
    edit = search.edits[search.progress[0]["edits"]]
    edit["machine"], edit["first"], edit["stop"], edit["length"] = machine, first, stop, 0
    search.progress[0]["edits"] += 1


@inline
def keep(search: Search, first: int, stop: int) -> None:
    """Puts in these slots of the edited queue, whose nodes keep their places in the list."""
    side = search.progress[0]["edits"] - 1
    edit = search.edits[side]
    for slot in range(first, stop):
        search.middles[side, edit["length"]] = search.queues[edit["machine"], slot]
        edit["length"] += 1


@inline
def bring(data: KernelData, search: Search, source: int, block: Block) -> bool:
    """Puts in a block of any queue. Returns whether all of it can go there."""
    side = search.progress[0]["edits"] - 1
    edit, is_able = search.edits[side], True
    for slot in range(block[0], block[1]):
        search.middles[side, edit["length"]] = node = search.queues[source, slot]
        edit["length"] += 1
        is_able &= assign(data, search, node, edit["machine"])
    return is_able


@inline
def replace_block(
    data: KernelData, search: Search, machine: int, gone: Block, source: int, come: Block, at: int
) -> bool:
    """An edit that takes one block out of a queue, and puts one of any queue in before the slot `at`."""
    begin_edit(search, machine, min(at, gone[0]), max(at, gone[1]))
    keep(search, gone[1], at)
    is_able = bring(data, search, source, come)
    keep(search, at, gone[0])
    return is_able


@inline
def relocate(data: KernelData, search: Search, source: int, block: Block, target: int, at: int) -> int:
    """The block goes before the slot `at` of a queue."""
    is_able = source != target or not block[0] <= at <= block[1]
    for side in range(1 + (source != target) if is_able else 0):
        gone = block if side or source == target else (at, at)
        come, before = ((0, 0), block[0]) if side else (block, at)
        is_able &= replace_block(data, search, source if side else target, gone, source, come, before)
    return QUEUES if is_able else NOTHING


@inline
def swap(data: KernelData, search: Search, machine: int, early: Block, late: Block) -> int:
    """Two blocks of one queue change places. One may be empty."""
    is_same = early[1] == late[0] and (late[0] == late[1] or early[0] == early[1])
    if early[1] > late[0] or is_same:
        return NOTHING
    begin_edit(search, machine, early[0], late[1])
    bring(data, search, machine, late)
    keep(search, early[1], late[0])
    bring(data, search, machine, early)
    return QUEUES


@inline
def place_at(search: Search, time: float) -> float:
    """A key between the nodes that start before `time` and the others, as far as the list is sorted."""
    low, high = 0, search.scores[NOW]["count"]
    while low < high:
        middle = (low + high) >> 1
        low, high = (
            (middle + 1, high) if search.known[search.order[middle]]["start"] < time else (low, middle)
        )
    return low - 0.5


@inline
def put_at(search: Search, node: int, key: float, start: float) -> None:
    """Gives the node a new place in the list, where it is expected to begin at `start`."""
    touch(search, node)
    search.notes[node]["key"], search.nodes[node]["start"] = key, start
