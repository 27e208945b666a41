"""Changes to a list. Each returns whether it gave a list worth timing, and notes the entries it touched.

`run` starts as a copy of `known`, which stays as it is.
"""

from math import ceil, inf

from solver.model.limits import SHORTEST_SEGMENT
from solver.search.random_state import RandomState, below, exponential, uniform
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import Shop
from solver.timing.list_timing import Run
from solver.timing.placing import setup_time
from solver.timing.steering import Guide

_LEAST_SHARE = 0.02  # of a job, in a stay that a move makes
_NEAR = 24  # entries; a longer move is worth adding up its set-ups before it is timed


@inline
def _touch(run: Run, first: int, stop: int) -> None:
    run.score[0]["first_changed"], run.score[0]["stop_changed"] = first, stop


@inline
def cheap_machine(guide: Guide, job: int, dice: RandomState) -> int:
    """Mostly one of the job's cheapest."""
    able = guide.able[job]
    return int(guide.by_regret[job, int(exponential(dice) * (1.2 + able / 12)) % able])


@inline
def _make_up(shop: Shop, run: Run, at: int) -> bool:
    """Gives the entry what its job's other entries leave. False if that is no workable stay."""
    entry, share, alone = run.entries[at], 1.0, True
    job, machine = entry["job"], entry["machine"]
    if run.score[0]["count"] > len(shop.times) and not shop.jobs[job]["one_stay"]:
        for other in range(run.score[0]["count"]):
            if run.entries[other]["job"] == job and other != at:
                share -= run.entries[other]["duration"] / shop.times[job, run.entries[other]["machine"]]
                alone = False
    if alone or shop.times[job, machine] == inf:
        entry["duration"] = shop.whole[job, machine]
        return bool(entry["duration"] < inf)
    rest = share * shop.times[job, machine]
    entry["duration"] = ceil((rest - SHORTEST_SEGMENT) / shop.step) * shop.step if shop.step else rest
    return bool(share >= _LEAST_SHARE and entry["duration"] >= max(shop.min_piece - 1e-9, SHORTEST_SEGMENT))


@inline
def _block_end(shop: Shop, known: Run, at: int, length: int, direction: int, limit: int) -> int:
    """The last of up to `length` entries in a row on one machine; with length 0, of a family's whole run."""
    machine, family = known.entries[at]["machine"], shop.jobs[known.entries[at]["job"]]["family"]
    for other in range(at + direction, limit, direction):
        if length == 1:
            break
        if known.entries[other]["machine"] == machine:
            if length <= 0 and shop.jobs[known.entries[other]["job"]]["family"] != family:
                break
            at, length = other, length - 1
    return at


@inline
def _setups_on(shop: Shop, run: Run, one: int, other: int) -> float:
    total, last_on_one, last_on_other = 0.0, -1, -1
    for at in range(run.score[0]["count"]):
        job, machine = run.entries[at]["job"], run.entries[at]["machine"]
        if machine == one:
            total, last_on_one = total + setup_time(shop, machine, last_on_one, job), job
        elif machine == other:
            total, last_on_other = total + setup_time(shop, machine, last_on_other, job), job
    return total


@subroutine
def _exchange(
    shop: Shop,
    run: Run,
    known: Run,
    guide: Guide,
    blocks: tuple[tuple[int, int, int], tuple[int, int, int]],
    allowed: float,
) -> bool:
    """Two blocks change places. Each is its first and last entry, and the machine that it goes to.

    A block holds the entries of its first one's machine. The second may be empty, and the first then moves.
    """
    old, waste = known.entries, 0.0
    for first, last, target in blocks:
        for at in range(first, last + 1):
            if old[at]["machine"] == old[first]["machine"]:
                waste += (
                    guide.regrets[old[at]["job"], target] - guide.regrets[old[at]["job"], old[at]["machine"]]
                )
    (a_first, a_last, a_target), (b_first, b_last, _) = blocks
    a_machine = old[a_first]["machine"]
    b_machine = old[b_first]["machine"] if b_last >= b_first else -1
    has_setups = shop.machines[a_machine]["rule"] >= 0 or shop.machines[a_target]["rule"] >= 0
    if waste > allowed + has_setups * 2 * guide.waste or (
        a_machine == b_machine and a_first <= b_last and b_first <= a_last
    ):
        return False
    begin, stop = min(a_first, b_first), max(a_last, b_last, b_first - 1) + 1
    filled = begin
    _touch(run, begin, stop)
    for at in range(begin, stop + 1):
        for side in range(2):
            if at == blocks[1 - side][0]:
                first, last, target = blocks[side]
                for member in range(first, last + 1):
                    if old[member]["machine"] == old[first]["machine"]:
                        run.entries[filled] = old[member]
                        # The mark stays until its duration is made up.
                        run.entries[filled]["machine"] = (
                            target if target == old[member]["machine"] else -1 - target
                        )
                        filled += 1
        if at < stop:
            in_a = a_first <= at <= a_last and old[at]["machine"] == a_machine
            if not in_a and not (b_first <= at <= b_last and old[at]["machine"] == b_machine):
                run.entries[filled] = old[at]
                filled += 1
    changed = 0
    for at in range(begin, stop):
        if run.entries[at]["machine"] < 0:
            run.entries[at]["machine"] = -1 - run.entries[at]["machine"]
            run.spans[changed, 0] = at
            changed += 1
    for number in range(changed):
        if not _make_up(shop, run, int(run.spans[number, 0])):
            return False
    if has_setups and stop - begin > _NEAR:
        other = b_machine if b_machine >= 0 else a_target
        waste += _setups_on(shop, run, a_machine, other) - _setups_on(shop, known, a_machine, other)
    return waste <= allowed or (has_setups and stop - begin <= _NEAR)


@inline
def _place_of_kin(shop: Shop, known: Run, here: int, locked: int, start: int) -> int:
    """Another entry of the same family, the first from `start` on and around the list, or else `start`."""
    count, family = known.score[0]["count"], shop.jobs[known.entries[here]["job"]]["family"]
    for step in range(min(count - locked, 200)):
        at = start + step if start + step < count else start + step - count + locked
        if at != here and shop.jobs[known.entries[at]["job"]]["family"] == family:
            return int(at)
    return start


@inline
def _old_place(shop: Shop, known: Run, job: int, locked: int) -> int:
    """Just after the last job on its old machine that was ahead of it in the plan in force."""
    own, place = shop.jobs[job], locked
    for at in range(locked, known.score[0]["count"]):
        other = shop.jobs[known.entries[at]["job"]]
        if known.entries[at]["machine"] == other["old_machine"] and other["old_rank"] < own["old_rank"]:
            place = at + 1
    return place


@inline
def _rearrange(
    shop: Shop, run: Run, known: Run, guide: Guide, dice: RandomState, here: int, there: int
) -> bool:
    """Moves or swaps single entries, blocks of them, or whole runs of a family."""
    count, locked = known.score[0]["count"], guide.locked
    job, machine = known.entries[here]["job"], known.entries[here]["machine"]
    has_families, choice = shop.machines[machine]["rule"] >= 0, uniform(dice)
    if has_families and uniform(dice) < 0.3:
        there = _place_of_kin(shop, known, here, locked, there)
        choice = 0.6 if choice < 0.5 else choice
    last, there_last, other_machine = here, there, known.entries[there]["machine"]
    if uniform(dice) < (0.4 if has_families else 0.1):
        by_family = has_families and uniform(dice) < 0.7
        last = _block_end(shop, known, here, 0 if by_family else 2 + int(exponential(dice) * 2), 1, count)
        there_last = _block_end(shop, known, there, 0 if by_family else 1 + below(dice, 2), 1, count)
        if by_family and uniform(dice) < 0.8:
            here = _block_end(shop, known, here, 0, -1, locked - 1)
            there = _block_end(shop, known, there, 0, -1, locked - 1)
    own_target, other_target = other_machine, machine
    if choice < 0.05:
        own_target, other_target = machine, other_machine
    elif 0.42 < choice < 0.5:
        own_target = cheap_machine(guide, job, dice)
    elif choice >= 0.5:
        if choice < 0.7 and uniform(dice) < 0.5:
            there = there_last + 1
        if choice >= 0.7:
            own_target = machine if choice < 0.82 else cheap_machine(guide, job, dice)
        if choice > 0.9 and shop.jobs[job]["old_machine"] >= 0 and last == here:
            there, own_target = _old_place(shop, known, job, locked), shop.jobs[job]["old_machine"]
        there_last = there - 1
    blocks = (here, last, own_target), (there, there_last, other_target)
    return _exchange(shop, run, known, guide, blocks, guide.waste * exponential(dice))


@subroutine
def _restay(shop: Shop, run: Run, known: Run, guide: Guide, dice: RandomState, here: int, there: int) -> bool:
    """Splits a stay in two, shifts work between two stays of a job, or joins them."""
    count, entries = known.score[0]["count"], run.entries
    job, sibling = entries[here]["job"], -1
    if shop.jobs[job]["one_stay"]:
        return False
    for at in range(count if count > len(shop.times) else 0):
        if entries[at]["job"] == job and at != here and (sibling < 0 or uniform(dice) < 0.5):
            sibling = at
    _touch(run, min(here, there, here if sibling < 0 else sibling), min(len(entries), count + 1))
    choice, duration = uniform(dice), entries[here]["duration"]
    if sibling >= 0 and choice < 0.3 and here >= guide.locked:
        for at in range(here, count - 1):
            entries[at] = entries[at + 1]
        run.score[0]["count"] -= 1
        sibling -= sibling > here
        return _make_up(shop, run, sibling)
    if sibling >= 0 and choice < 0.85:
        duration += (1 if uniform(dice) < 0.5 else -1) * max(guide.grain, duration * 0.002 ** uniform(dice))
    elif count < len(entries):
        gap = known.spans[there, below(dice, 2)] - known.spans[here, 0]
        duration = gap if 0 < gap < duration and uniform(dice) < 0.6 else duration * uniform(dice)
        sibling = max(guide.locked, there + below(dice, 2))
        for at in range(count, sibling, -1):
            entries[at] = entries[at - 1]
        here += here >= sibling
        entries[sibling]["job"] = job
        entries[sibling]["machine"] = (
            entries[here]["machine"] if uniform(dice) < 0.3 else cheap_machine(guide, job, dice)
        )
        run.score[0]["count"] += 1
    else:
        return False
    entries[here]["duration"] = duration = (
        int(duration / guide.grain + 0.5) * guide.grain if guide.grain else duration
    )
    least = max(
        shop.min_piece - 1e-9, SHORTEST_SEGMENT, _LEAST_SHARE * shop.times[job, entries[here]["machine"]]
    )
    return bool(duration >= least and _make_up(shop, run, sibling))


@inline
def _retest(shop: Shop, run: Run, dice: RandomState) -> bool:
    """Moves a test past others, names its tester, or leaves both to the timing again."""
    tests, choice = run.tests, uniform(dice)
    here = below(dice, len(tests))
    step = 1 + int(exponential(dice) * (2 + len(tests) / 50))
    there = min(len(tests) - 1, here + step) if uniform(dice) < 0.5 else max(0, here - step)
    test, other = tests[here], tests[there]
    if choice < 0.3:
        for _ in range(min(len(tests), 20)):
            if tests[here]["delay"] or tests[here]["tester"] >= 0:
                tests[here]["delay"], tests[here]["tester"] = 0.0, -1
                return True
            here = (here + 1) % len(tests)
        return False
    if choice < 0.8 or shop.tests.shape[1] == 1:
        if there == here or other["key"] == -inf:
            return False
        nudge = 1e-3 * shop.jobs[test["job"]]["test"] * (1 if there > here else -1)
        test["delay"] = other["key"] - test["arrival"] + nudge
    if choice > 0.7 and shop.tests.shape[1] > 1:
        test["tester"] = below(dice, shop.tests.shape[1])
        if shop.tests[test["job"], test["tester"]] == inf:
            return False
    return True


@inline
def _sort_by_start(run: Run, known: Run, locked: int) -> bool:
    """Makes neighbours in the list neighbours in time again."""
    count, starts = known.score[0]["count"], run.spans[:, 0]
    first = count
    for next_one in range(locked, count):
        at, start = next_one, known.spans[next_one, 0]
        while at > locked and starts[at - 1] > start:
            run.entries[at], starts[at] = run.entries[at - 1], starts[at - 1]
            at -= 1
        run.entries[at], starts[at] = known.entries[next_one], start
        first = min(first, at) if at < next_one else first
    _touch(run, first, count)
    return bool(first < count)


@subroutine
def propose(shop: Shop, run: Run, known: Run, guide: Guide, dice: RandomState, critical: int) -> bool:
    count, machines, locked = known.score[0]["count"], shop.times.shape[1], guide.locked
    choice = uniform(dice)
    _touch(run, count, count)
    if choice < guide.test_moves:
        return _retest(shop, run, dice)
    if choice > 1 - 0.2 / (20 + count / 4):
        return _sort_by_start(run, known, locked)
    here = locked + below(dice, count - locked)
    if uniform(dice) < guide.near_critical:
        here = min(count - 1, critical + machines // 2)
        here -= int(1.5 * machines * exponential(dice)) if uniform(dice) < 0.6 else below(dice, here + 1)
    there = locked + below(dice, count - locked)
    if uniform(dice) > guide.far_moves:
        there = here + (1 + int(exponential(dice) * 2 * machines)) * (1 if uniform(dice) < 0.5 else -1)
    if not locked <= there < count:
        there = locked + below(dice, count - locked)
    if not (locked <= here < count):
        return False
    if choice < guide.test_moves + guide.split_moves:
        return _restay(shop, run, known, guide, dice, below(dice, count) if locked else here, there)
    return _rearrange(shop, run, known, guide, dice, here, there)
