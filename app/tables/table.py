"""Finds the header of a sheet and names its columns."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from openpyxl.utils import get_column_letter

from app.tables.faults import CellError, Report, TableError, TableFault, quoted
from app.tables.numbers import UNITS
from app.tables.sheet import Broken, Cell, Row, Sheet
from app.tables.values import fold, means_nothing

Value = TypeVar("Value")

STAGE1 = "stage1:"
_STAGE1_HEADER = re.compile(r"stage[\s_-]*1(?:[\s_-]*times?)?\s*[:：]\s*(.*)", re.IGNORECASE | re.DOTALL)
_STAGE1_WITHOUT_COLON = re.compile(r"stage[\s_-]*1[\s_-]+(.+)", re.IGNORECASE | re.DOTALL)
_UNIT_SUFFIX = re.compile(r"[(\[（]\s*([a-zA-Z%]+)\.?\s*[)\]）]$")
# Known only to be refused: `stage1:M1 (days)` must not become a machine of that name, timed in minutes.
_REFUSED_UNITS = ("ms", "day", "days", "week", "weeks", "shift", "shifts")
_UNITS: dict[str, str] = {**UNITS, "%": "%", **{unit: unit for unit in _REFUSED_UNITS}}
_LONGEST_HEADER = 400
_MOST_COLUMNS = 200  # each is looked up in every row


@dataclass(frozen=True)
class Layout:
    """`spellings` gives each column's folded headers, best first."""

    spellings: Mapping[str, tuple[str, ...]]
    required: tuple[str, ...]
    example: str

    def score(self, row: Row) -> tuple[int, int]:
        """How much the row looks like this table's header: the required columns it has, then all."""
        keys = {_kind(column.key) for column in self.columns(row)}
        return len(keys.intersection(self.required)), len(keys)

    def columns(self, row: Row) -> list["Column"]:
        headers = [
            Column("", index, cell, _unit(cell))
            for index, cell in row.cells.items()
            if isinstance(cell, str) and len(cell) <= _LONGEST_HEADER
        ]
        by_spelling: dict[str, list[Column]] = {}
        for column in headers:
            by_spelling.setdefault(fold(column.name), []).append(column)
        named = []
        for key, spellings in self.spellings.items():
            best = next((by_spelling[spelling] for spelling in spellings if spelling in by_spelling), [])
            named += [column._replace(key=key) for column in best]
        if STAGE1 not in self.required:
            return named
        taken = {column.position for column in named}
        for pattern in (_STAGE1_HEADER, _STAGE1_WITHOUT_COLON):
            if machines := [
                column._replace(key=STAGE1 + match[1])
                for column in headers
                if column.position not in taken and (match := pattern.fullmatch(column.name))
            ]:
                return named + machines
        return named


class Column(NamedTuple):
    key: str
    position: int
    header: str
    unit: str | None

    @property
    def name(self) -> str:
        return _UNIT_SUFFIX.sub("", self.header).strip() if self.unit else self.header


def _kind(key: str) -> str:
    return STAGE1 if key.startswith(STAGE1) else key


def _unit(header: str) -> str | None:
    suffix = _UNIT_SUFFIX.search(header)
    return _UNITS.get(suffix[1].lower()) if suffix else None


class Table:
    """The rows below a sheet's header, read by column name."""

    def __init__(self, sheet: Sheet, layout: Layout, report: Report) -> None:
        self.sheet = sheet.name
        self._report = report
        self._of_sheet = f" of sheet '{sheet.name}'" if sheet.name else ""
        self.header = header = max(sheet.head, key=layout.score, default=Row(1, {}))
        self.columns = self._columns(header, layout)
        rows = sheet.read()
        self.rows = [row for row in rows if row.number > header.number and row.cells != header.cells]
        for row in rows:
            if row.number < header.number:
                self.leave_out(row, "Rows above the header")
        self._take_units_row()
        self._check_units()
        self._check_other_cells(header, sheet.separator)
        positions = {column.position for column in self.columns.values()}
        self.rows = [row for row in self.rows if self._is_data(row, positions)]

    def _columns(self, header: Row, layout: Layout) -> dict[str, Column]:
        columns: dict[str, Column] = {}
        for column in layout.columns(header):
            if column.key in columns:
                message = "The column comes twice; remove or rename one."
                self._report.fault(TableFault(message, self.sheet, header.number, column.header))
            columns[column.key] = column
        if len(columns) > _MOST_COLUMNS:
            message = f"The header has {len(columns):,} columns, far more than a line can have machines."
            raise TableError(TableFault(message, self.sheet, header.number))
        if missing := [key for key in layout.required if key not in map(_kind, columns)]:
            names = " or ".join(f"'{key}MACHINE'" if key == STAGE1 else f"'{key}'" for key in missing)
            message = f"There is no column {names}. The table needs a header such as: {layout.example}."
            raise TableError(TableFault(message, self.sheet, header.number if columns else None))
        return columns

    def _take_units_row(self) -> None:
        """A first row that has nothing but dashes and units such as `min`."""
        if not self.rows:
            return
        first = self.rows[0]
        words = {
            key: str(first.cells.get(column.position, "-")).strip("()[].").lower()
            for key, column in self.columns.items()
        }
        units = {key: _UNITS[word] for key, word in words.items() if word in _UNITS}
        if all(key in units or means_nothing(word) for key, word in words.items()):
            self.columns |= {key: self.columns[key]._replace(unit=unit) for key, unit in units.items()}
            if not units:
                self.leave_out(first, "Rows with only a note")
            del self.rows[0]

    def _check_units(self) -> None:
        for key, column in self.columns.items():
            if column.unit in _REFUSED_UNITS:
                message = f"Times cannot be given in '{column.unit}'; convert them to s, min or h."
                self.fault(self.header, key, message)

    def _check_other_cells(self, header: Row, separator: str | None) -> None:
        known = {column.position for column in self.columns.values()}
        for position in sorted(header.cells.keys() - known):
            self._report.warn(f"Unknown columns{self._of_sheet} are left out", quoted(header.cells[position]))
        last = max(header.cells)
        all_longer = all(row.fields > header.fields for row in self.rows)
        for row in self.rows:
            unnamed = row.cells.keys() - header.cells.keys()
            shifted = row.fields > header.fields and not all_longer and last in row.cells
            if separator and (shifted or max(unnamed, default=0) > last) and not _is_comment(row):
                message = f"The row has more cells than the header; quote cells that hold {separator!r}."
                self.fault(row, None, message)
                continue
            for position in sorted(unnamed):
                letter = get_column_letter(position + 1) if position < 16_384 else str(position + 1)
                self._report.warn(f"Columns{self._of_sheet} without a header are left out", letter)

    def _is_data(self, row: Row, positions: set[int]) -> bool:
        if positions.isdisjoint(row.cells) or _is_comment(row):
            self.leave_out(row, "Rows with only a note")
            return False
        return True

    def leave_out(self, row: Row, what: str) -> None:
        self._report.warn(f"{what}{self._of_sheet} are left out", f"row {row.number}")

    def cell(self, row: Row, key: str) -> Cell | None:
        return row.cells.get(self.columns[key].position) if key in self.columns else None

    def texts(self, *keys: str) -> Iterator[str]:
        return (cell for key in keys for row in self.rows if isinstance(cell := self.cell(row, key), str))

    def read(self, row: Row, key: str, parse: Callable[[Cell], Value], *, if_empty: str = "") -> Value | None:
        """None for an empty cell or a fault. `if_empty` makes an empty cell a fault, and says what to do."""
        cell = self.cell(row, key)
        try:
            if isinstance(cell, Broken):
                raise CellError(cell.cause)
            if cell is None and if_empty:
                raise CellError(f"The cell is empty; {if_empty}.")
            if not if_empty and means_nothing(cell):
                self._report.warn("Cells that hold only a dash or n/a are read as empty")
                return None
            return None if cell is None else parse(cell)
        except CellError as error:
            self.fault(row, key, str(error), error.option)
            return None

    def fault(self, row: Row, key: str | None, message: str, option: str | None = None) -> None:
        self._report.fault(self.place(message, row, key)._replace(option=option))

    def place(self, message: str, row: Row, key: str | None) -> TableFault:
        return TableFault(
            message, self.sheet, row.number, self.columns[key].header if key in self.columns else None
        )


def _is_comment(row: Row) -> bool:
    """An id may start with # too, but then numbers follow it."""
    first, *rest = map(str, row.cells.values())
    return first.startswith(("#", "```")) and not any(text[0].isdecimal() for text in rest)
