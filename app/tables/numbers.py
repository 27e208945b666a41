"""Reads numbers and durations in the ways that people and spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from app.contract.fields import TimeUnit
from app.tables.faults import CellError, Report, quoted
from app.tables.options import DecimalMark
from app.tables.sheet import Padded

SECONDS = {"second": 1, "minute": 60, "hour": 3600}
UNITS: dict[str, TimeUnit] = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "second"),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], "minute"),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], "hour"),
}

_MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*|\d*)"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in [(".", ","), (",", ".")]
}
_PLAIN = re.compile(r"\d{1,12}(\.\d\d?)?")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?([AP]M))?")
_AMOUNT = re.compile(r"(\d[\d.,]*) ?([a-z]+)\.? ?")
_PLAIN_SIGNS = str.maketrans("−．，", "-.,")
_LONGEST = 40


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that the text allows."""
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if len(text) <= _LONGEST and form.fullmatch(text)
    }


def _tidy(value: float) -> float:
    """Whole numbers as integers, and without the noise that formulas leave in the last digits."""
    if not abs(value) < 1e15:
        raise CellError("The number is too large; correct it.")
    value = float(f"{value:.15g}")
    return int(value) if value.is_integer() else value


class Numbers:
    """`1,234` is read only if the caller, or another cell that uses a comma, says what the comma is."""

    def __init__(
        self,
        texts: Iterable[str],
        decimal: DecimalMark | None,
        unit: TimeUnit,
        separator: str | None,
        report: Report,
    ) -> None:
        self._stated = _MARKS[decimal] if decimal else None
        self._unit = unit
        self._report = report
        # For each mark in the file, the decimal marks that the cells with it prove.
        self._proved: dict[str, set[str]] = {".": set(), ",": set()}
        for text in {text.rstrip("% ") for text in texts if not text.isdecimal()}:
            if len(readings := _readings(text)) == 1:
                for mark in self._proved.keys() & text:
                    self._proved[mark].update(readings)
        if separator == "," and "," not in self._proved[","]:
            self._proved["."].add(".")

    def number(self, cell: object) -> float:
        if isinstance(cell, Padded):
            return _tidy(cell.number)
        if isinstance(cell, float | int) and not isinstance(cell, bool):
            return _tidy(cell)
        if isinstance(cell, datetime):
            raise CellError(
                f"The cell holds the date {cell:%Y-%m-%d}, not a number. A spreadsheet turns entries such as "
                "1.5 into dates; format the cell as a number and type it again."
            )
        text = str(cell).translate(_PLAIN_SIGNS)
        if _PLAIN.fullmatch(text) and (self._stated != "," or "." not in text):  # most cells, and quick
            return _tidy(float(text))
        readings = _readings(text)
        if not readings:
            raise CellError(f"{quoted(cell)} is not a number; write one such as 12 or 12.5.")
        return _tidy(self._choose(text, readings))

    def _choose(self, text: str, readings: dict[str, float]) -> float:
        if self._stated:
            if self._stated not in readings:
                raise CellError(
                    f"{quoted(text)} is not a number with '{self._stated}' as decimal mark.", "decimal"
                )
            return readings[self._stated]
        if len(values := set(readings.values())) == 1:
            return values.pop()
        proved = self._proved["," if "," in text else "."]
        if len(proved) == 1:
            return readings[min(proved)]
        raise CellError(
            f"{quoted(text)} is {readings['.']:g} with a decimal point and {readings[',']:g} with a decimal "
            "comma; set the decimal mark.",
            "decimal",
        )

    def count(self, cell: object) -> int:
        value = self.number(cell)
        if value < 1 or value != int(value):
            raise CellError(f"{quoted(cell)} is not a whole number from 1.")
        return int(value)

    def share(self, cell: object, in_percent: bool) -> float:
        if isinstance(cell, str) and cell.endswith("%"):
            return _tidy(self.number(cell.rstrip("% ")) / 100)
        value = self.number(cell)
        if in_percent and 0 < value <= 1:
            raise CellError(
                f"Under a header in percent, {value:g} may be {value:g}% or {100 * value:g}%; "
                "take the % out of the header and write it in the cells."
            )
        return _tidy(value / 100) if in_percent else value

    def duration(self, cell: object, column_unit: str | None) -> float:
        """In the request's time unit."""
        seconds = self._seconds(cell)
        if seconds is not None:
            self._report.warn(
                f"Durations such as 1:30 (hours:minutes) or 90 min are converted to {self._unit}s"
            )
        elif column_unit in SECONDS and column_unit != self._unit:
            seconds = self.number(cell) * SECONDS[column_unit]
        else:
            return self.number(cell)
        return _tidy(seconds / SECONDS[self._unit])

    def _seconds(self, cell: object) -> float | None:
        """None unless the cell itself says what its unit is."""
        if isinstance(cell, time):
            return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
        if isinstance(cell, timedelta):
            return round(cell.total_seconds(), 3)
        if not isinstance(cell, str) or cell.replace(".", "").isdecimal() or len(cell) > _LONGEST:
            return None
        if clock := _CLOCK.fullmatch(cell):
            # An American spreadsheet exports half an hour as 12:30:00 AM.
            hours = int(clock[1]) % 12 + 12 * (clock[4] == "PM") if clock[4] else int(clock[1])
            return 3600 * hours + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", "."))
        amounts = _AMOUNT.findall(cell.lower())
        if _AMOUNT.sub("", cell.lower()) or any(unit not in UNITS for _, unit in amounts):
            return None
        return sum(self.number(amount) * SECONDS[UNITS[unit]] for amount, unit in amounts)
