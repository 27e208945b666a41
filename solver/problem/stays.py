"""Turns the pieces of a nearly valid draft into stays that do each operation's work exactly."""

from collections.abc import Sequence

import numpy as np

from solver.model.limits import SHORTEST_SEGMENT, slack
from solver.model.numeric import Bools, Floats, Ints, Records, sums
from solver.problem.arrays import STAY, Problem
from solver.problem.steps import work_in_steps
from solver.problem.supply import edges_of

_CRUMB = 1e-11  # of the makespan: a stay this short is rounding noise


def stays_of(problem: Problem, pieces: Records) -> tuple[Records, Floats]:
    """Entries with their starts, in that order, from pieces in that order. No crumbs are left."""
    pieces, lengths = _joined(problem, pieces)
    operations = pieces["operation"]
    entries = problem.whole_entries(problem.pairs.find(operations, pieces["machine"]))
    kept = np.zeros(len(entries), dtype=bool)
    kept[np.unique(operations, return_index=True)[1]] = True
    is_split = np.bincount(operations, minlength=problem.size) > 1
    split = np.flatnonzero((is_split & ~problem.one_stay)[operations])
    split = split[operations[split].argsort(kind="stable")]
    kept[split], latest = False, pieces["end"].max(initial=0)
    for own in np.split(split, np.flatnonzero(np.diff(operations[split])) + 1) if len(split) else ():
        wholes = problem.pairs.time[entries["pair"][own]].tolist()
        for at, duration in exact_durations(wholes, lengths[own].tolist(), problem, latest).items():
            entries["duration"][own[at]], kept[own[at]] = duration, True
    return entries[kept], pieces["start"][kept]


def resumes(pieces: Records) -> tuple[Ints, Bools]:
    """The pieces by machine, and whether each follows the one before it in its operation too."""
    order, turn = (
        pieces["machine"].argsort(kind="stable"),
        pieces["operation"].argsort(kind="stable").argsort(),
    )
    machines, operations = pieces["machine"][order], pieces["operation"][order]
    follows = (np.diff(machines) == 0) & (np.diff(operations) == 0) & (np.diff(turn[order]) == 1)
    return order, np.append(False, follows)[: len(order)]


def counted_stays(problem: Problem, pieces: Records) -> Records:
    """From pieces in order of start, on the machines whose work counts. What comes straight back is one."""
    order, follows = resumes(pieces)
    firsts = pieces[np.sort(order[~follows])]
    firsts = firsts[problem.counted[firsts["machine"]]]
    stays, by_operation = np.zeros(len(firsts), STAY), firsts["operation"].argsort(kind="stable")
    stays["operation"], stays["machine"] = firsts["operation"], firsts["machine"]
    in_turn = firsts["operation"][by_operation]
    stays["turn"][by_operation] = np.arange(len(firsts)) - in_turn.searchsorted(in_turn)
    return stays


def _joined(problem: Problem, pieces: Records) -> tuple[Records, Floats]:
    """The first of the pieces that touch, or that only downtime parts, each with their length together."""
    order, follows = resumes(pieces)
    ends_before = np.roll(pieces["end"][order], 1)
    follows &= (pieces["start"][order] <= ends_before + slack(ends_before)) | np.isin(
        ends_before, edges_of((*problem.machines, *problem.resources))
    )
    lengths = sums((~follows).cumsum() - 1, (pieces["end"] - pieces["start"])[order])
    in_time = order[~follows].argsort()
    return pieces[order[~follows][in_time]], lengths[in_time]


def exact_durations(
    wholes: Sequence[float], lengths: Sequence[float], problem: Problem, makespan: float
) -> dict[int, float]:
    """Of one operation's stays, by their place. `wholes` are its times on their machines.

    Where they hold too much work, or too little each, the smallest are dropped.
    """
    durations = [in_steps(problem, length) for length in lengths]
    shares = [duration / whole for duration, whole in zip(durations, wholes, strict=True)]
    least, crumb = problem.min_piece - slack(problem.min_piece), max(SHORTEST_SEGMENT, _CRUMB * makespan)
    kept = sorted(range(len(shares)), key=shares.__getitem__, reverse=True)
    kept[1:] = [at for at in kept[1:] if shares[at] * wholes[kept[0]] >= crumb and durations[at] >= least]
    while True:
        # The fastest machine makes up the difference, which a slow one would magnify.
        main = min(kept, key=lambda at: (wholes[at], -shares[at]))
        rest = (1.0 - sum(shares[at] for at in kept if at != main)) * wholes[main]
        if len(kept) == 1 or (rest > 0 and min(rest, durations[kept[0]]) >= least):
            return {at: in_steps(problem, rest) if at == main else durations[at] for at in kept}
        kept.pop()


def in_steps(problem: Problem, duration: float) -> float:
    if problem.step:
        return work_in_steps(np.array([duration]), problem.step).item()
    return max(duration, SHORTEST_SEGMENT)
