"""The set-up time that each operation brings with it, whatever the order.

When an operation first comes to a machine it follows another or the state at time 0, so it costs at least its
cheapest way in. When its family first comes there, that way leads in from another family or from that state.
What this costs more is paid before any of the family's operations, so each of them may be charged an equal
part. No way round by a third family is assumed to be longer.
"""

from collections.abc import Iterator
from math import inf

import numpy as np

from solver.model.numeric import Bools, Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.setups import Setups


def least_setups(problem: Problem) -> tuple[Floats, Floats]:
    """[pair] charges, and [machine] the most that is charged too much if one set-up there is free."""
    charges, spared = np.zeros(len(problem.pairs.time)), np.zeros(len(problem.machines))
    for machine, pairs, each, change, counts in _by_machine(problem):
        charges[pairs], spared[machine] = each + (change - each) / counts, change.max()
    return charges, spared


def cheapest_ways_in(problem: Problem) -> Floats:
    """[pair]: the least set-up, unless it is the machine's first."""
    ways_in = np.zeros(len(problem.pairs.time))
    for _, pairs, each, _, _ in _by_machine(problem):
        ways_in[pairs] = each
    return ways_in


def _by_machine(problem: Problem) -> Iterator[tuple[int, Ints, Floats, Floats, Ints]]:
    """Each machine with a rule, its pairs, their cheapest ways in, and their families' ways in and sizes."""
    setups, pairs = problem.setups, problem.pairs
    if not len(setups.same):
        return
    by_machine = pairs.machine.argsort(kind="stable")
    on = np.split(by_machine, np.bincount(pairs.machine, minlength=len(problem.machines)).cumsum()[:-1])
    for machine in np.flatnonzero(setups.rule_of >= 0).tolist():
        if not len(operations := pairs.operation[on[machine]]):
            continue
        families = problem.families[operations]
        counts = np.bincount(families, minlength=setups.to.shape[1])
        change, from_own = (
            each[families] for each in _ways_in(setups, setups.rule_of.item(machine), counts > 0)
        )
        from_own[counts[families] < 2] = inf
        if setups.first_family[machine] >= 0:
            # The quickest start of any of a family's operations stands for all, as it may be the first.
            from_start = np.full(len(counts), inf)
            np.minimum.at(from_start, families, setups.first_times(machine, operations, families))
            change = np.minimum(change, from_start[families])
        # With no way in, an operation can only be first. A machine's only family needs no change.
        change = np.where(change < inf, change, np.where(from_own < inf, from_own, 0.0))
        change[problem.running[operations]] = 0
        yield machine, on[machine], np.minimum(change, from_own), change, counts[families]


def _ways_in(setups: Setups, rule: int, present: Bools) -> tuple[Floats, Floats]:
    """To each family: the least time from another that is present, and the time from itself."""
    count = len(present)
    own = slice(*setups.listed_keys.searchsorted([rule * count**2, (rule + 1) * count**2]))
    before, after = np.divmod(setups.listed_keys[own] - rule * count**2, count)
    times, same = setups.listed_times[own], before == after
    from_own = np.full(count, setups.same[rule])
    from_own[after[same]] = times[same]
    changes = present[before] & ~same
    unlisted = present.sum() - present - np.bincount(after[changes], minlength=count)
    from_others = np.where(unlisted > 0, setups.to[rule], inf)
    np.minimum.at(from_others, after[changes], times[changes])
    return from_others, from_own
