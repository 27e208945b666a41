"""Simulated annealing on one list for the whole line."""

from dataclasses import replace
from math import inf

from solver.sequence.chance import Dice, exponential
from solver.sequence.compiling import inline, kernel, subroutine
from solver.sequence.listing import Listing
from solver.sequence.moves import propose
from solver.sequence.shop import Record, Shop
from solver.sequence.slots import working_time
from solver.sequence.steering import Aim, Guide, compare, ranking
from solver.sequence.timing import Run, copy_row, evaluate

# There are many more ways to split a job or to delay a test than to leave it be. Without a price that
# rises with the temperature, chance alone would fill the list with them.
_CLUTTER = 3.0


class ListWalk:
    def __init__(self, start: Listing, shop: Shop, guide: Guide, aim: Aim, dice: Dice) -> None:
        self._start, self._fixed = start, (shop, guide, aim, dice)
        spare = 4 + len(start.entries) // 2 if guide.split_moves else 0
        self._now, self._next, self._best = (start.run(shop, spare) for _ in range(3))
        self.moves = 0

    def step(self, work: float, temperature: float) -> None:
        """For about `work` microseconds."""
        self.moves += _walk(*self._fixed, self._now, self._next, self._best, float(work), float(temperature))

    @property
    def best(self) -> Listing:
        entries = self._best.entries[: self._best.score["count"].item()]
        return replace(self._start, entries=entries.copy(), tests=self._best.tests.copy())

    @property
    def best_aims(self) -> tuple[float, float]:
        score = self._best.score[0]
        return ranking(self._fixed[2], score["makespan"], score["tardiness"], score["changes"])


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
def _copy_list(source: Run, target: Run) -> None:
    for at in range(source.score[0]["count"]):
        target.entries[at] = source.entries[at]
    for at in range(len(source.tests)):
        target.tests[at] = source.tests[at]
    target.score[0] = source.score[0]


@subroutine
def adopt(source: Run, target: Run, first: int) -> None:
    """Makes `target` the list that `source` has just timed from entry `first` on."""
    _copy_list(source, target)
    count, stride = source.score[0]["count"], source.stride
    for at in range(first // stride * stride, count):
        target.spans[at, 0], target.spans[at, 1] = source.spans[at, 0], source.spans[at, 1]
    copy_row(source.ready, target.ready)
    for mark in range(first // stride, count // stride + 1):
        copy_row(source.states[mark], target.states[mark])
    for mark in range(source.score[0]["first_test"] // stride, len(source.tests) // stride + 1):
        copy_row(source.test_states[mark], target.test_states[mark])


@inline
def _critical(run: Run) -> int:
    for at in range(run.score[0]["count"] - 1, -1, -1):
        if run.entries[at]["job"] == run.score[0]["awaited"]:
            return at
    return int(run.score[0]["count"] - 1)


@kernel
def _walk(
    shop: Shop,
    guide: Guide,
    aim: Aim,
    dice: Dice,
    now: Run,
    tried: Run,
    best: Run,
    work: float,
    temperature: float,
) -> int:
    """Returns how many lists it timed."""
    energy, critical, moves = _energy(shop, aim, now.score[0], temperature), _critical(now), 0
    each = (0.02 + 0.01 * (len(shop.setup_same) > 0)) * (1.6 if shop.has_downtime else 1.0)
    while work > 0:
        first = propose(shop, tried, now, guide, dice, critical)
        work -= 0.15 + 0.002 * len(shop.jobs)
        if first >= 0:
            evaluate(shop, tried, now, first)
            score, moves = tried.score[0], moves + 1
            tests = (len(now.tests) - score["first_test"]) * (0.5 + shop.tests.shape[1] / 4)
            work -= 0.3 + 0.008 * len(shop.jobs) + each * (score["count"] - first + tests)
            if score["makespan"] < inf and _is_better(aim, score, best.score[0]):
                _copy_list(tried, best)
            new = _energy(shop, aim, score, temperature)
            if new <= energy + temperature * exponential(dice):
                adopt(tried, now, first)
                energy, critical = new, _critical(now)
                continue
        _copy_list(now, tried)
    return moves
