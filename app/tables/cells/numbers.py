"""Reads numbers and durations in the ways that people and spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from itertools import islice

from app.contract.fields import TimeUnit
from app.tables.faults import CellError, Report, quoted
from app.tables.files.sheet import Padded
from app.tables.options import DecimalMark
from app.tables.units import SECONDS, UNITS, Unit

_MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*|\d*)"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in [(".", ","), (",", ".")]
}
_PLAIN = re.compile(r"\d{1,12}(?:([.,])(?:\d\d?|\d{4,20}))?")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?([AP]M))?")
_TWO_PARTS = re.compile(r"(\d{1,9}):([0-5]\d(?:[.,]\d+)?)")
_AMOUNT = re.compile(r"(\d[\d.,]*) ?(?!e\d)([^\W\d_]+)\.? ?")
_AMOUNTS = re.compile(f"(?:{_AMOUNT.pattern})+")
_PLAIN_SIGNS = str.maketrans("−．，", "-.,")
_ONE_DIGIT = str.maketrans("23456789", "11111111")
_LONGEST = 40
_MOST_SHAPES = 100_000


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that the text allows."""
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if len(text) <= _LONGEST and form.fullmatch(text)
    }


def tidy(value: float) -> float:
    """Whole numbers as integers, and without the noise that formulas leave in the last digits."""
    if not abs(value) < 1e15:
        raise CellError("The number is too large; correct it.")
    if (whole := int(value)) == value:
        return whole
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
        self.unit = unit
        self._report = report
        # For each mark in the file, the decimal marks that the cells with it prove.
        self._proved: dict[str, set[str]] = {".": set(), ",": set()}
        # Which marks a text allows depends on its shape alone, and a file has few shapes.
        shapes = {text.translate(_ONE_DIGIT) for text in set(texts) if len(text) <= _LONGEST}
        for text in (shape.rstrip("% ") for shape in islice(shapes, _MOST_SHAPES)):
            if len(readings := _readings(text)) == 1:
                for mark in self._proved.keys() & text:
                    self._proved[mark].update(readings)
        if separator == "," and "," not in self._proved[","]:
            self._proved["."].add(".")

    def number(self, cell: object) -> float:
        if type(cell) is float or type(cell) is int:
            return tidy(cell)
        if isinstance(cell, Padded):
            return tidy(cell.number)
        if isinstance(cell, date):
            raise CellError(
                f"The cell holds the date {cell:%Y-%m-%d}, not a number. A spreadsheet turns entries such as "
                "1.5 into dates; format the cell as a number and type it again."
            )
        if (quick := self._plain(cell)) is not None:
            return quick
        text = str(cell).translate(_PLAIN_SIGNS)
        readings = _readings(text)
        if not readings:
            raise CellError(f"{quoted(cell)} is not a number; write one such as 12 or 12.5.")
        return tidy(self._choose(text, readings))

    def _plain(self, cell: object) -> float | None:
        """Most texts are such as 12, 12.5 or 12,5, and need none of the rest."""
        if type(cell) is str and (parts := _PLAIN.fullmatch(cell)):
            if not parts[1]:
                return int(cell)
            if self._stated in (None, parts[1]):
                return tidy(float(cell.replace(",", ".")))
        return None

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

    def count(self, cell: object, least: int = 1) -> int:
        value = self.number(cell)
        if value < least or value != int(value):
            raise CellError(f"{quoted(cell)} is not a whole number from {least}.")
        return int(value)

    def share(self, cell: object, in_percent: bool) -> float:
        if isinstance(cell, str) and cell.endswith("%"):
            return tidy(self.number(cell.rstrip("% ")) / 100)
        value = self.number(cell)
        if in_percent and 0 < value <= 1:
            raise CellError(
                f"Under a header in percent, {value:g} may be {value:g}% or {100 * value:g}%; "
                "take the % out of the header and write it in the cells."
            )
        return tidy(value / 100) if in_percent else value

    def duration(self, cell: object, unit: Unit | None = None, times: float = 1) -> float:
        """In the request's time unit. `unit` is the column's, and a cell's own wins over it.

        It is rounded only once it is multiplied by `times`, as 12.8 s is no exact decimal in minutes.
        """
        number = tidy(cell) if type(cell) is float else self._plain(cell)
        if number is None and (seconds := self._seconds(cell, unit)) is not None:
            return tidy(seconds * times / SECONDS[self.unit])
        number = self.number(cell) if number is None else number
        if unit and unit.form and number:
            raise CellError(f"{quoted(number)} is not written as {unit.text}; write one such as 2:30.")
        if unit and unit.base and unit.base != self.unit:
            return tidy(number * times * SECONDS[unit.base] / SECONDS[self.unit])
        return number if times == 1 else tidy(number * times)

    def _seconds(self, cell: object, unit: Unit | None) -> float | None:
        """None unless the cell itself says what its unit is."""
        minutes_first = unit is not None and unit.form == "mm:ss"
        if minutes_first and isinstance(cell, str) and (clock := _TWO_PARTS.fullmatch(cell)):
            return 60 * int(clock[1]) + float(clock[2].replace(",", "."))
        seconds = clock_seconds(cell)
        if minutes_first and seconds and seconds >= 3600 and not seconds % 60:
            raise CellError(
                f"{quoted(cell)} is in hours and minutes under a header in {unit and unit.text}, as happens "
                "when a spreadsheet takes 2:30 for a time of day. Write 2 min 30 s, or correct the header."
            )
        if seconds is None:
            seconds = self._amounts(cell)
        if seconds is not None and not (unit and unit.form):
            self._report.warn(
                f"Durations such as 1:30 (hours:minutes) or 90 min are converted to {self.unit}s"
            )
        return seconds

    def _amounts(self, cell: object) -> float | None:
        if not isinstance(cell, str) or len(cell) > _LONGEST or not _AMOUNTS.fullmatch(text := cell.lower()):
            return None
        amounts = _AMOUNT.findall(text)
        if unknown := [word for _, word in amounts if word not in UNITS]:
            raise CellError(f"{quoted(cell)} is not a time in s, min or h; convert the '{unknown[0]}'.")
        return sum(self.number(amount) * SECONDS[UNITS[word]] for amount, word in amounts)


def clock_seconds(cell: object) -> float | None:
    if isinstance(cell, time):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    if isinstance(cell, timedelta):
        return round(cell.total_seconds(), 3)
    if isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell)):
        # An American spreadsheet exports half an hour as 12:30:00 AM.
        hours = int(clock[1]) % 12 + 12 * (clock[4] == "PM") if clock[4] else int(clock[1])
        return 3600 * hours + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", "."))
    return None
