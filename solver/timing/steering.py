"""What an annealing aims at, and where it looks."""

from typing import NamedTuple

from solver.model.limits import no_later
from solver.model.numeric import Floats, Ints
from solver.timing.compiling import inline


class Aim(NamedTuple):
    """The true aim picks the best list. The search walks on a smoother stand-in, with these weights."""

    tardiness_first: bool = False
    move_cost: float = 0.0
    tardiness: float = 0.0
    makespan: float = 0.0
    level: float = 0.0
    ends: float = 0.0
    change: float = 0.0
    stay: float = 0.0  # for each entry
    enough_tardiness: float = 0.0  # less earns nothing
    enough_makespan: float = 0.0


class Guide(NamedTuple):
    regrets: Floats  # [job, machine], the time by which the machine is dearer than the job's cheapest
    by_regret: Ints  # [job], its machines, the cheapest first
    able: Ints  # [job], how many can run it
    locked: int = 0  # entries at the head of the list that keep their place and their machine
    waste: float = 0.0  # the regret and set-up time that a move typically may add
    near_critical: float = 0.0  # the share of the moves that are made near the job that the end waits for
    far_moves: float = 0.0  # the share that may go anywhere in the list
    doubt: float = 0.0  # the energy by which a move typically may look too dear before it is given up
    test_moves: float = 0.0  # the share that change the tests
    split_moves: float = 0.0  # the share that split, resize or join stays
    grain: float = 0.0  # stays are cut at multiples of it, or anywhere if it is 0


@inline
def ranking(aim: Aim, makespan: float, tardiness: float, changes: int) -> tuple[float, float]:
    first, second = (tardiness, makespan) if aim.tardiness_first else (makespan, tardiness)
    return first + aim.move_cost * changes, second


@inline
def compare(one: float, other: float) -> int:
    """-1, 0 or 1 for less, the same but for rounding, or more."""
    return int(no_later(other, one)) - int(no_later(one, other))
