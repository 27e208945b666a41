"""Reads an OpenDocument spreadsheet, whose cells hold both their value and the text that is shown."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from xml.etree.ElementTree import Element

from app.tables.faults import TableError, TableFault
from app.tables.files.archive import Archive, local_name
from app.tables.files.formats import NO_RESULT, error_cell, with_unit
from app.tables.files.sheet import (
    Area,
    Budget,
    Cell,
    Padded,
    Row,
    Sheet,
    check_sheet_count,
    clean,
    fill_merged,
    sheet_of,
)

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_NUMBER_AND_WORDS = re.compile(r"[\d.,]+ ?(\D+)")
_SHOWN_AS_ID = re.compile(r"0\d+|[^\W\d][\w -]*\d\d|\d+(-\d+)+")


@dataclass
class _Grid:
    name: str
    hidden: bool
    next_row: int = 1
    rows: list[Row] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)


def read_ods(archive: Archive, budget: Budget) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive and any(archive.elements(manifest, ("encryption-data",))):
        raise TableError(TableFault("The workbook has a password; save it without one."))
    grids: dict[Element, _Grid] = {}
    hidden_styles = set()
    for path, element in archive.elements("content.xml", ("table-row", "table-properties")):
        if local_name(element) == "table-properties":
            if element.get(_TABLE + "display") == "false":
                hidden_styles.add(path[-1].get(_STYLE + "name"))
            continue
        table = next(parent for parent in path if parent.tag == _TABLE + "table")
        if table not in grids:
            hidden = table.get(_TABLE + "style-name") in hidden_styles
            grids[table] = _Grid(table.get(_TABLE + "name", ""), hidden)
            check_sheet_count(len(grids))
        _add_row(grids[table], element, budget)
    return [sheet_of(g.name, fill_merged(g.rows, g.merged, budget), g.hidden) for g in grids.values()]


def _add_row(grid: _Grid, row: Element, budget: Budget) -> None:
    cells: dict[int, Cell] = {}
    number, column = grid.next_row, 0
    budget.spend_cells(1 + len(row))
    for cell in row:
        repeats = _count(cell, "columns-repeated")
        if cell.tag == _TABLE + "table-cell" and (value := _value(cell)) != "":
            budget.spend_cells(repeats - 1)
            cells.update(dict.fromkeys(range(column, column + repeats), value))
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                grid.merged.append(Area(range(number, number + height), range(column, column + width)))
        column += repeats
    grid.next_row += _count(row, "rows-repeated")
    if cells:
        hidden = row.get(_TABLE + "visibility", "visible") != "visible"
        grid.rows += (budget.spend(Row(n, dict(cells), hidden=hidden)) for n in range(number, grid.next_row))


def _count(element: Element, what: str) -> int:
    text = element.get(f"{_TABLE}number-{what}")
    return max(1, int(text)) if text else 1


def _value(cell: Element) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    shown = clean("\n".join("".join(_pieces(line)) for line in cell if line.tag == _TEXT + "p"))
    if cell.get(_CALC_TYPE) == "error":
        return error_cell(shown)
    if kind in ("float", "percentage", "currency"):
        return _number(float(cell.attrib[_OFFICE + "value"]), shown)
    if kind == "date":
        stored = cell.attrib[_OFFICE + "date-value"]
        moment = datetime.fromisoformat(stored)
        return moment if moment.time() != time() or ":" in shown else date.fromisoformat(stored[:10])
    if kind == "time":
        return _duration(cell.attrib[_OFFICE + "time-value"], shown)
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true"
    return NO_RESULT if not len(cell) and kind is None and cell.get(_TABLE + "formula") else shown


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag == _TEXT + "s":
            yield " " * min(int(child.get(_TEXT + "c", 1)), 200)
        yield {"tab": "\t", "line-break": "\n"}.get(local_name(child), "")
        yield from _pieces(child)
        yield child.tail or ""


def _number(number: float, shown: str) -> Cell:
    if len(shown) > 60:
        return number
    if words := _NUMBER_AND_WORDS.fullmatch(shown):
        return with_unit(words[1], number)
    if _SHOWN_AS_ID.fullmatch(shown) and int(re.sub(r"\D", "", shown)) == number:
        return Padded(int(number), shown)
    return number


def _duration(stored: str, shown: str) -> Cell:
    if not (parts := _DURATION.fullmatch(stored)):
        raise ValueError(stored)
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    length = timedelta(days, seconds, minutes=minutes, hours=hours)
    if parts[1] or length.days:
        return -length if parts[1] else length
    clock = (datetime.min + length).time()
    # As in an Excel workbook, hours and minutes stay as they were typed.
    return shown if shown.zfill(5) == f"{clock:%H:%M}" and not clock.second else clock
