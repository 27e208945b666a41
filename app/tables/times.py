"""Reads points in time: a release, or an edge of downtime."""

import re
from datetime import datetime, time

from app.tables.dates import Dates, in_zone, looks_like_date
from app.tables.faults import CellError, Report, quoted
from app.tables.numbers import Numbers
from app.tables.settings import Settings
from app.tables.sheet import Cell, Row
from app.tables.table import Table

_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_DAY_ZERO = datetime(1899, 12, 30)  # a spreadsheet stores a date as the days since then
_DAY_NUMBERS = (43_831, 54_789)  # 2020 to 2050


class Times:
    def __init__(self, settings: Settings, numbers: Numbers, dates: Dates, report: Report) -> None:
        self._start = settings.start
        self._zone = settings.time_zone
        self._numbers = numbers
        self._dates = dates
        self._report = report

    def column(self, table: Table, key: str, *, if_empty: str = "") -> list[float | str | None]:
        """For each row, the time since time 0, an RFC 3339 instant, or None."""
        unit = table.columns[key].unit if key in table.columns else None
        values = [
            table.read(row, key, lambda cell: self._read(cell, unit), if_empty=if_empty) for row in table.rows
        ]
        plain = [(row, v) for row, v in zip(table.rows, values, strict=True) if v and not isinstance(v, str)]
        if plain and unit is None:
            self._check_day_numbers(table, key, plain)
        return values

    def _read(self, cell: Cell, unit: str | None) -> float | str:
        if looks_like_date(cell):
            return self._instant(cell)
        if self._start and (
            isinstance(cell, time) or (isinstance(cell, str) and _TIME_OF_DAY.fullmatch(cell))
        ):
            raise CellError(
                f"{quoted(cell)} may be a time of day or the time since the start; "
                "add the date, or write a number."
            )
        return self._numbers.duration(cell, unit)

    def _instant(self, cell: Cell) -> str:
        if self._start is None:
            raise CellError(
                f"{quoted(cell)} is a date, but nothing says when the plan starts; set the start.", "start"
            )
        moment = self._dates.read(cell, near=self._start)
        if not (moment.tzinfo or self._zone):
            self._report.warn(
                f"Clock times are read as {self._start.tzname()}, like the start. "
                "Set the time zone if the clocks change during the plan"
            )
        return in_zone(moment, self._zone or self._start.tzinfo).isoformat()

    def _check_day_numbers(self, table: Table, key: str, plain: list[tuple[Row, float]]) -> None:
        """A date that has lost its format shows as a number such as 46450.25."""
        least, most = min(value for _, value in plain), max(value for _, value in plain)
        header = table.columns[key].header
        if self._start:
            today = (self._start.replace(tzinfo=None) - _DAY_ZERO).days
            if today - 366 < least and most < today + 366:
                message = (
                    f"{plain[0][1]} may be a date that has lost its format. Format the column as dates, or, "
                    f"if it counts from the start, name the unit in the header: '{header} (min)'."
                )
                table.fault(plain[0][0], key, message)
        elif _DAY_NUMBERS[0] < least and most < min(_DAY_NUMBERS[1], least + 366):
            self._report.warn(
                "These columns look like dates that have lost their format, but are read as plain times",
                quoted(header),
            )
