"""The annealer's loop: propose a move, estimate it, time it, and keep it or take it back."""

from math import inf

from solver.search.annealer.editing import LIST, NOTHING, QUEUES
from solver.search.annealer.energy import compare, energy_of, is_best, keep_as_best
from solver.search.annealer.estimating import apply_edit, estimate, last_mark, mark_queue, mark_queue_apart
from solver.search.annealer.flow_line import estimate_line, time_line
from solver.search.annealer.reordering import reorder
from solver.search.annealer.retiming import copy_row, retime
from solver.search.annealer.state import (
    BEST,
    COUPLED,
    FLOW_LINE,
    INDEPENDENT,
    NOW,
    TRIED,
    Search,
    Steering,
    Weights,
)
from solver.search.annealer.surveying import survey, trace_critical_path
from solver.search.moves.proposing import BEST_INSERTION, propose
from solver.search.random_state import RandomState, exponential, uniform
from solver.timing.compiling import inline, kernel, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.references import by_reference

# Work, in about microseconds.
_PROPOSAL, _ESTIMATE, _LISTING = 0.12, 0.08, 0.6
_PER_SLOT, _PER_CELL = 0.005, 0.0014
_PER_SIMPLE_NODE, _PER_FULL_NODE, _PER_FOLLOWER, _PER_SURVEYED = 0.01, 0.05, 0.035, 0.03
_WITH_DOWNTIME, _WITH_SETUPS = 2.0, 1.5  # factors

_MOVES_PER_PATH = 24  # after which another late job gets its turn
_LEAST_GAIN = 1e-3  # of the waste, by which an independent queue should beat the best makespan


@inline
def _forget_move(search: Search, is_kept: bool) -> None:
    progress = search.progress[0]
    for at in range(progress["moved"]):
        node = search.moved[at]
        search.notes[node]["is_moved"] = 0
        if is_kept:
            search.known[node] = search.nodes[node]
        else:
            search.nodes[node] = search.known[node]
    progress["edits"] = progress["moved"] = 0


@subroutine
def _settle_list(data: KernelData, search: Search, is_kept: bool, is_timed: bool) -> None:
    """Makes the tried list and the known one the same again."""
    progress, stride = search.progress[0], search.stride
    source, target = (search.nodes, search.known) if is_kept else (search.known, search.nodes)
    for at in range(min(progress["first"], progress["timed"]) // stride * stride, progress["timed"]):
        node = search.tried[at]
        target[node]["start"], target[node]["end"] = source[node]["start"], source[node]["end"]
    for at in range(search.followers.shape[1] * is_timed):
        node = search.followers[TRIED, at]
        new, old = source[node], target[node]
        old["start"], old["end"], old["duration"] = new["start"], new["end"], new["duration"]
        old["pair"], old["machine"] = new["pair"], new["machine"]
        if is_kept:
            search.followers[NOW, at], search.arrivals[NOW, at] = node, search.arrivals[TRIED, at]
    for at in range(progress["first"], progress["stop"]):
        if is_kept:
            search.order[at] = search.tried[at]
        else:
            search.tried[at] = search.order[at]
    if is_kept:
        for mark in range(progress["first"] // stride, (progress["timed"] - 1) // stride + 1):
            copy_row(search.states[TRIED, mark], search.states[NOW, mark], data.state_size)
        search.scores[NOW] = search.scores[TRIED]
    _forget_move(search, is_kept)


@inline
def _score_queues(search: Search) -> None:
    score = search.scores[NOW]
    score["makespan"] = score["tardiness"] = score["level"] = 0.0
    for machine in range(len(search.machines)):
        last = last_mark(search, machine)
        score["tardiness"] += last["tardiness"]
        score["level"] += search.machines[machine]["price"] * last["end"]
        if last["reach"] > score["makespan"]:
            score["makespan"], search.progress[0]["latest_machine"] = last["reach"], machine


@subroutine
def _try_list(
    data: KernelData, search: Search, steering: Steering, weights: Weights, allowed: float, doubt: float
) -> tuple[bool, float]:
    """Returns whether the tried list is accepted, and the work."""
    progress, tried, count = search.progress[0], search.scores[TRIED], search.scores[NOW]["count"]
    if progress["moved"]:
        reorder(search)
    progress["timed"] = 0
    is_timed = retime(data, search, steering, weights, allowed + doubt)
    each = _PER_FULL_NODE if data.has_downtime or len(data.resources) else _PER_SIMPLE_NODE
    each *= (_WITH_DOWNTIME if data.has_downtime else 1.0) * (_WITH_SETUPS if len(data.setup_same) else 1.0)
    work = _LISTING + each * (progress["timed"] - progress["first"] + search.stride / 2)
    if is_timed:
        work += _PER_SLOT * count * (1 + 2 * (weights.change + weights.setups > 0))
        work += _PER_FOLLOWER * search.followers.shape[1] * (_WITH_DOWNTIME if data.has_downtime else 1.0)
        if search.mode == COUPLED and is_best(weights, tried, search.scores[BEST]):
            keep_as_best(search, TRIED)
    is_kept = is_timed and (allowed == inf or tried["energy"] <= search.scores[NOW]["energy"] + allowed)
    if is_timed and tried["delay"] != search.scores[NOW]["delay"] and allowed < inf and not weights.delay:
        order = compare(tried["delay"], search.scores[NOW]["delay"])
        is_kept = (order < 0 and tried["energy"] < inf) or (order == 0 and is_kept)
    _settle_list(data, search, is_kept, is_timed)
    if is_kept:
        survey(data, search, steering, weights)
        work += _PER_SURVEYED * (count + search.followers.shape[1])
    return is_kept, work


@inline
def _refresh(data: KernelData, search: Search, steering: Steering, weights: Weights) -> None:
    """The weights may have changed, or nothing has been timed yet."""
    progress, now = search.progress[0], search.scores[NOW]
    if search.mode == COUPLED or not progress["is_begun"]:
        search.scores[TRIED], progress["first"], progress["stop"] = now, 0, now["count"]
        _try_list(data, search, steering, weights, inf, 0.0)
    if search.mode == INDEPENDENT:
        for node in range(now["count"] * (not progress["is_begun"])):
            search.notes[node]["soft_due"], search.notes[node]["soft_weight"] = (
                search.nodes[node]["due"],
                search.nodes[node]["weight"],
            )
        for machine in range(len(search.machines) * (not progress["is_begun"])):
            mark_queue_apart(data, search, machine)
        _score_queues(search)
        now["energy"] = energy_of(data, weights, now)
    elif search.mode == FLOW_LINE:
        now["level"] = 0.0
        time_line(data, search, weights, 0, now["count"])
    if search.mode != COUPLED and not progress["is_begun"]:
        keep_as_best(search, NOW)
    progress["is_begun"] = 1


@kernel
def anneal(
    data: KernelData,
    search: Search,
    steering: Steering,
    weights: Weights,
    random: RandomState,
    work: float,
    temperature: float,
) -> None:
    """For about `work` microseconds."""
    data, search = by_reference(data), by_reference(search)
    steering, weights = by_reference(steering), by_reference(weights)
    _refresh(data, search, steering, weights)
    progress, now, best, age = search.progress[0], search.scores[NOW], search.scores[BEST], 0
    slot_work = (
        _PER_SLOT
        * (2 * _WITH_DOWNTIME if data.has_downtime else 1.0)
        * (_WITH_SETUPS if len(data.setup_same) else 1.0)
    )
    cell_work = _PER_CELL * len(search.line.machines) * (2 * _WITH_SETUPS if len(data.setup_same) else 1.0)
    while work > 0:
        move, lot, spent = 0, uniform(random), _PROPOSAL
        while steering.shares[move] <= lot:
            move += 1
        if search.mode == COUPLED:
            search.scores[TRIED]["count"], age = now["count"], age + 1
            if not progress["critical"] or age > _MOVES_PER_PATH:
                trace_critical_path(data, search, weights, random)
                age, spent = 0, spent + _PER_SLOT * len(search.nodes)
        changed, tally = propose(data, search, steering, random, move), search.tallies[move]
        energy, is_kept = now["energy"], False
        if changed != NOTHING:
            tally["proposed"] += 1
            allowed = temperature * exponential(random)
            doubt = steering.doubt * exponential(random) if steering.doubt else 0.0
            if search.mode == FLOW_LINE:
                search.scores[TRIED] = now
                is_kept = estimate_line(data, search, weights, allowed + doubt) <= allowed
                edit = search.edits[0]
                spent += cell_work * (
                    progress["timed"]
                    - edit["first"]
                    + now["count"] * (3 * (move == BEST_INSERTION) + is_kept)
                )
                if is_kept:
                    apply_edit(search, 0)
                    time_line(data, search, weights, edit["first"], edit["stop"])
            elif changed == QUEUES:
                target = max(
                    weights.enough_makespan,
                    best["makespan"] - max(steering.granularity, _LEAST_GAIN * steering.waste),
                )
                is_kept = (
                    estimate(data, search, steering, weights, target, allowed + doubt) <= allowed + doubt
                )
                for side in range(progress["edits"]):
                    edit = search.edits[side]
                    spent += _ESTIMATE + slot_work * (
                        edit["length"] + (search.machines[edit["machine"]]["length"] - edit["stop"]) / 4
                    )
            if search.mode == COUPLED and (is_kept or changed == LIST):
                tally["timed"] += 1
                is_kept, timing_work = _try_list(data, search, steering, weights, allowed, doubt)
                spent += timing_work
        if is_kept and search.mode == INDEPENDENT:
            edits = progress["edits"]
            _forget_move(search, True)
            for side in range(edits):
                apply_edit(search, side)
                mark_queue(data, search, search.edits[side]["machine"], search.edits[side]["first"])
            _score_queues(search)
            now["energy"], spent = energy_of(data, weights, now), 2 * spent + _PER_SLOT * len(search.machines)
        _forget_move(search, False)
        if is_kept:
            tally["accepted"] += 1
            tally["gain"] += max(0.0, energy - now["energy"])
            if search.mode != COUPLED and is_best(weights, now, best):
                keep_as_best(search, NOW)
        tally["work"] += spent
        work -= spent
