"""Names for the array types, and what several packages do with arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Records = NDArray[Any]
Record = Any


def record_type(floats: str, ints: str) -> np.dtype[Any]:
    return np.dtype([*((name, "f8") for name in floats.split()), *((name, "i8") for name in ints.split())])


def offsets(counts: Ints) -> Ints:
    """From the lengths of consecutive ranges: where each begins, and where the last stops."""
    return np.append(0, counts.cumsum()).astype(np.intp)


def ranges(firsts: Ints, counts: Ints) -> Ints:
    """The ranges from `firsts` with these lengths, concatenated."""
    return np.repeat(firsts - offsets(counts)[:-1], counts) + np.arange(counts.sum())


def ranks_of(values: Floats) -> Ints:
    """Each value's place among them all. Equal ones keep their order."""
    return values.argsort(kind="stable").argsort()


def sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """The total of the values in each of at least `count` groups."""
    return np.asarray(np.bincount(groups, values, count), dtype=np.float64)
