"""Finds a from-to matrix: a family above each column, and one before each row."""

from app.tables.cells.names import as_text
from app.tables.columns.headings import split_name
from app.tables.columns.layout import Column, Role
from app.tables.columns.sheets import titles
from app.tables.columns.table import Table
from app.tables.faults import CellError, Report, TableError, TableFault
from app.tables.files.sheet import Row, Sheet

LABELS = Role("labels")
INTO = Role("into", timed=True)


def matrix_table(sheet: Sheet, report: Report) -> Table | None:
    """The corner heads the column `labels`, and its unit is that of every time."""
    header = next((row for row in sheet.head if len(row.cells) > 1), None)
    body = [row for row in sheet.head if header and row.number > header.number]
    if header is None or not body:
        return None
    first = min(position for row in (header, *body) for position in row.cells)
    if not (is_called_matrix(sheet) or _is_square(header, body, first)):
        return None
    try:
        corner = str(header.cells.get(first, ""))
        unit = split_name(f"_{corner}").unit
        columns = [Column(LABELS, first, corner, unit)]
        columns += [
            Column(INTO, position, as_text(cell), unit, as_text(cell))
            for position, cell in header.cells.items()
            if position != first
        ]
    except CellError as error:
        raise TableError(TableFault(str(error), sheet.name, header.number)) from None
    table = Table(sheet, header, columns, report)
    table.check_columns()
    return table


def is_called_matrix(sheet: Sheet) -> bool:
    return any("matrix" in title for title in titles(sheet))


def _is_square(header: Row, body: list[Row], first: int) -> bool:
    """A list of other things may be called `Setup` too, but has words among its times."""
    times = [cell for row in body for position, cell in row.cells.items() if position != first]
    words = sum(isinstance(cell, str) and len(cell) > 1 and cell[0].isalpha() for cell in times)
    shared = {row.cells.get(first) for row in body} & {c for at, c in header.cells.items() if at != first}
    return bool(shared) or (
        2 * words < len(times) and (first not in header.cells or "\\" in str(header.cells[first]))
    )
