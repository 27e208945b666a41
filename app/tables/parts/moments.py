"""Reads points in time: a release, a due date, or an edge of downtime."""

import re
from datetime import UTC, datetime, time, timedelta, tzinfo

from app.tables.cells.dates import Dates, compact_date, in_zone, is_whole_day, looks_like_date
from app.tables.cells.numbers import Numbers
from app.tables.columns.table import Table
from app.tables.faults import CellError, Report, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.units import Unit

Moment = float | str

_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_DAY_ZERO = datetime(1899, 12, 30)  # a spreadsheet stores a date as the days since then
_DAY_NUMBERS = (43_831, 54_789)  # 2020 to 2050


class Moments:
    """A moment is the time since time 0, or an RFC 3339 instant."""

    def __init__(
        self, start: datetime | None, zone: tzinfo | None, numbers: Numbers, dates: Dates, report: Report
    ) -> None:
        self.start = start
        self.dates = dates
        self._zone = zone
        self._numbers = numbers
        self._report = report

    def column(self, table: Table, key: str, *, if_empty: str = "") -> list[Moment | None]:
        """One for each row."""
        unit, is_due = table.unit(key), key == "due"
        values = [
            table.read(row, key, lambda cell: self.read(cell, unit, is_due), if_empty=if_empty)
            for row in table.rows
        ]
        plain = [(row, v) for row, v in zip(table.rows, values, strict=True) if v and not isinstance(v, str)]
        if not plain or unit:
            return values
        if not all(compact_date(value) for _, value in plain):
            self._check_day_numbers(table, key, plain)
            return values

        def as_date(cell: Cell) -> Moment:
            number = None if looks_like_date(cell) else self._numbers.number(cell)
            return self.read(compact_date(number or 0) or cell, None, is_due)

        return [table.read(row, key, as_date) for row in table.rows]

    def read(self, cell: Cell, unit: Unit | None = None, is_due: bool = False) -> Moment:
        if type(cell) is not float and looks_like_date(cell):
            return self.instant(cell, is_due)
        is_clock = isinstance(cell, time) or (isinstance(cell, str) and _TIME_OF_DAY.fullmatch(cell))
        if self.start and is_clock and not (unit and unit.form):
            raise CellError(
                f"{quoted(cell)} may be a time of day or the time since the start; "
                "add the date, or write a number."
            )
        try:
            return self._numbers.duration(cell, unit)
        except CellError as error:
            if error.option or not is_due:
                raise
            raise CellError(f"{quoted(cell)} is neither a date such as 2027-03-04 nor a time.") from None

    def instant(self, cell: Cell, is_due: bool = False) -> str:
        if self.start is None:
            raise CellError(
                f"{quoted(cell)} is a date, but nothing says when the plan starts; set the start.", "start"
            )
        moment, zone = self.dates.read(cell, near=self.start), self._zone or self.start.tzinfo
        if not (moment.tzinfo or self._zone):
            self._report.warn(
                f"Clock times are read as {self.start.tzname()}, like the start. "
                "Set the time zone if the clocks change during the plan"
            )
        if is_due and is_whole_day(cell):
            # By way of UTC, since some zones skip midnight.
            return (
                (moment + timedelta(days=1)).replace(tzinfo=zone).astimezone(UTC).astimezone(zone).isoformat()
            )
        if is_due and not moment.tzinfo and moment.time() == time():
            self._report.warn(
                "A due date at 00:00 is the start of that day. For its end, leave the time out", quoted(cell)
            )
        return in_zone(moment, zone).isoformat()

    def _check_day_numbers(self, table: Table, key: str, plain: list[tuple[Row, float]]) -> None:
        """A date that has lost its format shows as a number such as 46450.25."""
        least, most = min(value for _, value in plain), max(value for _, value in plain)
        header = table.columns[key].header
        today = self.start and (self.start.replace(tzinfo=None) - _DAY_ZERO).days
        if today and today - 366 < least and most < today + 366:
            message = (
                f"{plain[0][1]} may be a date that has lost its format. Format the column as dates, or, "
                f"if it counts from the start, name the unit in the header: '{header} (min)'."
            )
            table.fault(plain[0][0], key, message)
        elif not today and _DAY_NUMBERS[0] < least and most < min(_DAY_NUMBERS[1], least + 366):
            self._report.warn(
                "These columns look like dates that have lost their format, but are read as plain times",
                quoted(header),
            )
        elif key == "due" and header.casefold() != key:
            self._report.warn(
                f"Plain numbers are read as {self._numbers.unit}s from the start", quoted(header)
            )
