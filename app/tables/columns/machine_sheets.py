"""A list of work centres is known by its header too, as exports are named by their date or their number."""

from app.tables.cells.names import fold
from app.tables.columns.header_row import Header, find_header
from app.tables.columns.job_roles import ROW_AN_OPERATION
from app.tables.columns.layout import header_texts
from app.tables.columns.mapping import IGNORE, ColumnMapping, column_question, prefix_of
from app.tables.columns.sheets import LAYOUTS
from app.tables.faults import Report, quoted
from app.tables.files.sheet import Sheet

# Headers that a list of anything may have.
_VAGUE = ("id", "name", "count", "anzahl")
_PERHAPS_A_COUNT = ("capacity", "kapazität", "capacité", "capacidad", "quantity", "qty")


def lists_machines(sheet: Sheet, mapping: ColumnMapping) -> bool:
    header = find_header(sheet, [LAYOUTS["machines"]], mapping)
    columns = header.layout.columns(header.row, mapping.by_header(header.row))
    roles = {column.role.id for column in columns}
    clear = {column.role.id for column in columns if column.mapped or fold(column.header) not in _VAGUE}
    if sheet.hidden or "id" not in roles or _is_about_work(header):
        return False
    is_grouping = "group" in clear and (len(columns) == len(header.row.cells) or bool(sheet.file))
    return "count" in clear or ("id" in clear and ("count" in roles or is_grouping or bool(_counts(header))))


def _is_about_work(header: Header) -> bool:
    columns = ROW_AN_OPERATION.columns(header.row)
    return any(c.role.id in ("job", "item", "operation") and fold(c.header) not in _VAGUE for c in columns)


def _counts(header: Header) -> dict[int, str]:
    return {at: text for at, text in header_texts(header.row).items() if fold(text) in _PERHAPS_A_COUNT}


def ask_for_count(header: Header, report: Report) -> None:
    """A capacity may be machines, hours a day, or pieces that are worked on at once."""
    for position, text in list(_counts(header).items())[:1]:
        roles, prefix = {"count": "Yes", IGNORE: "No, leave it out"}, prefix_of(header.sheet)
        message = f"Is {quoted(text)} of {quoted(header.sheet.name)} the number of machines?"
        report.questions.append(column_question(header.row, prefix, position, message, roles, IGNORE))
        report.warn("These columns are not read as a number of machines, so each row is one", quoted(text))
