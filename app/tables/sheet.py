"""Rows of cells: the one form that both CSV files and workbooks are read into."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple

from app.tables.faults import TableError, TableFault

# Twice what the largest request needs, to leave room for titles, notes and other columns.
MAX_ROWS = 20_000
MAX_CELLS = 2_200_000
HEAD_ROWS = 50


class Broken(NamedTuple):
    """A workbook cell that holds no usable value."""

    cause: str


class Padded(NamedTuple):
    """A workbook's number that its format shows otherwise, such as 7 as 007."""

    number: int
    shown: str


Cell = str | float | bool | datetime | time | timedelta | Broken | Padded


class Row(NamedTuple):
    """`cells` has only the cells that are not empty, by column from 0. `fields` is a CSV line's count."""

    number: int
    cells: dict[int, Cell]
    fields: int = 0


@dataclass(frozen=True)
class Sheet:
    """`head` is enough to find a header, so a large sheet that is not needed is never read."""

    name: str | None
    head: list[Row]
    read: Callable[[], list[Row]]
    hidden: bool = False
    separator: str | None = None


_INVISIBLE = re.compile("[\x00\u200b\ufeff]")
_FIXED_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")


def clean(text: str) -> str:
    """Makes texts that look the same on screen the same."""
    if text.isascii():
        return text.replace("\0", "").replace("\r\n", "\n").strip()
    text = _FIXED_SPACES.sub(" ", _INVISIBLE.sub("", text))
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n")).strip()


def within_limits(rows: Iterable[Row], sheet: str | None) -> list[Row]:
    kept, cells = [], 0
    for row in rows:
        kept.append(row)
        cells += len(row.cells)
        if len(kept) > MAX_ROWS or cells > MAX_CELLS:
            raise too_large(sheet)
    return kept


def too_large(sheet: str | None) -> TableError:
    message = f"The table has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; send a smaller one."
    return TableError(TableFault(message, sheet))
