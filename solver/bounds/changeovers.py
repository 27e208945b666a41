"""The set-up time that each operation brings with it, whatever the order.

When an operation first comes to a machine it follows another or the state at time 0, so it costs at least its
cheapest way in. When its family first comes there, that way leads in from another family or from that state.
What this costs more is paid before any of the family's operations, so each of them may be charged an equal
part. No way round by a third family is assumed to be longer.
"""

from math import inf

import numpy as np

from solver.model.numeric import Bools, Floats
from solver.problem.arrays import Problem
from solver.problem.setups import Setups


def least_setups(problem: Problem) -> tuple[Floats, Floats]:
    """[pair] charges, and [machine] the most that is charged too much if one set-up there is free."""
    setups, pairs = problem.setups, problem.pairs
    charges, spared = np.zeros(len(pairs.time)), np.zeros(len(problem.machines))
    if not len(setups.same):
        return charges, spared
    by_machine = pairs.machine.argsort(kind="stable")
    on = np.split(by_machine, np.bincount(pairs.machine, minlength=len(spared)).cumsum()[:-1])
    for machine in np.flatnonzero(setups.rule_of >= 0).tolist():
        operations = pairs.operation[on[machine]]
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
        each, charged = np.minimum(change, from_own), ~problem.running[operations]
        charges[on[machine]] = charged * (each + (change - each) / counts[families])
        spared[machine] = change[charged].max(initial=0)
    return charges, spared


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
