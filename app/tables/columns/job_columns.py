"""Settles what only the cells or the whole header show about the columns of orders and routings."""

import re
from dataclasses import replace

from app.tables.cells.names import fold
from app.tables.columns.headings import may_be_unit, split_header, split_name, stray_unit
from app.tables.columns.job_roles import PIECES_BY_HEADER, UNIT
from app.tables.columns.layout import Column, header_texts
from app.tables.columns.table import Table
from app.tables.faults import Report, quoted
from app.tables.files.sheet import HEAD_ROWS
from app.tables.units import Unit, plain, read_unit

WORK_TIMES = ("stage1", "stage2", "stage2_time", "time", "step")

_UNIT_HEADER = re.compile(r"unit|uom|einh|unidad|^(un|ze|eh|me|um)$")
_TIME_UNIT_HEADER = re.compile(
    r"(time|duration|zeit|dauer) ?(unit|uom|einheit)|unite de temps|unidad de tiempo"
)
_PIECES = {fold(plain(word)): count for words, count in PIECES_BY_HEADER.items() for word in words.split(",")}
# Odoo adds a work centre's set-up time to these.
_WITH_SETUP = ("expectedduration", "erwartetedauer", "dureeprevue", "dureeattendue", "duracionesperada")
_TITLE_UNIT = re.compile(r"(?:\b(?:in|en) |[(\[])(\w{1,9})\b", re.IGNORECASE)


def settle_columns(table: Table, ignored: set[int], report: Report) -> None:
    table.is_lenient |= any(not machine.mapped for machine in table.of_role("stage1"))
    _find_unit_columns(table, ignored)
    for column in table.of_role("stage1", "stage2", "step"):
        _check_machine(table, column, report)
    for column in table.of_role("time"):
        _take_pieces_from_name(table, column)
    for column in table.of_role("due", "release", "wait"):
        if column.unit and column.unit.refusal and drop_if_a_guess(table, column.key, column.unit.refusal):
            ignored.add(column.position)
    table.check_columns(ignored)


def drop_if_a_guess(table: Table, key: str, cause: str) -> bool:
    """Leaves out, with a warning, a bad column whose role was only guessed. Returns whether it did."""
    column = table.columns[key]
    is_guess = table.is_lenient or column.role.incidental
    if column.mapped or not is_guess or fold(split_header(column.header).name) == "release":
        return False
    table.drop(key, cause)
    return True


def unit_column(table: Table, column: Column) -> Column | None:
    """The column that gives this time's unit row by row: named after it, next to it, or the only one."""
    units = table.of_role("unit")
    if not units:
        return None
    timed = table.of_role(*WORK_TIMES, "setup_time", "wait")

    def is_named_after(unit: Column, time: Column) -> bool:
        return fold(time.header) in fold(unit.header)

    if named := [unit for unit in units if is_named_after(unit, column)]:
        return named[0]
    free = [unit for unit in units if not any(is_named_after(unit, time) for time in timed)]
    beside = [unit for unit in free if unit.position == column.position + 1 or len(free) == 1]
    return beside[0] if beside else None


def unit_in_title(table: Table) -> Unit | None:
    """As in `All times in hours` above the header."""
    texts = (text for row in table.above for text in header_texts(row).values())
    units = (read_unit(word) for text in texts for word in _TITLE_UNIT.findall(text))
    return next((unit for unit in units if unit and unit.base and len(unit.text) > 1), None)


def is_total_time(column: Column) -> bool:
    """Whether the header is that of a time which may have the set-up in it."""
    name = fold(plain(split_header(column.header).name.rpartition("/")[2]))
    return _PIECES.get(name) == 0 or name in _WITH_SETUP


def _find_unit_columns(table: Table, ignored: set[int]) -> None:
    """A column that is full of `MIN` and `H` says what the times are in, whatever its header."""
    taken = ignored | {column.position for column in table.columns.values()}
    for position, header in header_texts(table.header).items():
        if position in taken:
            continue
        words = {row.cells[position] for row in table.rows[:HEAD_ROWS] if position in row.cells}
        units = [read_unit(word) if isinstance(word, str) else None for word in words]
        if units and _are_time_units(plain(header), units):
            column = Column(UNIT, position, header)
            table.columns[column.key] = column


def _are_time_units(header: str, units: list[Unit | None]) -> bool:
    """Under a header that says so, one that is not understood must be refused with the rest, not left out."""
    if _TIME_UNIT_HEADER.fullmatch(header):
        return True
    if _UNIT_HEADER.search(header):
        return any(unit and (unit.base or len(unit.text) > 2) and unit.is_about_time for unit in units)
    # Sizes and classes are single letters too, and `Day` may be a shift's name.
    return all(unit and unit.base and unit.text not in ("S", "H", "Std", "STD") for unit in units)


def _check_machine(table: Table, column: Column, report: Report) -> None:
    if not column.unit and (unit := stray_unit(column.header)):
        message = (
            f"The header has '{unit.text}' in it, but does not end in a unit; "
            "write it as stage1:Mill (h) or stage1:Mill (min)."
        )
        table.fault(table.header, column.key, message, "column")
    elif not column.unit and may_be_unit(split_name(column.name or "")):
        report.warn(
            "The ends of these headers are read as part of a name, not as a unit", quoted(column.header)
        )
    if not column.mapped and not re.search("[:：]", column.header):
        report.warn("Headers without a colon are read as machines", quoted(column.header))


def _take_pieces_from_name(table: Table, column: Column) -> None:
    """A cycle time is for one piece."""
    name = split_header(column.header).name
    pieces = _PIECES.get(fold(plain(name)))
    if pieces is not None and (column.unit is None or column.unit.pieces is None):
        table.columns[column.key] = column._replace(unit=replace(column.unit or Unit(name), pieces=pieces))
