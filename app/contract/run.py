"""What the service says about a run."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.contract.fields import Objective, Output
from app.contract.result import Tardiness

RunState = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Run(Output):
    """A solve that outlives its connection."""

    id: str
    """Its name under `/runs/`."""
    state: RunState
    """`succeeded`, `failed` and `cancelled` are final."""
    makespan: float | None
    """The makespan of the best schedule so far; null until there is one."""
    lower_bound: float | None
    """The bound that goes with that schedule."""
    gap_percent: float | None
    """100 × (makespan − lower_bound) / lower_bound."""
    has_result: bool
    """Whether `/runs/{id}/result` has a schedule to give."""
    reason: str | None
    """Why it failed; null in every other state."""
    attempts: int
    """How often a worker has taken it up. An orderly shutdown does not count."""
    created_at: datetime
    """When it was accepted."""
    finished_at: datetime | None
    """When it reached its final state."""
    objective: Objective | None = None
    """The first aim, by which the best schedule so far is chosen; null until there is one."""
    tardiness: Tardiness | None = None
    """The tardiness of the best schedule so far; null without due dates."""


class RunQuery(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    state: RunState | None = None
    """Only runs in this state."""
    limit: int = Field(default=50, ge=1, le=500)
    """The most runs on a page."""
    cursor: str | None = Field(default=None, pattern=r"^[0-9]{1,18}-[0-9a-f]{32}$")
    """The `next_cursor` of the page before."""


class RunPage(Output):
    """Some of the caller's runs."""

    runs: list[Run]
    """The newest first."""
    next_cursor: str | None
    """Pass it as `cursor` for the next page; null on the last."""
