"""Leaves out a column whose role was guessed from its header, if none of its cells can be read."""

from collections.abc import Callable, Mapping

from app.tables.cells.names import means_nothing
from app.tables.columns.job_columns import drop_if_a_guess
from app.tables.columns.table import Table
from app.tables.faults import CellError
from app.tables.files.sheet import Cell


def drop_unreadable(table: Table, parsers: Mapping[str, Callable[[Cell], object]]) -> None:
    for key in filter(table.columns.__contains__, parsers):
        cells = (table.cell(row, key) for row in table.rows)
        error = _error_of_all([c for c in cells if c is not None and not means_nothing(c)], parsers[key])
        if error and error.option in (None, "start"):
            drop_if_a_guess(table, key, str(error))


def _error_of_all(cells: list[Cell], parse: Callable[[Cell], object]) -> CellError | None:
    """The first cell's error, if not one of them can be read."""
    errors = []
    for cell in cells:
        try:
            parse(cell)
        except CellError as error:
            errors.append(error)
        else:
            return None
    return errors[0] if errors else None
