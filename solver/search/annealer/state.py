"""What the annealer works on. A node is a stay in the window.

The plan is held in two ways at once: as a list of the nodes, and as a queue for each machine. A move edits
one or two queues, or gives nodes new places in the list. It is estimated on the queues, and only then timed.

In the job order only the first work centres are in the list. The other nodes are followers, which go in
order of arrival to the machine that ends them first.
"""

from typing import NamedTuple

from solver.model.numeric import Floats, Ints, Records, record_type

NODE = record_type(
    # `tail` follows it at least. `share` is what its operation's stays in the window do together.
    "duration release wait start end due weight tail urgency share",
    # `previous` and `next` are its job's stays around it, and the links lead to other jobs that it waits for.
    "operation pair machine previous first_link stop_link next row may_split old_machine old_rank "
    # In the plan in force: how many stays followed its first, and a bit for each of their machines.
    "old_later_stays old_later_machines",
)
NOTE = record_type(
    # The `soft_` fields say what its end means for its job and beyond, if all other queues stay as they are.
    "ready soft_due soft_weight soft_tail full_tail latest flow key",
    "slot place machine_previous is_moved",
)
# `free` and `last` are from before the window. It must be set up for `awaited`, if any, by `limit`.
MACHINE = record_type("price free limit", "last length is_stale counts first_rank awaited")
MACHINE_BITS = 63
# Of a queue up to a slot; `reach` is the greatest end + tail.
MARK = record_type("end tardiness reach late_weight idle", "")
# The slots from `first` to `stop` get `length` other nodes.
EDIT = record_type("", "machine first stop length")
# `delay` is that of the pinned nodes and of the machines past their limits. It ranks ahead of all else.
SCORE = record_type("energy delay makespan tardiness level ends setups charges", "count changes")
PROGRESS = record_type(
    "",
    # The list differs from `first` to `stop`, and has been timed up to `timed`.
    "edits moved first stop timed critical latest_machine is_begun",
)
TALLY = record_type("work gain", "proposed timed accepted")  # of one move

# How a change to the queues is evaluated.
INDEPENDENT = 0  # no queue waits for another, so the estimate is exact
FLOW_LINE = 1  # all jobs pass the same machines in the order of the one queue
COUPLED = 2  # what passes the estimate is timed as a list

NOW, TRIED, BEST = range(3)  # the rows of `scores`


class Weights(NamedTuple):
    """The true objective picks the best list. The search walks on a smoother energy, with these weights."""

    tardiness_first: bool = False
    move_cost: float = 0.0
    keeps_least_energy: bool = False  # in a part of a plan, the energy is the better judge
    tardiness: float = 0.0
    makespan: float = 0.0
    level: float = 0.0  # when the machines come free, at their prices: progress that the makespan hides
    ends: float = 0.0
    setups: float = 0.0
    change: float = 0.0
    stay: float = 0.0
    enough_tardiness: float = 0.0  # less earns nothing
    enough_makespan: float = 0.0
    least_makespan: float = 0.0  # shorter lists rank alike
    delay: float = 0.0  # without a weight, no move may add to it


class Steering(NamedTuple):
    """Where the moves look."""

    shares: Floats  # [move], added up
    regrets: Floats  # [pair], the time by which it is dearer than its operation's cheapest
    by_regret: Ints  # each operation's pairs, the cheapest first
    charges: Floats  # [kind], what its resources add to the level in a unit of time
    time: float  # of a typical operation
    weight: float  # of a typical job
    granularity: float  # stays are cut at multiples of it, or anywhere if it is 0
    waste: float  # the regret and set-up time that a move typically may add
    doubt: float  # the energy by which a move typically may look too dear before it is given up
    near_critical: float  # the share of the moves that start from a critical node
    far: float  # the share that may go anywhere in a queue
    blocks: float  # the share that take several nodes


class Line(NamedTuple):
    """A flow line by [job, level], where a job is its first node. Empty unless the mode is `FLOW_LINE`."""

    nodes: Ints
    operations: Ints
    times: Floats
    machines: Ints  # [level]
    heads: Floats  # [slot, level]: when the machine is done with the jobs before the slot
    tails: Floats  # [slot, level]: from the start of the slot's job there to the end of the plan
    scratch: Floats  # [slot, level]
    tardiness: Floats  # [slot]: of the jobs before it
    late_weight: Floats  # [slot]: of the late jobs from it on


class Search(NamedTuple):
    mode: int
    is_replan: bool
    nodes: Records  # as the move under way has them
    known: Records  # as last accepted
    notes: Records
    links: Ints  # [link]: the earlier node and the later one
    pinned: Ints  # the nodes that are to start at their operations' releases
    has_limits: bool  # on any machine
    pair_at: Ints  # [a node's row, machine]; -1 where it may not go
    order: Ints  # the list, then the spare nodes
    tried: Ints
    followers: Ints  # [NOW or TRIED], level by level in order of arrival
    arrivals: Floats  # likewise
    levels: Ints  # where each begins among the followers, and where the last stops
    machines: Records
    queues: Ints  # [machine, slot]
    marks: Records  # [machine, slot]
    edits: Records
    middles: Ints  # [edit], the nodes that it puts in
    moved: Ints  # the nodes whose records or keys the move has touched
    critical: Ints  # a critical path, from its end
    states: Floats  # [NOW or TRIED, checkpoint], before every `stride` places of the list
    forecasts: Floats  # [checkpoint]: its level or nan, and the energy of a delay from there on
    stride: int
    state: Floats
    chains: Ints  # room for counting changes
    line: Line
    scores: Records
    progress: Records  # one record
    best: Records  # entries
    tallies: Records  # [move]
    no_log: Records
