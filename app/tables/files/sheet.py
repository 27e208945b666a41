"""Rows of cells: the one form that every kind of file is read into, and its limits."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

from app.tables.faults import TableError, TableFault

# Of all the sheets that are read, together.
MAX_ROWS = 220_000
MAX_CELLS = 2_200_000
MAX_CHARACTERS = 40_000_000
MAX_SHEETS = 500
LONGEST_CELL = 32_767  # Excel's own limit
HEAD_ROWS = 50


class Broken(NamedTuple):
    """A workbook cell that holds no usable value."""

    cause: str


class Padded(NamedTuple):
    """A workbook's number that its format shows otherwise, such as 7 as 007."""

    number: int
    shown: str


# A `date` that is no `datetime` is a day that is shown with no time.
Cell = str | float | bool | datetime | date | time | timedelta | Broken | Padded


class Row(NamedTuple):
    """`cells` has only the cells that are not empty, by column from 0. `fields` is a CSV line's count."""

    number: int
    cells: dict[int, Cell]
    fields: int = 0
    hidden: bool = False


class Area(NamedTuple):
    """Merged cells: the numbers of their rows, and their columns from 0."""

    rows: range
    columns: range


@dataclass(frozen=True, eq=False)
class Sheet:
    """The head is enough to find a header, so a large sheet that is not needed is never read.

    Among several files, `name` has the file's name in it, and `titles` may tell what it holds.
    """

    name: str | None
    read_head: Callable[[], list[Row]]
    read: Callable[[], list[Row]]
    hidden: bool = False
    separator: str | None = None
    file: str | None = None
    titles: tuple[str, ...] = ()

    @cached_property
    def head(self) -> list[Row]:
        return self.read_head()

    @cached_property
    def rows(self) -> list[Row]:
        return self.read()


def sheet_of(name: str, rows: list[Row], hidden: bool) -> Sheet:
    return Sheet(name, lambda: rows[:HEAD_ROWS], lambda: rows, hidden)


class Budget:
    """Counts what a file unfolds to, since a few bytes can repeat a long text a million times."""

    def __init__(self) -> None:
        self._rows = self._cells = self._characters = 0

    def spend(self, row: Row) -> Row:
        self._rows += 1
        self._characters += sum([len(cell) for cell in row.cells.values() if type(cell) is str])
        self.spend_cells(len(row.cells))
        return row

    def spend_cells(self, count: int) -> None:
        self._cells += count
        if self._rows > MAX_ROWS or self._cells > MAX_CELLS or self._characters > MAX_CHARACTERS:
            raise too_large()


def too_large() -> TableError:
    limits = f"{MAX_ROWS:,} rows, {MAX_CELLS:,} cells or {MAX_CHARACTERS:,} characters"
    return TableError(TableFault(f"The file has more than {limits}; send a smaller one."))


def check_sheet_count(count: int) -> None:
    if count > MAX_SHEETS:
        message = f"The workbook has more than {MAX_SHEETS} sheets; copy the tables into a new one."
        raise TableError(TableFault(message))


@contextmanager
def damage_as_fault(sheet: str | None = None) -> Iterator[None]:
    try:
        yield
    except TableError:
        raise
    except Exception as error:  # the parsers raise a dozen kinds for a damaged file
        message = "The file is damaged or is not a workbook; save it again as .xlsx or CSV."
        raise TableError(TableFault(message, sheet)) from error


_INVISIBLE = re.compile("[\x00\u200b\ufeff]")
_FIXED_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")


def clean(text: str) -> str:
    """Makes texts that look the same on screen the same."""
    if text.isascii():
        return text.replace("\0", "").replace("\r\n", "\n").strip()
    text = _FIXED_SPACES.sub(" ", _INVISIBLE.sub("", text)).replace("\r\n", "\n").strip()
    # Sorting a pile of accents takes quadratic time, and no id is longer than this.
    return unicodedata.normalize("NFC", text) if len(text) <= 1000 else text


def fill_merged(rows: list[Row], areas: Iterable[Area], budget: Budget) -> list[Row]:
    """A merged cell's value is stored once, but it counts for every row and column that it covers."""
    numbers = [row.number for row in rows]
    for area in areas:
        covered = rows[bisect_left(numbers, area.rows[0]) : bisect_right(numbers, area.rows[-1])]
        budget.spend_cells(max(1, len(covered) * len(area.columns) - 1))
        if not covered or covered[0].number != area.rows[0] or area.columns[0] not in covered[0].cells:
            continue
        value = covered[0].cells[area.columns[0]]
        for row in covered:
            # Alone in its row, it is a title or a note.
            if any(column not in area.columns for column in row.cells):
                row.cells.update(dict.fromkeys(area.columns, value))
        budget.spend_cells(len(covered) * len(area.columns) * (len(str(value)) // 20))
    return rows
