"""The set-up time that each job brings with it, whatever the order.

When a job first comes to a machine it follows another job or the state at time 0, so it costs at least its
cheapest way in. When its family first comes there, that way leads in from another family or from that state.
What this costs more is paid before any of the family's jobs, so each of them may be charged an equal part.
No way round by a third family is assumed to be longer.
"""

from math import inf

import numpy as np

from solver.model.numeric import Bools, Floats, Ints
from solver.problem.arrays import Problem
from solver.problem.setups import Setups


def least_setups(problem: Problem, jobs: Ints, times: Floats, first_machine: int) -> tuple[Floats, Floats]:
    """[job, machine] charges, and [machine] the most that is charged too much if one set-up there is free."""
    setups, families = problem.setups, problem.families[jobs]
    charges, spared = np.zeros(times.shape), np.zeros(times.shape[1])
    rules = setups.rule_of[first_machine:][: times.shape[1]]
    # A job needs no set-up where it is running, but one at stage 1 still needs that for its test.
    goes_on = problem.running[jobs] & ((jobs < problem.size) == (first_machine == 0))
    for rule in np.unique(rules[rules >= 0]).tolist():
        machines = np.flatnonzero(rules == rule)
        able = (times[:, machines] < inf).any(axis=1)
        counts = np.bincount(families[able], minlength=setups.to.shape[1])
        from_others, from_own = (each[families] for each in _ways_in(setups, rule, counts > 0))
        from_own[counts[families] < 2] = inf
        for machine in machines.tolist():
            first, change = setups.first_family[first_machine + machine, None], from_others
            if first >= 0:
                change = np.minimum(change, setups.times(first_machine + machine, first, families))
            # With no way in, a job can only be first. A machine's only family needs no change.
            change = np.where(change < inf, change, np.where(from_own < inf, from_own, 0.0))
            each = np.minimum(change, from_own)
            charged = (times[:, machine] < inf) & ~goes_on
            charges[:, machine] = charged * (each + (change - each) / counts[families].clip(1))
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
