"""Random numbers for compiled code. The state is an array, so a seed repeats across calls and threads."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from solver.timing.compiling import inline

RandomState = NDArray[np.uint64]

_QUANTILES = -np.log((np.arange(2048) + 0.5) / 2048)


def random_state_for(seed: object) -> RandomState:
    return np.array([Random(str(seed)).getrandbits(64) | 1], dtype=np.uint64)


@inline
def uniform(random: RandomState) -> float:
    """In [0, 1), by Vigna's xorshift64*."""
    bits = random[0]
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    random[0] = bits
    return float(np.int64((bits * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11))) * 2.0**-53


@inline
def below(random: RandomState, count: int) -> int:
    return int(uniform(random) * count)


@inline
def exponential(random: RandomState) -> float:
    """With the mean 1, from a table, as a logarithm costs as much as the rest of a move."""
    return float(_QUANTILES[below(random, len(_QUANTILES))])


@inline
def chance(random: RandomState, share: float) -> bool:
    return uniform(random) < share


@inline
def geometric(random: RandomState, mean: float) -> int:
    """From 0, with about this mean."""
    return int(exponential(random) * mean)
