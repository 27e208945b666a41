"""The rows below a header, read by column."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from openpyxl.utils import get_column_letter

from app.tables.cells.names import as_text, means_nothing
from app.tables.columns.layout import Column
from app.tables.columns.mapping import column_question, shown
from app.tables.faults import CellError, Report, TableFault, cut, quoted
from app.tables.files.sheet import LONGEST_CELL, Broken, Cell, Row, Sheet
from app.tables.units import Unit, read_unit

Value = TypeVar("Value")

ID_SEPARATOR = "/"

_EXCEL_COLUMNS = 16_384


class Table:
    """A column's key is its role, followed by its name if it has one: `job`, `stage1:Mill`."""

    def __init__(
        self, sheet: Sheet, header: Row, columns: Iterable[Column], report: Report, prefix: str = ""
    ) -> None:
        """`prefix` comes before a header in the option `column`."""
        self.source, self.sheet, self.prefix = sheet, sheet.name, prefix
        self.header = header
        self.columns: dict[str, Column] = {}
        # Whether an optional column that was only recognised by its header is dropped if unreadable.
        self.is_lenient = False
        self._report = report
        self._of_sheet = f" of sheet {quoted(sheet.name)}" if sheet.name else ""
        for column in columns:
            if self.columns.setdefault(column.key, column) is not column:
                first = quoted(self.columns[column.key].header)
                message = (
                    f"The column comes twice, here and as {first}; remove or rename one, or leave it out."
                )
                report.fault(TableFault(message, self.sheet, header.number, column.header, "column"))
        rows = sheet.rows
        self.above = [row for row in rows if row.number < header.number]
        self.rows = [row for row in rows if row.number > header.number and row.cells != header.cells]
        for row in rows:
            if row.hidden:
                report.warn(f"Hidden or filtered rows{self._of_sheet} are read too", str(row.number))
        for row in self.above:
            self.leave_out(row, "Rows above the header")
        self._take_units_row()
        self._check_unheaded_cells(sheet.separator)
        positions = {column.position for column in self.columns.values()}
        self.rows = [row for row in self.rows if self._is_data(row, positions)]

    def _take_units_row(self) -> None:
        """A first row that has nothing but dashes and units such as `min`."""
        if not self.rows or not self.columns:
            return
        first = self.rows[0]
        words = {key: str(first.cells.get(column.position, "-")) for key, column in self.columns.items()}
        units = {key: unit for key, word in words.items() if (unit := read_unit(word))}
        others = [key for key, word in words.items() if key not in units and not means_nothing(word)]
        # Beside the units of the times, a date or a quantity may have anything for one.
        timed = [key for key, column in self.columns.items() if column.role.timed and key in units]
        if not others or (timed and all(key in ("due", "quantity", "release") for key in others)):
            self.columns |= {key: self.columns[key]._replace(unit=unit) for key, unit in units.items()}
            if not units:
                self.leave_out(first, "Rows with only a note")
            del self.rows[0]

    def _check_unheaded_cells(self, separator: str | None) -> None:
        header, last = self.header, max(self.header.cells, default=0)
        headed = header.cells.keys() | {column.position for column in self.columns.values()}
        all_longer = all(row.fields > header.fields for row in self.rows)
        unheaded: set[int] = set()
        for row in self.rows:
            others = row.cells.keys() - headed
            shifted = row.fields > header.fields and not all_longer and last in row.cells
            if separator and (shifted or max(others, default=0) > last) and not _is_comment(row):
                self.fault(
                    row, None, f"The row has more cells than the header; quote cells that hold {separator!r}."
                )
            else:
                unheaded |= others
        for position in sorted(unheaded):
            letter = get_column_letter(position + 1) if position < _EXCEL_COLUMNS else str(position + 1)
            self._report.warn(f"Columns{self._of_sheet} without a header are left out", letter)

    def _is_data(self, row: Row, positions: set[int]) -> bool:
        if positions.isdisjoint(row.cells) or _is_comment(row):
            self.leave_out(row, "Rows with only a note")
            return False
        return True

    def check_columns(self, ignored: Iterable[int] = ()) -> None:
        """Once it is settled what each column is. `ignored` are those that the caller has left out."""
        for key, column in self.columns.items():
            if column.role.timed and column.unit and column.unit.refusal:
                self.fault(self.header, key, column.unit.refusal, "column")
        known = {column.position for column in self.columns.values()}.union(ignored)
        for position in sorted(self.header.cells.keys() - known):
            header = quoted(shown(self.header.cells[position]))
            self._report.warn(f"Unknown columns{self._of_sheet} are left out", header)

    def ask(self, position: int, message: str, roles: Mapping[str, str], assumed: str | None = None) -> None:
        self._report.questions.append(
            column_question(self.header, self.prefix, position, message, roles, assumed)
        )

    def drop(self, key: str, cause: str) -> None:
        self._report.warn(f"{quoted(self.columns.pop(key).header)} is left out. {cause.removesuffix('.')}")

    def leave_out(self, row: Row, what: str) -> None:
        self._report.warn(f"{what}{self._of_sheet} are left out", f"row {row.number}")

    def of_role(self, *roles: str) -> list[Column]:
        return [column for column in self.columns.values() if column.role.id in roles]

    def unit(self, key: str) -> Unit | None:
        return self.columns[key].unit if key in self.columns else None

    def cell(self, row: Row, key: str) -> Cell | None:
        return row.cells.get(self.columns[key].position) if key in self.columns else None

    def id_in(self, row: Row, role: str, *, if_empty: str = "") -> str | None:
        """The cell of `job` or `item`, joined with those of its further parts."""
        first = self.read(row, role, as_text, if_empty=if_empty)
        parts = (self.read(row, column.key, as_text) for column in self.of_role(f"{role}_part"))
        return first and ID_SEPARATOR.join([first, *filter(None, parts)])

    def texts(self, columns: Iterable[Column]) -> Iterator[str]:
        positions = {column.position for column in columns}
        for row in self.rows if positions else ():
            yield from [cell for at, cell in row.cells.items() if type(cell) is str and at in positions]

    def read(self, row: Row, key: str, parse: Callable[[Cell], Value], *, if_empty: str = "") -> Value | None:
        """None for an empty cell or a fault. `if_empty` makes an empty cell a fault, and says what to do."""
        column = self.columns.get(key)
        cell = row.cells.get(column.position) if column else None
        try:
            if type(cell) is str:
                if len(cell) > LONGEST_CELL:
                    raise CellError(f"The cell has more than {LONGEST_CELL:,} characters.")
                if not if_empty and means_nothing(cell):
                    self._report.warn("Cells that hold only a dash or n/a are read as empty")
                    return None
            elif cell is None:
                if if_empty:
                    raise CellError(f"The cell is empty; {if_empty}.")
                return None
            elif type(cell) is Broken:
                raise CellError(cell.cause)
            return parse(cell)
        except CellError as error:
            self.fault(row, key, str(error), error.option)
            return None

    def fault(self, row: Row, key: str | None, message: str, option: str | None = None) -> None:
        header = cut(self.columns[key].header) if key in self.columns else None
        self._report.fault(TableFault(message, self.sheet, row.number, header, option))


def _is_comment(row: Row) -> bool:
    """An id may start with # too, but then numbers follow it."""
    first = next(iter(row.cells.values()))
    if not isinstance(first, str) or not first.startswith(("#", "```")):
        return False
    return not any(str(cell)[0].isdecimal() for cell in list(row.cells.values())[1:])
