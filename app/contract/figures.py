"""The few figures of a result that leave a worker process beside its bytes."""

from typing import NamedTuple

import solver
from app.contract.result import ScheduleResult


class Figures(NamedTuple):
    """What the metrics keep of a solve."""

    algorithm: str
    solve_seconds: float
    gap_percent: float

    @classmethod
    def of(cls, result: solver.Result | ScheduleResult) -> "Figures":
        return cls(result.algorithm, result.solve_seconds, result.gap_percent)
