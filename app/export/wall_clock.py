"""What the clock on the wall shows at a time of the schedule."""

from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo

from app.contract.clock import Clock
from app.contract.fields import TimeUnit
from app.contract.refusals import ProblemError


class WallClock:
    """In `zone`, or else in the offset of `start`."""

    def __init__(self, start: datetime, unit: TimeUnit, zone: tzinfo | None) -> None:
        self._clock = Clock(start.replace(tzinfo=timezone(start.utcoffset() or timedelta())), unit)
        self._zone = zone or start.tzinfo
        self.zone_name = str(self._zone)

    def shows(self, time: float) -> datetime:
        """To the nearest second, and without a zone."""
        instant = self._clock.instant(time)
        with suppress(OverflowError):  # within a day of either end of the calendar
            instant = (instant + timedelta(milliseconds=500)).astimezone(self._zone)
        return instant.replace(microsecond=0, tzinfo=None)

    def reaches(self, time: float) -> bool:
        """Whether it lies within the years 1 to 9999, as a due date need not."""
        try:
            self._clock.instant(time)
        except ProblemError:
            return False
        return True

    def elapsed(self, time: float) -> timedelta:
        return self._clock.instant(time) - self._clock.start

    def time(self, shown: datetime) -> float:
        return self._clock.time(shown.replace(tzinfo=self._zone))
