"""How good a run's schedule is, kept beside its result so that a poll need not read that."""

import math

from app.contract.fields import Objective, Output
from app.contract.result import Tardiness


class Standing(Output):
    objective: Objective
    tardiness: Tardiness | None
    aims: tuple[float, float]
    """As in `solver.Result`."""
    pin_delay: float = 0.0
    """As in `solver.Result`. A run that was stored by an earlier release has none."""

    @classmethod
    def stored(cls, text: str | None, makespan: float | None) -> "Standing | None":
        if text:
            return cls.model_validate_json(text)
        # Earlier releases knew no other aim.
        return None if makespan is None else cls(objective="makespan", tardiness=None, aims=(makespan, 0))

    def beats(self, other: "Standing") -> bool:
        for mine, theirs in zip((self.pin_delay, *self.aims), (other.pin_delay, *other.aims), strict=True):
            if not math.isclose(mine, theirs, abs_tol=1e-6):
                return mine < theirs
        return False
