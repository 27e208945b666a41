"""Splits the text of a CSV file into rows."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from app.tables.faults import TableError, TableFault
from app.tables.sheet import HEAD_ROWS, MAX_CELLS, Cell, Row, Sheet, clean, too_large, within_limits

_SEPARATORS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^\w\r\n" ])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exporters stop Excel from turning 007 into 7
_EXCEL_ROWS = 1_048_576


def read_delimited(text: str, header_score: Callable[[Row], tuple[int, int]]) -> Sheet:
    """The separator is the one that a `sep=` line names, or else the one that gives the best header."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if text.lstrip().startswith(("{", "<")) and text.rstrip().endswith(("}", ">")):
        raise TableError(TableFault("This is JSON, HTML or XML, not a table; send a CSV or .xlsx file."))
    if sum(map(text.count, _SEPARATORS)) > 10 * MAX_CELLS or text.count("\n") > 2 * _EXCEL_ROWS:
        raise too_large(None)
    separators = _SEPARATORS
    if hint := _SEP_LINE.match(text):
        # Excel hides this line, so it is not counted as a row.
        separators, text = hint[1], text[hint.end() :]
    sheets = [
        Sheet(None, _head(text, separator), partial(_all_rows, text, separator), separator=separator)
        for separator in separators
    ]
    return max(sheets, key=lambda sheet: max(map(header_score, sheet.head), default=(0, 0)))


def _head(text: str, separator: str) -> list[Row]:
    return list(islice(_rows(text[: csv.field_size_limit()], separator, strict=False), HEAD_ROWS))


def _all_rows(text: str, separator: str) -> list[Row]:
    # Read leniently, an unclosed quote would swallow the jobs below it. Spaces around quotes do no harm.
    quoted_cell = rf'(?<![^{re.escape(separator)}\r\n]) *("[^"]*(?:""[^"]*)*")(?!") *'
    return within_limits(_rows(re.sub(quoted_cell, r"\1", text), separator, strict=True), None)


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    lines = io.StringIO(text, newline="")
    number = 0
    try:
        for fields in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
            number += 1
            if cells := _cells(fields):
                yield Row(number, cells, len(fields))
    except csv.Error:
        message = 'A quote (") opens a cell but does not end it, or a cell is far too long; correct the row.'
        raise TableError(TableFault(message, row=number + 1)) from None


def _cells(fields: list[str]) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    for column, field in enumerate(fields):
        if field and (text := clean(_unwrapped(field))):
            cells[column] = text
            if len(cells) > MAX_CELLS:
                raise too_large(None)
    return cells


def _unwrapped(field: str) -> str:
    formula = field[0] == "=" and _TEXT_FORMULA.fullmatch(field.rstrip())
    return formula[1] if formula else field
