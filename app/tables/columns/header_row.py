"""Finds the row that heads a table."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from app.tables.columns.layout import Layout, header_texts
from app.tables.columns.mapping import ColumnMapping
from app.tables.files.sheet import Row, Sheet

_NUMERIC = re.compile(r"[\d\s.,:/%+-]*\d[\d\s.,:/%+-]*")


class Fit(NamedTuple):
    """How much a row looks like the header of a layout. Greater is better."""

    complete: bool
    in_words: bool
    required: int
    known: int
    width: int


class Header(NamedTuple):
    sheet: Sheet
    row: Row
    layout: Layout
    fit: Fit


def find_header(
    sheet: Sheet, layouts: Sequence[Layout], mapping: ColumnMapping | None = None, number: int | None = None
) -> Header:
    """The first of the best. With no known header, that is the first wide row that has no number in it."""
    rows = [row for row in sheet.head if number in (None, row.number)] or [Row(number or 1, {})]
    best = _best(sheet, rows, layouts, mapping)
    if not best.fit.complete and (stacked := _stacked(sheet.head, number)):
        other = _best(sheet, stacked, layouts, mapping)
        return other if other.fit.complete else best
    return best


def _best(sheet: Sheet, rows: list[Row], layouts: Sequence[Layout], mapping: ColumnMapping | None) -> Header:
    widest = max(len(row.cells) for row in rows)
    headers = []
    for row in rows:
        mapped = mapping.by_header(row) if mapping else None
        in_words = len(row.cells) >= max(2, widest / 2) and _is_words(row)
        for layout in layouts:
            columns = layout.columns(row, mapped)
            missing = len(layout.missing(columns))
            known = len({column.role.id for column in columns}) + len(mapped or ())
            fit = Fit(not missing, in_words or not missing, len(layout.required) - missing, known, 0)
            headers.append(Header(sheet, row, layout, fit))
            if not missing:
                break
    best = max(headers, key=lambda header: header.fit)
    return best._replace(fit=best.fit._replace(width=len(best.row.cells)))


def _stacked(rows: list[Row], number: int | None) -> list[Row]:
    """A header that was merged over two rows has gaps in the lower one once it is saved as CSV."""
    return [
        lower._replace(cells=dict(sorted((upper.cells | lower.cells).items())))
        for upper, lower in pairwise(rows)
        if number in (None, lower.number)
        and lower.number == upper.number + 1
        and len(upper.cells) > 1
        and upper.cells.keys() - lower.cells.keys()
        and _is_words(upper)
        and _is_words(lower)
    ]


def count_texts(sheet: Sheet) -> int:
    """The work of finding the sheet's header."""
    return sum(1 + len(text) // 100 for row in sheet.head for text in header_texts(row).values())


def _is_words(row: Row) -> bool:
    return all(isinstance(cell, str) and not _NUMERIC.fullmatch(cell[:40]) for cell in row.cells.values())
