"""Reads a workbook of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import xlrd
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from xlrd.compdoc import CompDoc

from app.tables.faults import TableError, TableFault
from app.tables.files.formats import error_cell, meaning
from app.tables.files.sheet import (
    Area,
    Budget,
    Cell,
    Row,
    Sheet,
    check_sheet_count,
    clean,
    fill_merged,
    sheet_of,
)

MAX_XLS_MB = 8  # a sheet can only be loaded whole

_PASSWORD = "The workbook has a password; save it without one."
_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


class _Metered(bytes):
    """xlrd follows a damaged file's chain of sectors round in a circle until the memory is full."""

    taken = 0

    def __getitem__(self, index: Any) -> Any:
        piece = super().__getitem__(index)
        self.taken += len(piece) + 1 if isinstance(piece, bytes) else 1
        if self.taken > 8 * len(self):
            raise ValueError("the sectors form a circle")
        return piece


def read_xls(data: bytes, budget: Budget) -> list[Sheet]:
    stream = _workbook_stream(data)
    try:
        book = xlrd.open_workbook(
            file_contents=stream,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise TableError(TableFault(_PASSWORD)) from None
        raise
    check_sheet_count(book.nsheets)
    sheets = []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = list(_rows(sheet, MAC_EPOCH if book.datemode else WINDOWS_EPOCH, budget))
        areas = (Area(range(top + 1, end + 1), range(*columns)) for top, end, *columns in sheet.merged_cells)
        sheets.append(sheet_of(sheet.name, fill_merged(rows, areas, budget), bool(sheet.visibility)))
        book.unload_sheet(index)
    return sheets


def _workbook_stream(data: bytes) -> bytes:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise TableError(TableFault(_PASSWORD))
    if len(data) > MAX_XLS_MB * 2**20:
        raise TableError(TableFault(f"An .xls workbook may have {MAX_XLS_MB} MB; save it as .xlsx or CSV."))
    document = CompDoc(_Metered(data), logfile=io.StringIO())
    if not (stream := document.get_named_stream("Workbook") or document.get_named_stream("Book")):
        raise TableError(TableFault("This is an Office document, but not a workbook; send .xlsx or CSV."))
    return bytes(stream)


def _rows(sheet: Any, epoch: datetime, budget: Budget) -> Iterator[Row]:
    budget.spend_cells(sheet.nrows + sum(map(sheet.row_len, range(sheet.nrows))) // 10)
    for index in range(sheet.nrows):
        cells = {
            column: value
            for column, kind in enumerate(sheet.row_types(index))
            if kind not in _EMPTY and (value := _value(sheet.cell(index, column), sheet.book, epoch)) != ""
        }
        if cells:
            shape = sheet.rowinfo_map.get(index)
            yield budget.spend(Row(index + 1, cells, hidden=bool(shape and shape.hidden)))


def _value(cell: Any, book: Any, epoch: datetime) -> Cell:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return clean(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    formatted = number_format and meaning(number_format.format_str or "", epoch)
    return formatted(cell.value) if formatted else float(cell.value)
