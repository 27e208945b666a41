"""What the service answers to `/what-if`."""

from datetime import date
from typing import Literal

from app.contract.fields import Output
from app.contract.result import Tardiness


class Base(Output):
    """The best plan found for the line as it is."""

    makespan: float
    """When its last segment ends."""
    tardiness: Tardiness | None
    """Null without due dates."""


class AddedShift(Output):
    """A shift to add to a calendar's `shifts` as it is."""

    start: str
    """When it begins, on the plant's clocks."""
    end: str
    """When it ends."""
    dates: list[date]
    """The dates on which it starts."""
    units: int | None
    """A resource's units that are present; null for all."""


class Scenario(Output):
    """The line with one thing more. The figures are those of a checked schedule."""

    kind: Literal["resource", "machine", "tester", "overtime", "extra_day"]
    """What is added.

    `resource`: one more unit. `machine`, `tester`: a copy of one of `machines` or `stage2_machines`.
    `overtime`: two more hours each working day. `extra_day`: the first closed day is worked.
    """
    id: str | None
    """The resource, the machine that is copied, or the calendar; null for all calendars at once."""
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
    shifts: dict[str, list[AddedShift]] | None = None
    """For `overtime` and `extra_day`, the added shifts by calendar; otherwise null."""


class WhatIf(Output):
    """What would help."""

    base: Base
    """The line as it is."""
    scenarios: list[Scenario]
    """At most 20, the best first."""
