"""Times the tried list from its first change on, and gives up when it is clearly too dear."""

from math import inf, isnan

from solver.model.numeric import Floats, Ints, Record, Records
from solver.search.annealer.energy import energy_of, level_of
from solver.search.annealer.estimating import charge_of
from solver.search.annealer.state import MACHINE_BITS, NOW, TRIED, Search, Steering, Weights
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.list_timing import first_to_finish
from solver.timing.placing import end_on, place, setup_time, working_time


@inline
def copy_row(source: Floats, target: Floats, count: int) -> None:
    for at in range(count):
        target[at] = source[at]


@inline
def ready_of(nodes: Records, links: Ints, node: Record) -> float:
    ready = node["release"]
    if node["previous"] >= 0:
        ready = max(ready, nodes[node["previous"]]["end"] + nodes[node["previous"]]["wait"])
    for link in range(node["first_link"], node["stop_link"]):
        ready = max(ready, nodes[links[link, 0]]["end"])
    return float(ready)


@inline
def _take_pair(data: KernelData, node: Record, pair: int) -> None:
    node["pair"], node["machine"], node["duration"] = (
        pair,
        data.pairs[pair]["machine"],
        data.pairs[pair]["whole"],
    )


@subroutine
def _time_in_full(
    data: KernelData, nodes: Records, links: Ints, part: Ints, state: Floats, no_log: Records
) -> None:
    for at in range(len(part)):
        node = nodes[part[at]]
        ready = ready_of(nodes, links, node)
        if node["pair"] < 0:
            _take_pair(data, node, first_to_finish(data, state, node["operation"], ready, no_log))
        node["start"], node["end"], _ = place(
            data, state, node["operation"], node["pair"], ready, node["duration"], inf, True, no_log, 0
        )


@inline
def _first_to_end(data: KernelData, state: Floats, operation: int, ready: float) -> tuple[int, float]:
    """`first_to_finish` for work that needs no resource, and its end."""
    own = data.operations[operation]
    chosen, least, busy, free = own["first_pair"], inf, inf, 0.0
    for pair in range(own["first_pair"], own["stop_pair"]):
        machine, duration = data.pairs[pair]["machine"], data.pairs[pair]["whole"]
        setup = setup_time(data, machine, int(state[len(data.machines) + machine]), operation)
        end = max(state[machine] + setup, ready) + duration
        if data.has_downtime and end <= least:
            end = max(end_on(data, machine, state[machine], setup, False) if setup else state[machine], ready)
            end = end_on(data, machine, end, duration, own["unbroken"] > 0)
        if end < least or (end == least and (setup + duration, -state[machine]) < (busy, -free)):
            chosen, least, busy, free = pair, end, setup + duration, state[machine]
    return chosen, least


@inline
def _time_simply(data: KernelData, nodes: Records, links: Ints, part: Ints, state: Floats) -> None:
    """Where nothing is ever away or short."""
    count = len(data.machines)
    for at in range(len(part)):
        node = nodes[part[at]]
        start = ready_of(nodes, links, node)
        if node["pair"] < 0:
            _take_pair(data, node, _first_to_end(data, state, node["operation"], start)[0])
        machine = node["machine"]
        if machine != data.nowhere:
            free = state[machine]
            if len(data.setup_same):
                free += setup_time(data, machine, int(state[count + machine]), node["operation"])
                state[count + machine] = node["operation"]
            start = max(start, free)
            state[machine] = start + node["duration"]
        node["start"], node["end"] = start, start + node["duration"]


@subroutine
def _dispatch_followers(data: KernelData, search: Search, is_fresh: bool) -> None:
    nodes, state, count = search.nodes, search.state, len(data.machines)
    known, tried, arrivals = search.followers[NOW], search.followers[TRIED], search.arrivals[TRIED]
    for level in range(len(search.levels) - 1):
        first, stop = search.levels[level], search.levels[level + 1]
        for at in range(first, stop):  # by insertion, as a move leaves them nearly in order
            arrival, to = ready_of(nodes, search.links, nodes[known[at]]), at
            while to > first and arrivals[to - 1] > arrival:
                tried[to], arrivals[to], to = tried[to - 1], arrivals[to - 1], to - 1
            tried[to], arrivals[to] = known[at], arrival
        is_same = not is_fresh
        for at in range(first, stop):
            node = nodes[tried[at]]
            is_same = is_same and tried[at] == known[at] and arrivals[at] == search.arrivals[NOW, at]
            if not is_same:
                pair, end = _first_to_end(data, state, node["operation"], arrivals[at])
                _take_pair(data, node, pair)
                node["start"], node["end"] = end - node["duration"], end
            state[node["machine"]], state[count + node["machine"]] = node["end"], node["operation"]


@inline
def _is_new_stay(search: Search, node: Record) -> bool:
    """For one that is not its operation's first: whether the plan in force had fewer, or none there."""
    turn, earlier = 0, node["previous"]
    while earlier >= 0 and search.nodes[earlier]["operation"] == node["operation"]:
        turn, earlier = turn + 1, search.nodes[earlier]["previous"]
    was_there = node["old_later_machines"] >> node["machine"] % MACHINE_BITS & 1
    return bool(turn > node["old_later_stays"] or not was_there)


@subroutine
def _delay_of(data: KernelData, search: Search) -> float:
    delay, count = 0.0, len(search.machines)
    for at in range(len(search.pinned)):
        node = search.nodes[search.pinned[at]]
        delay += node["start"] - data.operations[node["operation"]]["release"]
    for machine in range(count * search.has_limits):
        own = search.machines[machine]
        if own["awaited"] >= 0:
            setup = setup_time(data, machine, int(search.state[count + machine]), own["awaited"])
            delay += max(0.0, search.state[machine] + setup - own["limit"])
    return float(delay)


@subroutine
def count_along_queues(data: KernelData, search: Search) -> None:
    """The set-up time, and the changes: the nodes of the plan in force, less each machine's longest chain."""
    score, chains, lasts = search.scores[TRIED], search.chains, search.state
    score["setups"], score["changes"] = 0.0, 0
    for machine in range(len(search.machines)):
        lasts[machine], chains[machine, 1] = (
            search.machines[machine]["last"],
            search.machines[machine]["first_rank"],
        )
        chains[machine, 0] = chains[machine, 1] >= 0
    for at in range(score["count"]):
        node = search.nodes[search.tried[at]]
        machine, earlier = node["machine"], node["previous"]
        score["setups"] += setup_time(data, machine, int(lasts[machine]), node["operation"])
        lasts[machine] = node["operation"]
        is_first = earlier < 0 or search.nodes[earlier]["operation"] != node["operation"]
        if not is_first and search.is_replan and search.machines[machine]["counts"]:
            score["changes"] += _is_new_stay(search, node)
        if node["old_machine"] >= 0 and is_first and search.machines[machine]["counts"]:
            score["changes"] += 1
            if node["old_machine"] == machine:
                length = link = chains[machine, 0]
                while link and chains[machine, link] > node["old_rank"]:
                    link -= 1
                chains[machine, link + 1] = node["old_rank"]
                chains[machine, 0] += link == length
                score["changes"] -= link == length


@inline
def _add_up(data: KernelData, search: Search, steering: Steering, weights: Weights) -> None:
    score, count = search.scores[TRIED], search.scores[TRIED]["count"]
    makespan, latest, tardiness, ends, charges = 0.0, 0.0, 0.0, 0.0, 0.0
    for at in range(count + search.followers.shape[1]):
        node = search.nodes[search.tried[at] if at < count else search.followers[TRIED, at - count]]
        if node["machine"] != data.nowhere:
            makespan, latest = max(makespan, node["end"] + node["tail"]), max(latest, node["end"])
        if node["end"] > node["due"]:
            tardiness += node["weight"] * (node["end"] - node["due"])
        ends += node["urgency"] * node["end"]
        if len(data.resources):
            charges += charge_of(data, steering, node)
    score["makespan"] = makespan if latest <= data.horizon else inf
    score["tardiness"], score["ends"], score["charges"] = tardiness, ends, charges
    score["level"] = level_of(data, search, search.state)
    if len(search.pinned) or search.has_limits:
        score["delay"] = _delay_of(data, search)
    if weights.change or weights.setups:
        count_along_queues(data, search)
    score["energy"] = energy_of(data, weights, score)


@subroutine
def retime(data: KernelData, search: Search, steering: Steering, weights: Weights, allowed: float) -> bool:
    """Returns whether it has timed all, and worked out the tried score. With `allowed` inf it starts afresh.

    Work that a move has delayed usually stays delayed. So what the nodes so far have lost, and that
    delay at the price of those to come, foretell the energy. Most moves end here, after a few nodes.
    """
    progress, stride, state, nodes = search.progress[0], search.stride, search.state, search.nodes
    count, now = search.scores[TRIED]["count"], search.scores[NOW]
    begin = min(progress["first"], max(0, count - 1)) // stride * stride
    makespan, lost, reach = max(now["makespan"], weights.enough_makespan), 0.0, 0.0
    copy_row(search.states[NOW, begin // stride], state, data.state_size)
    for first in range(begin, count, stride):
        if progress["stop"] <= first and count == now["count"]:
            forecast = search.forecasts[first // stride]
            if isnan(forecast[0]):
                forecast[0] = level_of(data, search, search.states[NOW, first // stride])
            longer = working_time(data, reach) - working_time(data, makespan) if reach > makespan else 0.0
            if (
                lost + weights.makespan * longer + (level_of(data, search, state) - forecast[0]) * forecast[1]
                > allowed
            ):
                return False
        copy_row(state, search.states[TRIED, first // stride], data.state_size)
        progress["timed"] = stop = min(count, first + stride)
        if data.has_downtime or len(data.resources):
            _time_in_full(data, nodes, search.links, search.tried[first:stop], state, search.no_log)
        else:
            _time_simply(data, nodes, search.links, search.tried[first:stop], state)
        for at in range(first, stop * (allowed < inf)):
            node, old = nodes[search.tried[at]], search.known[search.tried[at]]["end"]
            if node["end"] != old:
                note = search.notes[search.tried[at]]
                due, weight = (
                    (note["soft_due"], note["soft_weight"])
                    if len(search.levels) > 1
                    else (node["due"], node["weight"])
                )
                if max(node["end"], old) > due:
                    lost += weights.tardiness * weight * (max(node["end"], due) - max(old, due))
                lost += weights.ends * node["urgency"] * (node["end"] - old)
                reach = max(reach, node["end"] + note["full_tail"]) if at >= progress["stop"] else reach
    if len(search.levels) > 1:
        _dispatch_followers(data, search, allowed == inf)
    _add_up(data, search, steering, weights)
    return True
