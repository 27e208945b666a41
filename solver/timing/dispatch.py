"""List scheduling: of the next operations of the most urgent jobs, the one that loses least goes next."""

from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

import numpy as np

from solver.model.numeric import Bools, Floats, Ints, Records
from solver.problem.arrays import ENTRY, Problem
from solver.problem.supply import Supply
from solver.timing.compiling import inline, kernel
from solver.timing.kernel_data import KernelData, kernel_data_of
from solver.timing.list_timing import place_apart, ready_time
from solver.timing.operation_list import OperationList
from solver.timing.placing import setup_time
from solver.timing.references import by_reference

MOST_TRIALS = 30_000_000  # of an operation on a machine, for one list
_LEAST_REACH = 2
_FURTHEST = 64  # times the reach: how far it looks if nothing nearer finds a place


class Rule(NamedTuple):
    """An operation's loss is its start, plus these weights times what they name."""

    reach: int  # how many jobs compete
    rank: float  # its job's place in the order of urgency
    setup: float = 2.0
    regret: float = 4.0
    slack: float = 0.0  # the time by which it would start before it must; at most 1

    @classmethod
    def of(cls, patience: float, time: float, machines: int) -> "Rule":
        """With more `patience`, an urgent job sooner gives way to one that saves a set-up or fills a gap."""
        return cls(int(patience * (2 * machines + 6)), time / machines / patience / 4)


def dispatch(
    problem: Problem,
    urgency: Floats,
    regrets: Floats,
    rule: Rule,
    biases: Floats | None = None,
    latest_starts: Floats | None = None,
    skipped: Bools | None = None,
) -> OperationList:
    """A job is as urgent as its last operation says, the lowest first. `biases` add to the loss.

    `skipped` operations, for which nothing else may wait, stay out of the list.
    The list breaks off after an operation that finds no place before the horizon.
    """
    head, zeros = OperationList(problem, problem.fixed.copy()).timing, np.zeros(problem.size)
    left = np.flatnonzero((head.operation_ends == -inf) & (True if skipped is None else ~skipped))
    lasts, at, counts = np.unique(problem.last_of_job[left], return_index=True, return_counts=True)
    firsts, stops = left[at], np.zeros(problem.size, np.intp)
    stops[firsts] = firsts + counts
    nexts = firsts[urgency[lasts].argsort(kind="stable")]
    if latest_starts is None:
        nexts = _in_order_of_release(problem, nexts)
    entries = np.zeros(len(left), ENTRY)
    reach = min(max(1, rule.reach), max(_LEAST_REACH, MOST_TRIALS // max(1, len(problem.pairs.time))))
    count = _dispatch(
        kernel_data_of(problem),
        head.state,
        head.operation_ends,
        Rule(int(reach), *map(float, rule[1:])),
        np.column_stack([nexts, stops[nexts], np.arange(len(nexts))]),
        np.full(len(nexts), -inf),
        regrets,
        zeros if biases is None else biases,
        zeros if latest_starts is None else latest_starts,
        entries,
        head.log,
    )
    return OperationList(problem, np.concatenate([problem.fixed, entries[:count]]))


def _in_order_of_release(problem: Problem, firsts: Ints) -> Ints:
    """As one machine, as fast as all that they begin on, would take them: the most urgent that is there."""
    if not problem.releases[firsts].any():
        return firsts
    machines = np.unique(problem.pairs.machine[problem.pairs.numbers_of(firsts)]).tolist()
    releases = Supply.uptime(problem.machines[each] for each in machines).until(problem.releases[firsts])
    coming = sorted(zip(releases.tolist(), range(len(firsts)), strict=True), reverse=True)
    on_them = np.isin(problem.pairs.machine[problem.pairs.first[:-1]], machines) * problem.fastest
    work = np.bincount(problem.last_of_job, on_them)[problem.last_of_job[firsts]].tolist()
    there: list[int] = []
    now, order = 0.0, []
    while coming or there:
        now = now if there else max(now, coming[-1][0])
        while coming and coming[-1][0] <= now:
            heappush(there, coming.pop()[1])
        order.append(heappop(there))
        now += work[order[-1]]
    return firsts[order]


@inline
def _is_open(data: KernelData, ends: Floats, operation: int) -> bool:
    own, waiting = data.operations[operation], 0
    for link in range(own["first_link"], own["stop_link"]):
        waiting += ends[data.links[link]] == -inf
    return not waiting


@kernel
def _dispatch(
    data: KernelData,
    state: Floats,
    ends: Floats,
    rule: Rule,
    jobs: Ints,
    floors: Floats,
    regrets: Floats,
    biases: Floats,
    latest_starts: Floats,
    entries: Records,
    no_log: Records,
) -> int:
    """`jobs` has each one's next operation, the one past its last, and its rank.

    Without its set-up, an operation's loss only rises. So its last such loss, in `floors`, can rule it out.
    """
    data, done = by_reference(data), 0
    for count in range(len(entries)):
        least, chosen, best_pair, seen = inf, -1, -1, 0
        for at in range(done, len(jobs)):
            if seen >= rule.reach * (1 if least < inf else _FURTHEST):
                break
            operation = jobs[at, 0]
            if chosen >= 0 and floors[at] >= least:
                seen += 1
                continue
            if not _is_open(data, ends, operation):
                continue
            own, ready, floor, seen = (
                data.operations[operation],
                ready_time(data, ends, operation),
                inf,
                seen + 1,
            )
            if chosen < 0:
                chosen, best_pair = at, own["first_pair"]
            for pair in range(own["first_pair"], own["stop_pair"]):
                machine, duration = data.pairs[pair]["machine"], data.pairs[pair]["whole"]
                start = max(state[machine], ready)
                fixed = rule.rank * jobs[at, 2] + biases[operation] + rule.regret * regrets[pair]
                extra = fixed + rule.slack * max(0.0, latest_starts[operation] - start)
                own_floor = start + extra
                if own_floor >= least:
                    floor = min(floor, own_floor)
                    continue
                setup = setup_time(data, machine, int(state[len(data.machines) + machine]), operation)
                start, extra = max(state[machine] + setup, ready), extra + rule.setup * setup
                if start + extra < least and (data.has_downtime or len(data.resources)):
                    start, end, _ = place_apart(
                        data, state, operation, pair, ready, duration, inf, False, no_log, 0
                    )
                    start = start if end <= data.horizon or machine == data.nowhere else inf
                    # Work that fits into no shift for weeks would otherwise be tried again at every step.
                    own_floor = own_floor if setup else max(own_floor, start + fixed)
                floor = min(floor, own_floor)
                if start + extra < least:
                    least, chosen, best_pair = start + extra, at, pair
            floors[at] = floor
        entry, operation = entries[count], jobs[chosen, 0]
        entry["operation"], entry["pair"], entry["duration"] = (
            operation,
            best_pair,
            data.pairs[best_pair]["whole"],
        )
        ready = ready_time(data, ends, operation)
        ends[operation] = place_apart(
            data, state, operation, best_pair, ready, entry["duration"], inf, True, no_log, 0
        )[1]
        if least == inf:
            return count + 1
        jobs[chosen, 0], floors[chosen] = operation + 1, -inf
        if jobs[chosen, 0] == jobs[chosen, 1]:
            for at in range(chosen, done, -1):
                floors[at] = floors[at - 1]
                for column in range(jobs.shape[1]):
                    jobs[at, column] = jobs[at - 1, column]
            done += 1
    return len(entries)
