"""Names for the array types, and a sum by groups."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def sums(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """The total of the values in each of at least `count` groups."""
    return np.asarray(np.bincount(groups, values, count), dtype=np.float64)
