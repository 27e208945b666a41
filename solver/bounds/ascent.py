"""Gradient steps for a bound's multipliers. They decide how high it gets, never whether it holds."""

import numpy as np

from solver.model.numeric import Floats

_MOMENTUM, _MEMORY = 0.5, 0.1  # the weights of the newest gradient in the mean and in the mean square


class Ascent:
    """As in Adam, each multiplier moves by its mean gradient over that gradient's usual size."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._mean, self._square = np.zeros((2, *shape))
        self._steps = 0

    def direction(self, gradient: Floats, noise: float) -> Floats:
        """About 1 where the gradient keeps its sign. One far below `noise` moves nothing."""
        self._steps += 1
        self._mean += _MOMENTUM * (gradient - self._mean)
        self._square += max(_MEMORY, 1 / self._steps) * (gradient**2 - self._square)
        direction: Floats = self._mean / (np.sqrt(self._square) + noise)
        return direction
