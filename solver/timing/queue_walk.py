"""Simulated annealing on one queue for each machine, where machines neither share nor feed anything.

A move then changes two queues at most, so only those are timed, from their first change on.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from solver.model.numeric import Floats, Ints
from solver.search.random_state import RandomState, below, exponential, uniform
from solver.timing.compiling import inline, kernel
from solver.timing.kernel_data import Records, Shop, first_state
from solver.timing.list_timing import ENTRY, place
from solver.timing.moves import cheap_machine
from solver.timing.operation_list import Listing
from solver.timing.placing import PIECE, setup_time
from solver.timing.steering import Aim, Guide, compare, ranking

_LONGEST_SCAN = 60


class _Queues(NamedTuple):
    """A row for each machine, and two more for the queues that a move would give."""

    jobs: Ints
    lengths: Ints
    ends: Floats  # [row, so many jobs]
    tardiness: Floats  # likewise
    best_jobs: Ints
    best_lengths: Ints
    best: Floats  # its two aims, and its makespan
    state: Floats
    no_log: Records


class QueueWalk:
    def __init__(self, start: Listing, shop: Shop, guide: Guide, aim: Aim, dice: RandomState) -> None:
        self._problem, self._shop, self._guide, self.aim, self._dice = start.problem, shop, guide, aim, dice
        size, machines = shop.times.shape
        jobs, lengths = np.zeros((machines + 2, size), np.intp), np.zeros(machines + 2, np.intp)
        for machine in range(machines):
            own = start.entries["job"][start.entries["machine"] == machine]
            jobs[machine, : len(own)], lengths[machine] = own, len(own)
        ends, tardiness = np.zeros((2, machines + 2, size + 1))
        self._queues = _Queues(
            jobs,
            lengths,
            ends,
            tardiness,
            jobs.copy(),
            lengths.copy(),
            np.full(3, inf),
            first_state(shop),
            np.zeros(0, PIECE),
        )
        done = shop.jobs[size:]
        self._tardiness_of_done = (done["release"] - done["due"]).clip(0) @ done["weight"]
        self.moves = 0

    def step(self, work: float, temperature: float) -> None:
        """For about `work` microseconds."""
        self.moves += _walk(
            self._shop, self._guide, self.aim, self._dice, self._queues, float(work), float(temperature)
        )

    @property
    def figures(self) -> tuple[float, float]:
        """The makespan and the tardiness where it stands."""
        lengths = self._queues.lengths[:-2]
        last = np.arange(len(lengths)), lengths
        return self._queues.ends[last].max(), self._queues.tardiness[last].sum() + self._tardiness_of_done

    @property
    def best(self) -> Listing:
        queues, whole = self._queues, self._shop.whole
        entries = [
            (whole[job, machine], job, machine)
            for machine in range(whole.shape[1])
            for job in queues.best_jobs[machine, : queues.best_lengths[machine]].tolist()
        ]
        return Listing.of_entries(self._problem, np.array(entries, ENTRY))

    @property
    def best_aims(self) -> tuple[float, float]:
        return self._queues.best.item(0), self._queues.best.item(1)


@inline
def _time(shop: Shop, queues: _Queues, row: int, machine: int, first: int, most: float) -> bool:
    """Times a row that begins with the machine's first jobs. False once its tardiness passes `most`."""
    end, tardiness, state = queues.ends[machine, first], queues.tardiness[machine, first], queues.state
    before = queues.jobs[machine, first - 1] if first else -1
    queues.ends[row, first], queues.tardiness[row, first] = end, tardiness
    for at in range(first, queues.lengths[row]):
        job = queues.jobs[row, at]
        own = shop.jobs[job]
        if shop.has_downtime:
            state[machine], state[len(shop.machines) + machine] = end, before
            end = place(
                shop, state, job, machine, own["release"], shop.whole[job, machine], False, queues.no_log, 0
            )[1]
        else:
            end = max(end + setup_time(shop, machine, before, job), own["release"]) + shop.whole[job, machine]
        tardiness += own["weight"] * max(0.0, end - own["due"])
        queues.ends[row, at + 1], queues.tardiness[row, at + 1], before = end, tardiness, job
        if tardiness > most:
            return False
    return bool(end <= shop.horizon and end < inf)


@inline
def _energy(shop: Shop, aim: Aim, queues: _Queues, row: int, machine: int, target: float) -> float:
    """The makespan is a plateau, so each machine pays for all its time past the target."""
    end = queues.ends[row, queues.lengths[row]]
    return float(
        aim.tardiness * queues.tardiness[row, queues.lengths[row]]
        + aim.makespan * max(0.0, end - target)
        + aim.level * shop.machines[machine]["price"] * end
    )


@inline
def _append(queues: _Queues, row: int, source: int, first: int, stop: int) -> None:
    length = queues.lengths[row]
    for at in range(first, stop):
        queues.jobs[row, length + at - first] = queues.jobs[source, at]
    queues.lengths[row] = length + stop - first


@inline
def _splice(
    shop: Shop,
    queues: _Queues,
    row: int,
    machine: int,
    gone: tuple[int, int],
    source: int,
    come: tuple[int, int],
    seek: bool,
) -> int:
    """The machine's queue with one block in place of another or, with `seek`, where set-ups cost least."""
    jobs, length, at = queues.jobs, queues.lengths[machine], gone[0]
    if seek and come[0] < come[1]:
        head, tail, least, before = jobs[source, come[0]], jobs[source, come[1] - 1], inf, -1
        for spot in range(length + 1):
            if not gone[0] <= spot < gone[1]:
                added = setup_time(shop, machine, before, head)
                if spot < length:
                    after = jobs[machine, spot]
                    added += setup_time(shop, machine, tail, after) - setup_time(shop, machine, before, after)
                    before = after
                if added < least:
                    least, at = added, spot
    queues.lengths[row] = first = min(at, gone[0])
    if at > gone[0]:
        _append(queues, row, machine, gone[1], at)
    _append(queues, row, source, come[0], come[1])
    if at <= gone[0]:
        _append(queues, row, machine, at, gone[0])
    _append(queues, row, machine, max(at, gone[1]), length)
    return int(first)


@inline
def _block(dice: RandomState, at: int, length: int, share: float) -> tuple[int, int]:
    size = 1 if uniform(dice) >= share else 2 + int(exponential(dice) * (1 + length / 10))
    return at, min(length, at + size)


@inline
def _link(shop: Shop, queues: _Queues, machine: int, cut: int, other: int) -> float:
    """The set-up from the job before one cut of the queue to the job after another."""
    if other == queues.lengths[machine]:
        return 0.0
    return setup_time(
        shop, machine, queues.jobs[machine, cut - 1] if cut else -1, queues.jobs[machine, other]
    )


@inline
def _cheap_cuts(
    shop: Shop, queues: _Queues, dice: RandomState, machine: int, room: float
) -> tuple[int, int, int]:
    """Three cuts, such that the two blocks between them can change places for `room` more set-up at most.

    As in Lin and Kernighan's search, each new link is sought within what the links so far have saved.
    """
    cuts = queues.lengths[machine] + 1
    first = second = third = below(dice, cuts)
    for is_third in range(2):
        span = (first - third - 1) % cuts - 1 + is_third
        room += _link(shop, queues, machine, third, third)
        second, step = third, below(dice, span)
        for _ in range(min(span, _LONGEST_SCAN)):
            step = step + 1 if step < span else 1
            cut = second + step - cuts * (second + step >= cuts)
            added = _link(shop, queues, machine, second, cut)
            if is_third and added <= room:
                added += _link(shop, queues, machine, cut, first) - _link(shop, queues, machine, cut, cut)
            if added <= room:
                third, room = cut, room - added
                break
        if third == second:
            return 0, 0, 0
    low, high = min(first, second, third), max(first, second, third)
    return low, first + second + third - low - high, high


@inline
def _trade_places(shop: Shop, queues: _Queues, dice: RandomState, machine: int) -> int:
    """A late job goes to the last place where it is on time, and an earlier one is late instead.

    Either half alone costs too much for the walk to get to the other.
    """
    row, length, jobs = len(queues.lengths) - 2, queues.lengths[machine], queues.jobs[machine]
    late = below(dice, length)
    due, early, place = shop.jobs[jobs[late]]["due"], below(dice, late), late
    while place and queues.ends[machine, place] > due:
        place -= 1
    if place == late:
        return -1
    behind = min(length, max(early + 1, late + below(dice, 5) - 2))
    queues.lengths[row] = first = min(place, early)
    for at in range(first, length + 1):
        if at == place:
            _append(queues, row, machine, late, late + 1)
        if at == behind:
            _append(queues, row, machine, early, early + 1)
        if at != late and at != early and at < length:
            _append(queues, row, machine, at, at + 1)
    return first


@inline
def _reorder(
    shop: Shop, guide: Guide, queues: _Queues, dice: RandomState, machine: int, blocks: float
) -> int:
    """Moves a block of the machine's queue, or swaps two. Returns the first change, or -1 for none."""
    row, length = len(queues.lengths) - 2, queues.lengths[machine]
    if queues.tardiness[machine, length] > 0 and uniform(dice) < 0.2:
        return _trade_places(shop, queues, dice, machine)
    if shop.machines[machine]["rule"] >= 0 and uniform(dice) < 0.5:
        low, middle, high = _cheap_cuts(shop, queues, dice, machine, 0.4 * guide.waste * exponential(dice))
        early, late = (low, middle), (middle, high)
    else:
        early = _block(dice, below(dice, length), length, blocks)
        there = below(dice, length + 1)
        if uniform(dice) < 0.4:
            step = int(exponential(dice) * 4)
            there = early[1] + 1 + step if uniform(dice) < 0.5 else early[0] - 1 - step
        if not 0 <= there <= length:
            return -1
        late = _block(dice, there, length, blocks / 2) if uniform(dice) < 0.35 else (there, there)
    if late[0] < early[0]:
        early, late = late, early
    if early[1] > late[0] or (early[1] == late[0] and (late[0] == late[1] or early[0] == early[1])):
        return -1
    queues.lengths[row] = early[0]
    _append(queues, row, machine, late[0], late[1])
    _append(queues, row, machine, early[1], late[0])
    _append(queues, row, machine, early[0], early[1])
    _append(queues, row, machine, late[1], length)
    return early[0]


@inline
def _regret(guide: Guide, queues: _Queues, machine: int, block: tuple[int, int], target: int) -> float:
    total = 0.0
    for at in range(block[0], block[1]):
        total += (
            guide.regrets[queues.jobs[machine, at], target] - guide.regrets[queues.jobs[machine, at], machine]
        )
    return total


@inline
def _keep_if_best(aim: Aim, queues: _Queues) -> int:
    """Returns the machine that ends last."""
    makespan, tardiness, latest = 0.0, 0.0, 0
    for machine in range(len(queues.lengths) - 2):
        tardiness += queues.tardiness[machine, queues.lengths[machine]]
        if queues.ends[machine, queues.lengths[machine]] > makespan:
            makespan, latest = queues.ends[machine, queues.lengths[machine]], machine
    first, second = ranking(aim, makespan, tardiness, 0)
    if (compare(first, queues.best[0]) or compare(second, queues.best[1])) < 0:
        queues.best[0], queues.best[1], queues.best[2] = first, second, makespan
        for machine in range(len(queues.lengths) - 2):
            queues.best_lengths[machine] = queues.lengths[machine]
            for at in range(queues.lengths[machine]):
                queues.best_jobs[machine, at] = queues.jobs[machine, at]
    return latest


@kernel
def _walk(
    shop: Shop, guide: Guide, aim: Aim, dice: RandomState, queues: _Queues, work: float, temperature: float
) -> int:
    """Returns how many moves it timed."""
    machines, moves, lengths = shop.times.shape[1], 0, queues.lengths
    for machine in range(machines):
        _time(shop, queues, machine, machine, 0, inf)
    latest, has_setups = _keep_if_best(aim, queues), len(shop.setup_same) > 0
    blocks = 0.5 if has_setups else 0.1
    reorders = (
        1.0 if machines == 1 else 0.4 if aim.tardiness else 0.15 if has_setups or shop.has_downtime else 0.02
    )
    while work > 0:
        work -= 0.12
        one = other = latest if uniform(dice) < guide.near_critical else below(dice, machines)
        if not lengths[one]:
            continue
        first = other_first = 0
        if uniform(dice) < reorders:
            first = _reorder(shop, guide, queues, dice, one, blocks)
            if first < 0:
                continue
        else:
            going = _block(dice, below(dice, lengths[one]), lengths[one], blocks / 3)
            other = cheap_machine(guide, queues.jobs[one, going[0]], dice)
            if other == one:
                continue
            there = below(dice, lengths[other] + 1)
            if aim.tardiness and uniform(dice) < 0.8:
                there = int((going[0] + 6 * uniform(dice) - 2.5) * (lengths[other] + 1) / (lengths[one] + 1))
                there = max(0, min(there, lengths[other]))
            coming = (
                _block(dice, there, lengths[other], blocks / 3) if uniform(dice) < 0.7 else (there, there)
            )
            waste = _regret(guide, queues, one, going, other) + _regret(guide, queues, other, coming, one)
            if not waste < guide.waste * exponential(dice):
                continue
            seek = has_setups and uniform(dice) < (0.3 if aim.tardiness else 0.9)
            first = _splice(shop, queues, machines, one, going, other, coming, seek)
            other_first = _splice(shop, queues, machines + 1, other, coming, one, going, seek)
            work -= 0.006 * seek * (lengths[one] + lengths[other])

        target = max(aim.enough_makespan, queues.best[2] - max(guide.grain, 1e-3 * guide.waste))
        room, moves = temperature * exponential(dice), moves + 1
        for side in range(1 + (other != one)):
            room += _energy(shop, aim, queues, other if side else one, other if side else one, target)
        for side in range(1 + (other != one)):
            machine, begin = (other, other_first) if side else (one, first)
            work -= 0.03 + (0.03 if shop.has_downtime else 0.005) * (lengths[machines + side] - begin)
            if room < 0 or not _time(shop, queues, machines + side, machine, begin, room / aim.tardiness):
                room = -1.0
            else:
                room -= _energy(shop, aim, queues, machines + side, machine, target)
        if room >= 0:
            for side in range(1 + (other != one)):
                machine, begin = (other, other_first) if side else (one, first)
                lengths[machine] = lengths[machines + side]
                for at in range(begin, lengths[machine]):
                    queues.jobs[machine, at] = queues.jobs[machines + side, at]
                    queues.ends[machine, at + 1] = queues.ends[machines + side, at + 1]
                    queues.tardiness[machine, at + 1] = queues.tardiness[machines + side, at + 1]
            latest = _keep_if_best(aim, queues)
            work -= 0.003 * machines
    return moves
