"""Rounding to the `time_step`. A step of 0 leaves times as they are."""

import numpy as np

from solver.model.limits import SHORTEST_SEGMENT
from solver.model.numeric import Floats


def up_to_step(times: Floats, step: float) -> Floats:
    rounded: Floats = np.ceil(times / step - 1e-9) * step + 0.0 if step else times
    return rounded


def work_in_steps(times: Floats, step: float) -> Floats:
    """Work, of which the tolerance may stay undone rather than cost a whole step."""
    rounded: Floats = np.ceil((times - SHORTEST_SEGMENT) / step).clip(1) * step if step else times
    return rounded
