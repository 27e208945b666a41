"""Puts a run of an operation list into the arrays that the annealer works on."""

from typing import NamedTuple

import numpy as np

from solver.model.numeric import Bools, Floats, Ints, Records, offsets, ranges
from solver.problem.arrays import ENTRY, Problem
from solver.search.annealer import state as layout
from solver.search.annealer.state import BEST, COUPLED, FLOW_LINE, INDEPENDENT, NOW, Line, Search
from solver.search.moves.proposing import Moves
from solver.timing.kernel_data import kernel_data_of, records_of
from solver.timing.placing import LOGGED

_LEAST_STRIDE, _STATE_PER_NODE = 12, 6  # a checkpoint costs about so many numbers for each node


class Surroundings(NamedTuple):
    """All that a window needs to know of the rest of the list."""

    state: Floats  # after the entries before it
    ends: Floats  # [operation] of those entries, or -inf
    stays: Ints  # [operation] in the whole list
    deadlines: Floats  # [operation], for where its job goes on after the window
    weights: Floats
    prices: Floats  # [machine]
    levels: Ints | None  # see `levels_of`; None for the operation list
    splits: bool  # whether preemptive operations are split
    breaks_ties: bool  # whether more counts than the two aims
    limits: tuple[Ints, Floats] | None = None  # each machine's `awaited` and `limit`


def search_of(problem: Problem, entries: Records, around: Surroundings) -> Search:
    """The entries are in an order in which they can be timed."""
    levels = np.zeros(len(entries), np.intp) if around.levels is None else around.levels[entries["operation"]]
    order = levels.argsort(kind="stable")
    entries, levels, count = entries[order], levels[order], int(np.count_nonzero(levels == 0))
    own, links, pair_at = _nodes(problem, entries, levels == 0, around)
    spare = 4 + count // 2 if own["may_split"].any() else 0
    nodes = np.concatenate([own, np.zeros(spare, layout.NODE)])
    data, machine_count, room = kernel_data_of(problem), len(problem.machines), count + spare
    mode, line = _mode(problem, own, links, levels, around)
    stride = max(_LEAST_STRIDE, data.state_size // _STATE_PER_NODE)
    states = np.zeros((2, room // stride + 1, data.state_size))
    states[NOW, 0] = around.state[: data.state_size]
    listed = np.append(np.arange(count), np.arange(len(own), len(nodes)))
    scores = records_of(layout.SCORE, 3, count=count)
    scores["makespan"][BEST] = np.inf
    longest = int(np.count_nonzero(pair_at >= 0, axis=0).max()) + spare
    return Search(
        mode=mode,
        is_replan=problem.replan is not None,
        nodes=nodes,
        known=nodes.copy(),
        notes=np.zeros(len(nodes), layout.NOTE),
        links=links,
        pinned=_pinned_nodes(problem, own, around),
        has_limits=around.limits is not None,
        pair_at=pair_at,
        order=listed,
        tried=listed.copy(),
        followers=np.tile(np.arange(count, len(own)), (2, 1)),
        arrivals=np.zeros((2, len(own) - count)),
        levels=offsets(np.unique(levels[count:], return_counts=True)[1]),
        machines=_machines(problem, around, mode),
        queues=np.zeros((machine_count, longest + 1), np.intp),
        marks=np.zeros((machine_count, longest + 1), layout.MARK),
        edits=np.zeros(2, layout.EDIT),
        middles=np.zeros((2, longest + 1), np.intp),
        moved=np.zeros(len(nodes), np.intp),
        critical=np.zeros(len(nodes), np.intp),
        states=states,
        forecasts=np.zeros((states.shape[1], 2)),
        stride=stride,
        state=around.state.copy(),
        chains=np.zeros((machine_count, longest + 3 if problem.replan else 2), np.intp),
        line=line,
        scores=scores,
        progress=np.zeros(1, layout.PROGRESS),
        best=np.zeros(len(nodes), ENTRY),
        tallies=np.zeros(len(Moves._fields), layout.TALLY),
        no_log=np.zeros(0, LOGGED),
    )


def copy_of(search: Search) -> Search:
    arrays = {name: own.copy() for name, own in search._asdict().items() if isinstance(own, np.ndarray)}
    return search._replace(**arrays, line=Line(*map(np.copy, search.line)))  # type: ignore[arg-type]


def best_entries(search: Search) -> Records:
    return search.best[: search.scores["count"][BEST] + search.followers.shape[1]].copy()


def _nodes(
    problem: Problem, entries: Records, is_listed: Bools, around: Surroundings
) -> tuple[Records, Ints, Ints]:
    operations, size = entries["operation"], len(entries)
    by_job = operations.argsort(kind="stable")
    is_linked = np.diff(problem.jobs[operations[by_job]]) == 0
    previous, following = np.full((2, size), -1)
    previous[by_job[1:][is_linked]], following[by_job[:-1][is_linked]] = (
        by_job[:-1][is_linked],
        by_job[1:][is_linked],
    )
    present, firsts, stays = np.unique(operations[by_job], return_index=True, return_counts=True)
    first_node, last_node = by_job[firsts], by_job[firsts + stays - 1]
    at, is_last_stay = present.searchsorted(operations), np.isin(np.arange(size), last_node)

    counts = problem.first_link[present + 1] - problem.first_link[present]
    earlier, later = (
        problem.links[ranges(problem.first_link[present], counts)],
        np.repeat(np.arange(len(present)), counts),
    )
    releases = np.maximum(problem.releases[present], around.ends[present])
    np.maximum.at(releases, later, around.ends[earlier] + problem.waits[earlier])
    is_inside = np.isin(earlier, present)
    is_assembly = is_inside & (problem.jobs[earlier] != problem.jobs[present[later]])
    links = np.column_stack(
        [last_node[present.searchsorted(earlier[is_assembly])], first_node[later[is_assembly]]]
    )
    link_counts = np.bincount(later[is_assembly], minlength=len(present))
    first_link, is_first_stay = offsets(link_counts)[at], np.isin(np.arange(size), first_node)

    # What waits for a node outside the window is known by the node's deadline.
    awaited_inside = np.bincount(present.searchsorted(earlier[is_inside]), minlength=len(present))
    goes_on = (problem.awaited_by[present] > awaited_inside)[at]
    is_whole = (stays == around.stays[present])[at]
    may_split = is_whole & is_listed & ~problem.one_stay[operations] & (link_counts == 0)[at] & around.splits
    may_split &= ~problem.pinned[operations]
    is_free = may_split | (is_whole & (stays == 1)[at])
    replan = problem.replan
    nodes = records_of(
        layout.NODE,
        size,
        duration=entries["duration"],
        release=releases[at],
        wait=problem.waits[operations] * is_last_stay,
        due=np.where(
            is_last_stay, np.where(goes_on, around.deadlines[operations], problem.dues[operations]), np.inf
        ),
        weight=np.where(goes_on, around.weights[operations], problem.weights[operations]) * is_last_stay,
        tail=problem.tails[operations],
        urgency=(following < 0) * problem.urgencies[operations],
        share=is_free,
        operation=operations,
        pair=entries["pair"],
        machine=problem.pairs.machine[entries["pair"]],
        previous=previous,
        next=following,
        first_link=first_link,
        stop_link=first_link + link_counts[at] * is_first_stay,
        row=np.arange(size),
        may_split=may_split,
        old_machine=replan.machine[operations] if replan else -1,
        old_rank=replan.rank[operations] if replan else -1,
    )
    if replan and len(later_stays := replan.stays[replan.stays["turn"] > 0]):
        bits = np.zeros(problem.size, np.intp)
        np.bitwise_or.at(bits, later_stays["operation"], 1 << later_stays["machine"] % layout.MACHINE_BITS)
        nodes["old_later_machines"] = bits[operations]
        nodes["old_later_stays"] = np.bincount(later_stays["operation"], minlength=problem.size)[operations]
    pair_at, pairs = np.full((size, len(problem.machines)), -1), problem.pairs.numbers_of(operations[is_free])
    pair_at[
        np.repeat(np.flatnonzero(is_free), problem.pairs.counts[operations[is_free]]),
        problem.pairs.machine[pairs],
    ] = pairs
    pair_at[np.arange(size), nodes["machine"]] = nodes["pair"]
    return nodes, np.ascontiguousarray(links), pair_at


def _pinned_nodes(problem: Problem, nodes: Records, around: Surroundings) -> Ints:
    """First stays only."""
    operations, firsts = np.unique(nodes["operation"], return_index=True)
    pinned: Ints = firsts[problem.pinned[operations] & (around.ends[operations] == -np.inf)]
    return pinned


def _machines(problem: Problem, around: Surroundings, mode: int) -> Records:
    count = len(problem.machines)
    lasts, ranks = around.state[count : 2 * count].astype(np.intp), np.full(count, -1)
    if replan := problem.replan:
        ranks = np.where((lasts >= 0) & (replan.machine[lasts] == np.arange(count)), replan.rank[lasts], -1)
    prices = around.prices * (
        np.count_nonzero(around.prices > around.prices.mean() / 100) if mode == INDEPENDENT else 1
    )
    awaited, limits = around.limits or (-1, np.inf)
    return records_of(
        layout.MACHINE,
        count,
        price=prices,
        free=around.state[:count],
        last=lasts,
        counts=problem.counted,
        first_rank=ranks,
        awaited=awaited,
        limit=limits,
    )


def _mode(
    problem: Problem, nodes: Records, links: Ints, levels: Ints, around: Surroundings
) -> tuple[int, Line]:
    is_alone = not (
        problem.resources or problem.replan or len(links) or nodes["may_split"].any() or around.breaks_ties
    )
    is_alone &= bool((nodes["machine"] != problem.nowhere).all())
    is_alone &= not problem.pinned[nodes["operation"]].any()
    grid, mode = np.zeros((0, 0), np.intp), COUPLED
    if is_alone and not levels.any() and (nodes["previous"] < 0).all():
        mode = INDEPENDENT
    elif is_alone and levels.any() and (line := _flow_line(problem, nodes, levels)) is not None:
        grid, mode = line, FLOW_LINE
    rows = np.zeros((3, len(grid) + 2, grid.shape[1]))
    own = nodes[grid]
    return mode, Line(
        grid,
        np.ascontiguousarray(own["operation"]),
        np.ascontiguousarray(own["duration"]),
        own["machine"][:1].flatten(),
        *rows,
        *np.zeros((2, len(grid) + 1)),
    )


def _flow_line(problem: Problem, nodes: Records, levels: Ints) -> Ints | None:
    """The nodes by [job, level], if all jobs pass the same machines with nothing else to wait for."""
    jobs, depth = np.count_nonzero(levels == 0), len(np.unique(levels))
    if (
        problem.has_downtime
        or jobs * depth != len(nodes)
        or (problem.pairs.counts[nodes["operation"]] > 1).any()
    ):
        return None
    grid = [np.arange(jobs)]
    for _ in range(depth - 1):
        grid.append(nodes["next"][grid[-1]])
    line = np.column_stack(grid)
    own = nodes[line]
    is_line = (
        (line >= 0).all() and (own["machine"] == own["machine"][0]).all() and not own["wait"][:, :-1].any()
    )
    return line if is_line and not own["release"].any() and not own["weight"][:, :-1].any() else None
