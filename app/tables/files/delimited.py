"""Splits the text of a CSV file into rows."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from operator import itemgetter

from app.tables.faults import TableError, TableFault
from app.tables.files.sheet import HEAD_ROWS, MAX_CELLS, Budget, Cell, Row, Sheet, clean, too_large

_SEPARATORS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n" ])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exporters stop Excel from turning 007 into 7
_EXCEL_COLUMNS = 16_384
_EXCEL_ROWS = 1_048_576
_MOST_FIELDS = 10 * MAX_CELLS  # most may be empty


def read_delimited(text: str, budget: Budget) -> list[Sheet]:
    """The text as each separator splits it, or as the one that a `sep=` line names."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if text.lstrip().startswith(("{", "<")) and text.rstrip().endswith(("}", ">")):
        message = (
            "This is JSON, HTML or XML, not a table, whatever its name says. "
            "If a spreadsheet opens it, save it from there as .xlsx or CSV."
        )
        raise TableError(TableFault(message))
    if sum(map(text.count, _SEPARATORS)) > _MOST_FIELDS or max(map(text.count, "\r\n")) > 2 * _EXCEL_ROWS:
        raise too_large()
    separators = _SEPARATORS
    if hint := _SEP_LINE.match(text):
        # Excel hides this line, so it is not counted as a row.
        separators, text = hint[1], text[hint.end() :]
    return [
        Sheet(None, partial(_head, text, mark), partial(_all_rows, text, mark, budget), separator=mark)
        for mark in separators
    ]


def _head(text: str, separator: str) -> list[Row]:
    return list(islice(_rows(text[: csv.field_size_limit()], separator, strict=False), HEAD_ROWS))


def _all_rows(text: str, separator: str, budget: Budget) -> list[Row]:
    # Read leniently, an unclosed quote would swallow the jobs below it. Spaces around quotes do no harm.
    if ' "' in text or '" ' in text:
        if text.count('"') > 4 * MAX_CELLS:
            raise too_large()
        quoted_cell = rf'(?<![^{re.escape(separator)}\r\n]) *+("[^"]*+(?:""[^"]*+)*+") *'
        text = re.sub(quoted_cell, itemgetter(1), text)
    return list(map(budget.spend, _rows(text, separator, strict=True)))


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    number = 0
    try:
        for fields in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
            number += 1
            if len(fields) > _EXCEL_COLUMNS and strict:
                raise TableError(TableFault(f"The row has more than {_EXCEL_COLUMNS:,} cells.", row=number))
            if cells := _cells(fields):
                yield Row(number, cells, len(fields))
    except csv.Error:
        message = 'A quote (") opens a cell but does not end it, or a cell is far too long; correct the row.'
        raise TableError(TableFault(message, row=number + 1)) from None


def _cells(fields: list[str]) -> dict[int, Cell]:
    return {
        column: text for column, field in enumerate(fields) if field and (text := clean(_unwrapped(field)))
    }


def _unwrapped(field: str) -> str:
    formula = field[0] == "=" and _TEXT_FORMULA.fullmatch(field.rstrip())
    return formula[1] if formula else field
