"""Simulated annealing on one list for the whole line."""

from dataclasses import replace
from math import inf

import numpy as np

from solver.model.numeric import Floats
from solver.search.random_state import RandomState, below, exponential
from solver.timing.compiling import inline, kernel, subroutine
from solver.timing.kernel_data import Record, Shop
from solver.timing.list_timing import Run, copy_row, count_changes, finish, level_of, resume, time_stride
from solver.timing.moves import propose
from solver.timing.operation_list import Listing
from solver.timing.placing import working_time
from solver.timing.steering import Aim, Guide, compare, ranking

# There are many more ways to split a job or to delay a test than to leave it be. Without a price that
# rises with the temperature, chance alone would fill the list with them.
_CLUTTER = 3.0


class ListWalk:
    def __init__(self, start: Listing, shop: Shop, guide: Guide, aim: Aim, dice: RandomState) -> None:
        self._start, self._shop, self._guide, self.aim, self._dice = start, shop, guide, aim, dice
        spare = 4 + len(start.entries) // 2 if guide.split_moves else 0
        self._now, self._next, self._best = (start.run(shop, spare) for _ in range(3))
        self._marks = np.zeros((len(self._now.states), 2))
        self.moves = 0

    def step(self, work: float, temperature: float) -> None:
        """For about `work` microseconds."""
        runs = self._now, self._next, self._best
        self.moves += _walk(
            self._shop, self._guide, self.aim, self._dice, *runs, self._marks, float(work), float(temperature)
        )

    @property
    def figures(self) -> tuple[float, float]:
        """The makespan and the tardiness where it stands."""
        return self._now.score["makespan"].item(), self._now.score["tardiness"].item()

    @property
    def best(self) -> Listing:
        entries = self._best.entries[: self._best.score["count"].item()]
        return replace(self._start, entries=entries.copy(), tests=self._best.tests.copy())

    @property
    def best_aims(self) -> tuple[float, float]:
        score = self._best.score[0]
        return ranking(self.aim, score["makespan"], score["tardiness"], score["changes"])


@inline
def _energy(shop: Shop, aim: Aim, score: Record, temperature: float) -> float:
    if score["makespan"] == inf:
        return inf
    return float(
        aim.tardiness * max(score["tardiness"], aim.enough_tardiness)
        + aim.makespan * working_time(shop, max(score["makespan"], aim.enough_makespan))
        + aim.level * score["level"]
        + aim.ends * score["ends"]
        + aim.change * score["changes"]
        + aim.stay * score["count"]
        + _CLUTTER * temperature * (score["count"] + score["overruled"])
    )


@inline
def _is_better(aim: Aim, score: Record, best: Record) -> bool:
    first, second = ranking(aim, score["makespan"], score["tardiness"], score["changes"])
    best_first, best_second = ranking(aim, best["makespan"], best["tardiness"], best["changes"])
    if order := compare(first, best_first) or compare(second, best_second):
        return order < 0
    return (score["changes"], score["count"], score["ends"]) < (best["changes"], best["count"], best["ends"])


@inline
def _copy_list(source: Run, target: Run, first: int, stop: int, with_tests: bool) -> None:
    for at in range(first, stop):
        target.entries[at] = source.entries[at]
    for at in range(len(source.tests) * with_tests):
        target.tests[at] = source.tests[at]
    target.score[0] = source.score[0]


@subroutine
def _adopt(source: Run, target: Run) -> None:
    """Makes `target` the list that `source` has just timed."""
    score, stride = source.score[0], source.stride
    _copy_list(source, target, score["first_changed"], score["stop_changed"], True)
    for at in range(score["first_changed"] // stride * stride, score["count"]):
        target.spans[at, 0], target.spans[at, 1] = source.spans[at, 0], source.spans[at, 1]
    copy_row(source.ready, target.ready)
    for at in range(score["first_test"], len(source.tests)):
        target.lags[source.tests[at]["job"]] = source.lags[source.tests[at]["job"]]
    for mark in range(score["first_changed"] // stride, score["count"] // stride + 1):
        copy_row(source.states[mark], target.states[mark])
    for mark in range(score["first_test"] // stride, len(source.tests) // stride + 1):
        copy_row(source.test_states[mark], target.test_states[mark])


@subroutine
def _survey(shop: Shop, aim: Aim, run: Run, marks: Floats, dice: RandomState) -> int:
    """Notes at each mark what a delay from there on would cost, and returns a critical entry.

    That is one of the late ones while there is tardiness to be rid of, and else the one the end waits for.
    """
    count, cost = run.score[0]["count"], aim.level
    critical, late_count = count - 1, 0
    for at in range(count - 1, -1, -1):
        job = run.entries[at]["job"]
        is_late = run.ready[job] + run.lags[job] > shop.jobs[job]["due"]
        cost += aim.ends + aim.tardiness * shop.jobs[job]["weight"] * is_late
        late_count += is_late
        critical = at if job == run.score[0]["awaited"] else critical
        if at % run.stride == 0:
            marks[at // run.stride, 0], marks[at // run.stride, 1] = -1.0, cost
    if aim.tardiness_first and run.score[0]["tardiness"] > aim.enough_tardiness and late_count:
        critical, to_pass = -1, below(dice, late_count)
        while to_pass >= 0:
            critical += 1
            job = run.entries[critical]["job"]
            to_pass -= run.ready[job] + run.lags[job] > shop.jobs[job]["due"]
    return int(critical)


@inline
def _time_unless_hopeless(shop: Shop, aim: Aim, tried: Run, now: Run, marks: Floats, allowed: float) -> int:
    """Times stage 1, and returns the entry at which it gave up, or one past the count.

    A delay that a move leaves behind seldom heals, so what the jobs so far have lost, and the delay at the
    price of those to come, foretell the energy. Most moves end here, after a few entries.
    """
    score, lost, moved = tried.score[0], 0.0, False
    for begin in range(resume(shop, tried, now, score["first_changed"]), score["count"] + 1, tried.stride):
        if score["stop_changed"] <= begin < score["count"] and score["count"] == now.score[0]["count"]:
            mark = marks[begin // tried.stride]
            if mark[0] < 0:
                mark[0] = level_of(shop, now.states[begin // tried.stride])
            delay = level_of(shop, tried.states[-1]) - mark[0]
            if lost + delay * mark[1] > allowed or not (moved or delay):
                return int(begin)
        time_stride(shop, tried, begin)
        for at in range(begin, min(score["count"], begin + tried.stride)):
            job = tried.entries[at]["job"]
            new, old, due = tried.ready[job], now.ready[job], shop.jobs[job]["due"] - now.lags[job]
            moved |= new != old
            lost += aim.ends * (new - old)
            if max(new, old) > due:
                lost += aim.tardiness * shop.jobs[job]["weight"] * (max(new, due) - max(old, due))
    return int(score["count"] + 1)


@kernel
def _walk(
    shop: Shop,
    guide: Guide,
    aim: Aim,
    dice: RandomState,
    now: Run,
    tried: Run,
    best: Run,
    marks: Floats,
    work: float,
    temperature: float,
) -> int:
    """Returns how many moves it timed, wholly or in part. Between moves, `tried` is a copy of `now`."""
    energy, critical, moves = (
        _energy(shop, aim, now.score[0], temperature),
        _survey(shop, aim, now, marks, dice),
        0,
    )
    each = (0.04 + 0.015 * (len(shop.setup_same) > 0)) * (1.7 if shop.has_downtime else 1.0)
    score, jobs = tried.score[0], len(shop.jobs)
    while work > 0:
        reached = finished = 0
        worth_timing = propose(shop, tried, now, guide, dice, critical)
        first, stop = score["first_changed"], score["stop_changed"]
        work -= 0.3 + 0.005 * (stop - first)
        if worth_timing:
            moves += 1
            allowed = temperature * exponential(dice)
            if shop.replans:
                score["changes"] = count_changes(shop, tried)
                work -= 0.006 * jobs
            spare = (
                allowed
                + guide.doubt * exponential(dice)
                - aim.change * (score["changes"] - now.score[0]["changes"])
            )
            reached = _time_unless_hopeless(shop, aim, tried, now, marks, spare)
            work -= (
                0.2
                + each * (reached - first + tried.stride / 2)
                + 0.003 * jobs * (score["count"] > len(shop.times))
            )
            finished = reached > score["count"]
        if finished:
            finish(shop, tried, now, False)
            work -= (
                0.3
                + 0.015 * jobs
                + each * (len(now.tests) - score["first_test"]) * (0.2 + shop.tests.shape[1] / 4)
            )
            if score["makespan"] < inf and _is_better(aim, score, best.score[0]):
                _copy_list(tried, best, 0, score["count"], True)
            new = _energy(shop, aim, score, temperature)
            if new <= energy + allowed:
                _adopt(tried, now)
                energy, critical = new, _survey(shop, aim, now, marks, dice)
                work -= 0.015 * jobs
                continue
        if reached:
            split = max(score["count"], now.score[0]["count"]) > len(shop.times)
            for at in range(
                0 if split else first // now.stride * now.stride,
                score["count"] if split else min(reached, score["count"]),
            ):
                tried.ready[tried.entries[at]["job"]] = now.ready[tried.entries[at]["job"]]
        _copy_list(now, tried, first, stop, bool(finished or first == stop == score["count"]))
    return moves
