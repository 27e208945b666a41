"""Finds the tables of the plant. A foreign sheet that only has the name of one is left out."""

from app.tables.cells.names import fold
from app.tables.columns.header_row import Header, find_header
from app.tables.columns.layout import Column
from app.tables.columns.machine_sheets import ask_for_count, lists_machines
from app.tables.columns.mapping import prefix_of, shown
from app.tables.columns.matrix import is_called_matrix, matrix_table
from app.tables.columns.previewing import Previewer
from app.tables.columns.sheets import LAYOUTS, LEFT_OUT, REPEATABLE, SETTINGS, kind_of, titles
from app.tables.columns.survey import Survey
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, TableFault, quoted
from app.tables.files.sheet import Sheet

# A visible sheet of these with a nearly right header is refused, as leaving it out would change the plan.
_NEEDED = ("resources", "downtime", "settings")


def other_tables(
    survey: Survey, taken: list[Sheet], previewer: Previewer, report: Report
) -> dict[str, list[Table]]:
    tables: dict[str, list[Table]] = {}
    for sheet in survey.sheets:
        if sheet in taken or not sheet.head or survey.told.get(sheet) == LEFT_OUT:
            continue
        kind = survey.told.get(sheet) or kind_of(sheet)
        if not kind and lists_machines(sheet, survey.own[sheet]):
            kind = "machines"
        rival = tables[kind][0].source if kind in tables and kind not in REPEATABLE else None
        if kind not in LAYOUTS or (rival and rival.file == sheet.file):
            if len(sheet.head) > 1 or not _is_unused_part(sheet):
                report.warn("Other sheets are left out", quoted(sheet.name))
        elif (table := _table(sheet, kind, survey, previewer, report)) is None:
            continue
        elif not rival:
            tables.setdefault(kind, []).append(table)
        elif not tables[kind][0].rows:
            tables[kind] = [table]
        elif table.rows:
            message = (
                f"{quoted(rival.name)} and {quoted(sheet.name)} both hold {kind}; "
                f"leave one out, as in {sheet.name}:{LEFT_OUT}."
            )
            raise TableError(TableFault(message, option="table"))
    return tables


def _is_unused_part(sheet: Sheet) -> bool:
    """The header of one of flowshop's own sheets of work."""
    return not {"jobs", "routings", "operations"}.isdisjoint(titles(sheet))


def _table(sheet: Sheet, kind: str, survey: Survey, previewer: Previewer, report: Report) -> Table | None:
    layout, mapping = LAYOUTS[kind], survey.own[sheet]
    header = find_header(sheet, [layout], mapping)
    is_list = header.fit.complete and header.fit.known == len(header.row.cells)
    if (
        kind == "setups"
        and (not header.fit.complete or (is_called_matrix(sheet) and not is_list))
        and (matrix := matrix_table(sheet, report))
    ):
        previewer.show(header._replace(row=matrix.header), kind, [], prefix_of(sheet))
        return matrix
    mapped = mapping.apply(header.row, sheet.name, report)
    columns = layout.columns(header.row, mapped)
    missing, is_meant = layout.missing(columns), sheet in survey.told or bool(mapping)
    if is_meant and missing == ["stage"]:
        missing = []
    is_near = kind in _NEEDED and not sheet.hidden and _is_nearly_right(columns)
    if not is_meant and ((missing and not is_near) or (not missing and _is_foreign(header, kind, columns))):
        if kind == "machines" and any(column.role.id == "id" for column in columns):
            ask_for_count(header, report)
        report.warn(f"Sheets without a header such as '{layout.example}' are left out", quoted(sheet.name))
        return None
    previewer.show(header, kind, columns, prefix_of(sheet))
    if foreign := [column for column in columns if not layout.has(column.role)]:
        message = f"A table of {kind} has no '{foreign[0].role.id}'."
        raise TableError(TableFault(message, sheet.name, header.row.number, foreign[0].header, "column"))
    if missing:
        names = " or ".join(map(quoted, missing))
        message = f"There is no column {names}. The table needs a header such as: {layout.example}."
        raise TableError(
            TableFault(message, sheet.name, header.row.number if columns else None, None, "table")
        )
    table = Table(sheet, header.row, columns, report, prefix_of(sheet))
    table.check_columns(position for position, column in mapped.items() if column is None)
    if kind == "machines" and "count" not in table.columns and not mapping:
        ask_for_count(header, report)
    return table


def _is_nearly_right(columns: list[Column]) -> bool:
    return any(fold(column.header) not in ("name", "resource") for column in columns)


def _is_foreign(header: Header, kind: str, columns: list[Column]) -> bool:
    """It has the headers, but nothing below them that flowshop could mean."""
    role = {"settings": "setting", "resources": "capacity"}.get(kind)
    column = next((column for column in columns if column.role.id == role), None)
    if not column or (column.header == role and not header.sheet.hidden):
        return False
    rows = (row for row in header.sheet.head if row.number > header.row.number)
    texts = [shown(row.cells[column.position]) for row in rows if column.position in row.cells]
    is_ours = (lambda text: fold(text) in SETTINGS) if kind == "settings" else str.isdecimal
    return bool(texts) and not any(map(is_ours, texts))
