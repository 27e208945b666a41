"""Makes a list from priorities: of the few most urgent jobs, the one that loses least time goes next."""

from heapq import heappop, heappush
from math import inf

import numpy as np

from solver.model.numeric import Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.supply import Supply
from solver.timing.compiling import kernel
from solver.timing.kernel_data import Records, Shop, first_state, shop_of
from solver.timing.list_timing import ENTRY, place
from solver.timing.operation_list import Listing, locked_entries
from solver.timing.placing import PIECE, setup_time

_MOST_TRIALS = 3_000_000  # of a job on a machine, for one list


def dispatch(problem: Problem, costs: Floats, urgency: Floats, patience: float = 1.0) -> Listing:
    """Jobs with a lower `urgency` go first, and keep near the machine on which their `costs` are least.

    With more `patience`, an urgent job gives way more readily to one that saves a set-up or fills a gap.
    """
    shop, machines = shop_of(problem), len(problem.machines)
    locked = locked_entries(problem)
    entries = np.zeros(problem.size, ENTRY)
    entries[: len(locked)] = locked
    if problem.size:
        order = _in_order_of_release(problem, urgency)
        entries["job"][len(locked) :] = order[~np.isin(order, locked["job"])]
        # In time on the job's own machine, how much dearer each machine is.
        regrets = (costs / costs.min(axis=1, keepdims=True) - 1) * problem.fastest[:, None]
        reach = int(np.clip(_MOST_TRIALS // problem.times.size, 2, patience * (2 * machines + 6)))
        haste = problem.unit / machines / patience / 4
        _dispatch(shop, first_state(shop), entries, len(locked), regrets, reach, haste, np.zeros(0, PIECE))
    return Listing.of_entries(problem, entries)


def _in_order_of_release(problem: Problem, urgency: Floats) -> Ints:
    """As one machine, as fast as all together, would take them: the most urgent job that is there."""
    ranked = urgency.argsort(kind="stable")
    if not problem.releases[ranked].any():
        return ranked
    releases = Supply.uptime(problem.machines).until(problem.releases[ranked])
    coming = sorted(zip(releases.tolist(), range(len(ranked)), strict=True), reverse=True)
    work = problem.fastest[ranked].tolist()
    there: list[int] = []
    now, order = 0.0, []
    while coming or there:
        now = now if there else max(now, coming[-1][0])
        while coming and coming[-1][0] <= now:
            heappush(there, coming.pop()[1])
        order.append(heappop(there))
        now += work[order[-1]]
    return ranked[order]


@kernel
def _dispatch(
    shop: Shop,
    state: Floats,
    entries: Records,
    locked: int,
    regrets: Floats,
    reach: int,
    haste: float,
    no_log: Records,
) -> None:
    passed_over = 0
    for at in range(len(entries)):
        least, chosen, best_machine = inf, at, entries[at]["machine"] if at < locked else -1
        stop = at if at < locked else min(len(entries), at + reach)
        other = at
        # Only a job whose set-up can never be done lets the search look past its reach.
        while other < stop or (
            at >= locked and least >= shop.horizon and other < min(len(entries), at + 64 * reach)
        ):
            job = entries[other]["job"]
            release, delay = shop.jobs[job]["release"], haste * (other - at + passed_over * (other > at))
            for machine in range(shop.times.shape[1]):
                duration = shop.whole[job, machine]
                setup = setup_time(shop, machine, int(state[len(shop.machines) + machine]), job)
                extra = delay + 4 * regrets[job, machine] + 2 * setup
                if best_machine < 0 and duration < inf:
                    chosen, best_machine = other, machine
                if max(state[machine] + setup, release) + extra < least:
                    start, end, _ = place(shop, state, job, machine, release, duration, False, no_log, 0)
                    if (loss := start + extra if end <= shop.horizon else end + extra) < least:
                        least, chosen, best_machine = loss, other, machine
            other += 1
        job, passed_over = entries[chosen]["job"], passed_over + 1 if chosen > at else 0
        for other in range(chosen, at, -1):
            entries[other]["job"] = entries[other - 1]["job"]
        entry = entries[at]
        entry["job"], entry["machine"], entry["duration"] = job, best_machine, shop.whole[job, best_machine]
        place(shop, state, job, best_machine, shop.jobs[job]["release"], entry["duration"], True, no_log, 0)
