"""Writes times for people."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from app.contract.fields import Objective, TimeUnit
from app.export.wall_clock import WallClock
from solver import Instance

SYMBOLS = {"second": "s", "minute": "min", "hour": "h"}
_MINUTES = {"second": 1 / 60, "minute": 1, "hour": 60}


@dataclass(frozen=True)
class Wording:
    unit: TimeUnit
    clock: WallClock | None

    def length(self, time: float) -> str:
        return f"{rounded(time)} {SYMBOLS[self.unit]}"

    def duration(self, time: float, *, in_days: bool = True) -> str:
        """Where there is a clock, in its two largest units: `2 d 3 h`. A sum of work is not told in days."""
        minutes = round(time * _MINUTES[self.unit])
        if self.clock is None or minutes < 60:
            return self.length(time)
        hours = minutes // 60
        parts = [(hours, "h"), (minutes % 60, "min")]
        if in_days and hours >= 24:
            parts = [(hours // 24, "d"), (hours % 24, "h")]
        return " ".join(f"{amount:,} {symbol}" for amount, symbol in parts if amount)

    def moment(self, time: float) -> str:
        if self.clock is None or not self.clock.reaches(time):
            return rounded(time)
        shown = self.clock.shows(time)
        return f"{day(shown)} {shown:%H:%M}" + (f":{shown:%S}" if self.unit == "second" else "")

    def span(self, start: float, end: float) -> str:
        """Names the day once where both ends fall on it."""
        last = self.moment(end)
        if self.clock:
            last = last.removeprefix(f"{day(self.clock.shows(start))} ")
        return f"{self.moment(start)} to {last}"

    @property
    def caption(self) -> str:
        return self.clock.zone_name if self.clock else f"{self.unit}s"


def puts_dues_first(instance: Instance, objective: Objective | None) -> bool:
    """The makespan's gap is then no fault of a plan, as a shorter one may have more lateness."""
    return instance.has_due_dates and instance.objective(objective) == "tardiness"


def day(shown: datetime) -> str:
    return f"{shown:%a} {shown.day} {shown:%b}"


def rounded(time: float) -> str:
    return f"{time:,.2f}".rstrip("0").rstrip(".") if abs(time) >= 1 else f"{Decimal(f'{time:.3g}'):f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
