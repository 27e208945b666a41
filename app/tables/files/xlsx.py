"""Reads an .xlsx workbook, of the usual or the strict kind, as its author sees it.

openpyxl takes several times as long and has no bound on its work. calamine reads an error as an empty cell,
drops the formats that give ids and units their meaning, and allocates the whole rectangle around the cells.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache, partial
from itertools import islice
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_ISO8601, to_excel
from openpyxl.utils.escape import unescape

from app.tables.faults import TableError, TableFault
from app.tables.files.archive import Archive, local_name, namespace
from app.tables.files.formats import NO_RESULT, error_cell, meaning
from app.tables.files.sheet import (
    HEAD_ROWS,
    MAX_CELLS,
    MAX_ROWS,
    Area,
    Budget,
    Cell,
    Row,
    Sheet,
    check_sheet_count,
    clean,
    damage_as_fault,
    fill_merged,
    too_large,
)

_TRUE = ("1", "true")
_MOST_STYLES = 70_000  # Excel allows 65,490
_MOST_TEXTS = MAX_CELLS // 2
_EXCEL_ROWS = 1_048_576
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})["']""")


def read_xlsx(archive: Archive, budget: Budget) -> list[Sheet]:
    main = "_rels/.rels" in archive and _only(_related(archive, ""), "officeDocument")
    if main and main.endswith(".bin"):
        raise TableError(TableFault("This is a binary .xlsb workbook; save it as .xlsx or CSV."))
    if not main or "workbook" not in main:
        raise TableError(
            TableFault("This is a zip archive or a document, not a workbook; send .xlsx or CSV.")
        )
    related = _related(archive, main)
    listed, epoch = [], WINDOWS_EPOCH
    for _, element in archive.elements(main, ("sheet", "workbookPr")):
        if local_name(element) == "sheet":
            listed.append(element)
            check_sheet_count(len(listed))
        elif element.get("date1904") in _TRUE:
            epoch = MAC_EPOCH
    book = _Workbook(archive, related, epoch, budget)
    sheets = []
    for element in listed:
        kind, part = related[next(value for key, value in element.items() if key.endswith("}id"))]
        if kind == "worksheet":
            name, hidden = element.attrib["name"], element.get("state", "visible") != "visible"
            sheets.append(Sheet(name, partial(book.head, name, part), partial(book.rows, name, part), hidden))
    return sheets


def _related(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by id."""
    folder, name = posixpath.split(part)
    links = archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), ("Relationship",))
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for _, link in islice(links, 10_000)
    }


def _only(related: dict[str, tuple[str, str]], wanted: str) -> str | None:
    return next((part for kind, part in related.values() if kind == wanted), None)


class _Workbook:
    def __init__(
        self, archive: Archive, related: dict[str, tuple[str, str]], epoch: datetime, budget: Budget
    ) -> None:
        self._archive, self._epoch, self._budget = archive, epoch, budget
        strings, styles = (_only(related, kind) or "" for kind in ("sharedStrings", "styles"))
        items = archive.elements(strings, ("si",)) if strings in archive else ()
        self._strings = [_rich_text(item) for _, item in islice(items, _MOST_TEXTS + 1)]
        if len(self._strings) > _MOST_TEXTS:
            raise too_large()
        self._formats = self._number_formats(styles) if styles in archive else {}
        self._merged = cache(self._merged_in)
        self._meaning = cache(self._meaning_of_style)
        self._column = cache(lambda letters: column_index_from_string(letters) - 1)

    def _number_formats(self, part: str) -> dict[str, str]:
        codes, styles = {str(number): code for number, code in BUILTIN_FORMATS.items()}, []
        for path, element in islice(self._archive.elements(part, ("numFmt", "xf")), 3 * _MOST_STYLES):
            if local_name(path[-1]) == "numFmts":
                codes[element.attrib["numFmtId"]] = element.get("formatCode", "")
            elif local_name(path[-1]) == "cellXfs":
                styles.append(element.get("numFmtId", "0"))
        return {str(style): codes.get(number, "") for style, number in enumerate(styles)}

    def _meaning_of_style(self, style: str) -> Callable[[float], Cell] | None:
        return meaning(self._formats.get(style, ""), self._epoch)

    def head(self, name: str, part: str) -> list[Row]:
        with damage_as_fault(name):
            rows = sorted(islice(self._rows(part, []), HEAD_ROWS), key=lambda row: row.number)
            areas = (area for area in self._merged(part.lower()) if rows and area.rows[0] <= rows[-1].number)
            return fill_merged(rows, areas, self._budget)

    def _merged_in(self, part: str) -> list[Area]:
        """They are listed after the last row, and a header may be among them."""
        return [_area(found[1].decode()) for found in islice(self._archive.search(part, _MERGE), MAX_ROWS)]

    def rows(self, name: str, part: str) -> list[Row]:
        with damage_as_fault(name):
            merged: list[Area] = []
            rows = sorted(self._rows(part, merged), key=lambda row: row.number)
            return fill_merged(rows, merged, self._budget)

    def _rows(self, part: str, merged: list[Area]) -> Iterator[Row]:
        number = 0
        for count, (_, element) in enumerate(self._archive.elements(part, ("row", "mergeCell"))):
            if count > _EXCEL_ROWS or len(merged) > MAX_ROWS:
                raise too_large()
            if area := element.get("ref"):
                merged.append(_area(area))
                continue
            number = int(float(element.get("r", number + 1)))
            if len(element) and (cells := self._cells(element)):
                yield self._budget.spend(Row(number, cells, hidden=element.get("hidden") in _TRUE))

    def _cells(self, row: Element) -> dict[int, Cell]:
        cells: dict[int, Cell] = {}
        column, value_tag = -1, namespace(row) + "v"
        for cell in row:
            address = cell.get("r")
            column = self._column(address.rstrip("0123456789")) if address else column + 1
            if len(cell) and (value := self._value(cell, cell.findtext(value_tag))) != "":
                cells[column] = value
        return cells

    def _value(self, cell: Element, text: str | None) -> Cell:
        kind = cell.get("t", "n")
        if not text:
            if kind == "inlineStr":
                return "".join(_rich_text(child) for child in cell if local_name(child) == "is")
            return NO_RESULT if kind == "n" and any(local_name(child) == "f" for child in cell) else ""
        if kind == "n":
            return self._number(float(text), cell.get("s"))
        if kind == "s":
            return self._strings[int(text)]
        if kind == "d":
            return self._iso_date(text, cell.get("s"))
        if kind == "b":
            return text in _TRUE
        return error_cell(text) if kind == "e" else _text(text)

    def _number(self, number: float, style: str | None) -> Cell:
        formatted = style and self._meaning(style)
        return formatted(number) if formatted else number

    def _iso_date(self, text: str, style: str | None) -> Cell:
        """The strict kind stores dates as text, and a duration as a date just after the epoch."""
        value = from_ISO8601(text)
        days = to_excel(value, self._epoch)  # type: ignore[no-untyped-call]
        return self._number(days, style) if style and self._meaning(style) else value or ""


def _area(reference: str) -> Area:
    left, top, right, bottom = (int(edge or 0) for edge in range_boundaries(reference))
    return Area(range(top, bottom + 1), range(left - 1, right))


def _rich_text(item: Element) -> str:
    """Without the readings that Japanese text carries beside it."""
    if len(item) == 1 and not len(item[0]):
        return _text(item[0].text or "")
    runs = [run for run in item if local_name(run) != "rPh"]
    return _text("".join(part.text or "" for run in runs for part in run.iter() if local_name(part) == "t"))


def _text(text: str) -> str:
    if "_x" in text:
        text = unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return clean(text)
