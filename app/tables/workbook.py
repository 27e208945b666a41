"""Reads the sheets of an .xlsx workbook as its author sees them."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from app.tables.faults import Report, TableError, TableFault
from app.tables.numbers import SECONDS, UNITS
from app.tables.sheet import (
    HEAD_ROWS,
    MAX_CELLS,
    Broken,
    Cell,
    Padded,
    Row,
    Sheet,
    clean,
    too_large,
    within_limits,
)

# The largest request, 10,000 jobs on 50 machines, unpacks to about 20 MB.
MAX_UNPACKED_MB = 64
MAX_PARTS = 2_000

_UNIT_FORMAT = re.compile(r'(?:[0#.,]+|General)[\\ ]*" ?([A-Za-z]+)\.?"')
_ID_FORMAT = re.compile(r'(?:0|-|\\.|"[^"]*")+')
_ID_FORMAT_PART = re.compile(r'(0)|(-)|\\(.)|"([^"]*)"')


def read_workbook(data: bytes, report: Report) -> list[Sheet]:
    with _damage_as_fault(None):
        book = load_workbook(_unpacked(data), read_only=True, data_only=True, keep_links=False)
        return [
            Sheet(
                sheet.title,
                list(islice(_Parser(sheet).rows(), HEAD_ROWS)),
                partial(_all_rows, sheet, report),
                hidden=sheet.sheet_state != "visible",
            )
            for sheet in book.worksheets
        ]


@contextmanager
def _damage_as_fault(sheet: str | None) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            yield
    except TableError:
        raise
    except Exception as error:  # zipfile and openpyxl raise a dozen kinds for a damaged file
        message = "The file is damaged or is not an .xlsx workbook; save it again as .xlsx or CSV."
        raise TableError(TableFault(message, sheet)) from error


def _unpacked(data: bytes) -> io.BytesIO:
    """An uncompressed copy, read no further than the sizes that the archive declares."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = source.infolist()
        size = sum(part.file_size for part in parts)
        if size > MAX_UNPACKED_MB * 2**20 or len(parts) > MAX_PARTS:
            message = (
                f"The workbook unpacks to {size / 2**20:,.0f} MB in {len(parts):,} parts, and the limit is "
                f"{MAX_UNPACKED_MB} MB in {MAX_PARTS:,}; copy the tables into a new workbook."
            )
            raise TableError(TableFault(message))
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("zipfile cannot bound what other methods unpack to")
            with source.open(part) as packed:
                target.writestr(part.filename, packed.read(part.file_size))
    return copy


class _Parser(WorkSheetParser):
    """openpyxl's streaming reader hides merged cells and formulas without a value. Its parser does not."""

    def __init__(self, sheet: Any) -> None:
        book = sheet.parent
        super().__init__(
            sheet._get_source(),
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        self._sheet = sheet

    def rows(self) -> Iterator[Row]:
        for number, parsed in self.parse():
            cells = {cell["column"] - 1: value for cell in parsed if (value := self._value(cell)) != ""}
            if cells:
                yield Row(number, cells)

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        if cell["value"] is None and cell["data_type"] == "n" and element.find(FORMULA_TAG) is not None:
            cell["value"] = Broken("The formula has no saved result; open the workbook and save it again.")
        return cell

    def _value(self, cell: dict[str, Any]) -> Cell:
        value: Cell | date | None = cell["value"]
        if value is None:
            return ""
        if cell["data_type"] == "e":
            return Broken(f"The cell shows the error {value}; correct its formula.")
        if isinstance(value, str):
            return clean(unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
        if isinstance(value, datetime):
            # A duration of a day or more in a format such as h:mm is stored as a date just after the epoch.
            return self._duration(value) if value.year <= 1904 else value
        if isinstance(value, date):
            return datetime.combine(value, time())
        if cell["style_id"] and isinstance(value, int | float) and cell["data_type"] == "n" and value >= 0:
            return _formatted(value, ReadOnlyCell(self._sheet, **cell).number_format or "")
        return value

    def _duration(self, value: datetime) -> timedelta:
        # Excel counts a 29 February 1900, for which openpyxl moves the days before it.
        return value - self.epoch - timedelta(days=value < datetime(1900, 3, 1))


def _formatted(number: float, number_format: str) -> Cell:
    """Only formats that change the meaning count: 1.5 shown as `1.5 h`, and 7 as `007`."""
    if (suffix := _UNIT_FORMAT.fullmatch(number_format)) and (unit := UNITS.get(suffix[1].lower())):
        return timedelta(seconds=number * SECONDS[unit])
    return _padded(number, number_format) if isinstance(number, int) else number


def _padded(number: int, number_format: str) -> Cell:
    """Applies a format of zeros and literal text, such as 000 or "WO-"0000."""
    if "00" not in number_format or not _ID_FORMAT.fullmatch(number_format):
        return number
    parts = _ID_FORMAT_PART.findall(number_format)
    places = sum(bool(zero) for zero, *_ in parts)
    if not places:
        return number
    padded = str(number).zfill(places)
    first = len(padded) - places + 1
    digits = iter([padded[:first], *padded[first:]])
    return Padded(number, "".join(next(digits) if zero else "".join(text) for zero, *text in parts))


def _all_rows(sheet: Any, report: Report) -> list[Row]:
    with _damage_as_fault(sheet.title):
        parser = _Parser(sheet)
        rows = sorted(within_limits(parser.rows(), sheet.title), key=lambda row: row.number)
        if parser.merged_cells:
            _fill_merged(rows, parser.merged_cells.mergeCell, sheet.title)
    for row in rows:
        if parser.row_dimensions.get(str(row.number), {}).get("hidden") in ("1", "true"):
            report.warn(f"Hidden or filtered rows of sheet '{sheet.title}' are read too", str(row.number))
    return rows


def _fill_merged(rows: list[Row], areas: Any, sheet: str) -> None:
    """A merged cell's value is stored once, but it counts for every row and column that it covers."""
    numbers = [row.number for row in rows]
    filled = 0
    for area in areas:
        covered = rows[bisect_left(numbers, area.min_row) : bisect_right(numbers, area.max_row)]
        columns = range(area.min_col - 1, area.max_col)
        filled += len(covered) * len(columns)
        if filled > MAX_CELLS:
            raise too_large(sheet)
        if not covered or covered[0].number != area.min_row or columns[0] not in covered[0].cells:
            continue
        value = covered[0].cells[columns[0]]
        for row in covered:
            # Alone in its row, it is a title or a note.
            if row.cells.keys() - columns:
                row.cells.update(dict.fromkeys(columns, value))
