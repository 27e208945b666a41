"""What the service answers to `/what-if`."""

from typing import Literal

from app.contract.fields import Output
from app.contract.result import Tardiness


class Base(Output):
    """The best plan found for the line as it is."""

    makespan: float
    """When its last segment ends."""
    tardiness: Tardiness | None
    """Null without due dates."""


class Scenario(Output):
    """The line with one thing more. The figures are those of a checked schedule."""

    kind: Literal["resource", "machine", "tester"]
    """One more unit of a resource, or a copy of one of `machines` or of `stage2_machines`."""
    id: str
    """The resource, or the machine that is copied. It stands for the identical machines of its group."""
    message: str
    """What it brings, in one sentence."""
    makespan: float
    """When the last segment ends."""
    tardiness: Tardiness | None
    """Null without due dates."""
    gain_percent: float
    """How much of the base's first aim it saves; never negative."""
    gain_at_most_percent: float
    """No valid schedule of this scenario saves more."""


class WhatIf(Output):
    """What would help."""

    base: Base
    """The line as it is."""
    scenarios: list[Scenario]
    """At most 20, the best first."""
