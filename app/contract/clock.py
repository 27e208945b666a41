"""Converts between instants and the solver's times. Both count elapsed time, whatever the wall clocks do."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

from app.contract.fields import TimeUnit
from app.contract.refusals import bad_input
from solver import Fault

_UNITS = {"second": timedelta(seconds=1), "minute": timedelta(minutes=1), "hour": timedelta(hours=1)}


@dataclass(frozen=True)
class Clock:
    """`start` has a fixed offset, as every instant read from a request does. Instants come out in `zone`."""

    start: datetime
    unit: TimeUnit
    zone: tzinfo | None = None

    def time(self, instant: datetime) -> float:
        """Negative before the start."""
        return (instant - self.start) / _UNITS[self.unit]

    def instant(self, time: float) -> datetime:
        try:
            instant = self.start + time * _UNITS[self.unit]
            return instant.astimezone(self.zone) if self.zone else instant
        except OverflowError:
            message = (
                f"Time {time:.10g}, counted in {self.unit}s from start, lies outside the years 1 to 9999; "
                "correct start, time_unit or the times."
            )
            raise bad_input([Fault(("start",), message)]) from None
