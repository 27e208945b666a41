"""The few figures of a result that leave a worker process beside its bytes."""

from typing import NamedTuple

import solver
from app.contract.result import ScheduleResult


class Figures(NamedTuple):
    """What the metrics keep of a solve."""

    algorithm: str
    solve_seconds: float
    gap_percent: float
    # None unless tardiness is the first aim. A share of the total, since its bound is often 0.
    tardiness_gap_percent: float | None = None

    @classmethod
    def of(cls, result: solver.Result | ScheduleResult) -> "Figures":
        late, gap = result.tardiness, None
        if late and result.objective == "tardiness":
            gap = 0.0 if late.status == "optimal" else 100 * (1 - late.lower_bound / late.total)
        return cls(result.algorithm, result.solve_seconds, result.gap_percent, gap)
