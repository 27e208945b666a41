"""An operation that may be split, as a number of stays."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from math import ceil, inf, lcm
from typing import NamedTuple

from solver.exact.work import Floor, Work
from solver.problem.arrays import Problem

_FINEST_SHARE = 10**6


class Shares(NamedTuple):
    """A tick on a machine does `rates[machine]` of the `whole`."""

    whole: int
    rates: dict[int, int]


def most_stays(problem: Problem, operation: int) -> float:
    """It gets less than a step too much, and so no more steps than it takes on its slowest machine."""
    times, step = problem.pairs.time[slice(*problem.pairs.first[operation : operation + 2])], problem.step
    if problem.one_stay[operation] or not step:
        return 1 if problem.one_stay[operation] else inf
    return max(1, ceil(times.max() / step) // max(1, ceil(problem.min_piece / step - 1e-6)))


def shares_of(times: Mapping[int, float]) -> Shares | None:
    """From its time in ticks on each machine, if small whole numbers can say it."""
    exact = {machine: Fraction(time).limit_denominator(1000) for machine, time in times.items()}
    whole = lcm(*(time.numerator for time in exact.values()))
    if not 0 < whole <= _FINEST_SHARE or any(abs(exact[each] / times[each] - 1) > 1e-12 for each in times):
        return None
    return Shares(whole, {machine: int(whole / time) for machine, time in exact.items()})


def split(floor: Floor, operation: int, count: int, shares: Shares) -> list[Work]:
    stays = [floor.work(operation, list(shares.rates)) for _ in range(count)]
    _long_enough(floor, stays)
    _in_order(floor, stays)
    _all_done(floor, stays, shares)
    return stays


def _long_enough(floor: Floor, stays: list[Work]) -> None:
    sat, is_split = floor.sat, floor.one_of(list(stays[1].on.values()))
    for stay in stays:
        for machine, there in stay.on.items():
            load = stay.loads[machine] = floor.time()
            sat.add(load >= there)
            sat.add(load == 0).only_enforce_if(~there)
            sat.add(load >= floor.ticks.up(floor.problem.min_piece)).only_enforce_if(there, is_split)


def _in_order(floor: Floor, stays: list[Work]) -> None:
    """The stays that are not used come last, and two that only downtime parts would be one."""
    sat, used = floor.sat, [floor.one_of(list(stay.on.values())) for stay in stays]
    for (before, after), (was_used, is_used) in zip(pairwise(stays), pairwise(used), strict=True):
        sat.add_implication(is_used, was_used)
        sat.add(after.start >= before.end)
        sat.add(after.end == before.end).only_enforce_if(~is_used)
        for machine in after.on:
            gap = floor.uptime(machine, after.start) - floor.uptime(machine, before.end)
            sat.add(gap > 0).only_enforce_if(before.on[machine], after.on[machine])


def _all_done(floor: Floor, stays: list[Work], shares: Shares) -> None:
    """With a step it may get more, but less than one step of the fastest machine used."""
    sat, pairs = floor.sat, [(stay, *rate) for stay in stays for rate in shares.rates.items()]
    excess = sum(rate * stay.loads[machine] for stay, machine, rate in pairs) - shares.whole
    allowed = sat.new_int_var(0, max(shares.rates.values()), "")
    rounding = [(rate - 1) * stay.on[machine] for stay, machine, rate in pairs]
    sat.add_max_equality(allowed, rounding if floor.problem.step else [0])
    sat.add(excess >= 0)
    sat.add(excess <= allowed)
