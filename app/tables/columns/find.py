"""Finds the tables among a file's sheets."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from app.tables.cells.names import fold
from app.tables.columns.header_row import Header, count_texts, find_header
from app.tables.columns.job_columns import settle_columns
from app.tables.columns.job_roles import ROW_A_JOB, ROW_AN_OPERATION
from app.tables.columns.layout import MOST_COLUMNS, Column, Layout
from app.tables.columns.mapping import ColumnMapping
from app.tables.columns.matrix import is_called_matrix, matrix_table
from app.tables.columns.previewing import preview_of
from app.tables.columns.sheets import BY_NAME_ALONE, LAYOUTS, kind_of
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.files.sheet import HEAD_ROWS, Sheet
from app.tables.options import TableOptions

_JOB_LAYOUTS = (ROW_A_JOB, ROW_AN_OPERATION)
_MOST_HEAD_TEXTS = 60_000
_MOST_MACHINES = 200


@dataclass(frozen=True)
class Tables:
    """`others` has the tables of each kind in `sheets.LAYOUTS`. Only set-ups may have several."""

    jobs: Table
    separator: str | None
    others: dict[str, list[Table]] = field(default_factory=dict)

    def get(self, kind: str) -> Table | None:
        return self.others[kind][0] if kind in self.others else None

    def texts(self, *roles: str) -> Iterator[str]:
        for table in (self.jobs, *(table for tables in self.others.values() for table in tables)):
            yield from table.texts(table.of_role(*roles))


def find_tables(sheets: list[Sheet], options: TableOptions, report: Report) -> Tables:
    mapping = ColumnMapping(options.columns)
    header = _jobs_header(sheets, mapping, options, report)
    tables = Tables(_jobs_table(header, sheets, mapping, report), header.sheet.separator)
    for sheet in sheets:
        if sheet.name is None or sheet is header.sheet or not sheet.head:
            continue
        kind = kind_of(sheet.name)
        if kind is None or (kind in tables.others and kind != "setups"):
            report.warn("Other sheets are left out", quoted(sheet.name))
        elif table := _other_table(sheet, kind, report):
            tables.others.setdefault(kind, []).append(table)
    return tables


def _jobs_header(
    sheets: list[Sheet], mapping: ColumnMapping, options: TableOptions, report: Report
) -> Header:
    is_csv = sheets[0].name is None
    if options.sheet and is_csv:
        report.warn("A CSV file has no sheets, so that option is not used")
    candidates = sheets if is_csv else _candidates(sheets, options.sheet)
    headers = [find_header(sheet, _JOB_LAYOUTS, mapping, options.header_row) for sheet in candidates]
    if is_csv:
        return max(headers, key=lambda header: header.fit)

    def rank(header: Header) -> tuple[int, ...]:
        name, fit = header.sheet.name or "", header.fit
        is_own = fit.complete and header.layout is ROW_A_JOB
        hints = (0, 0) if fit.complete else (not kind_of(name), fit.required)
        return fit.complete, is_own, *hints, not header.sheet.hidden, fold(name) == "jobs", bool(fit.width)

    best = max(headers, key=rank)
    equals = [header.sheet for header in headers if rank(header) == rank(best)]
    if len(equals) > 1 and best.fit.complete:
        report.preview = preview_of(best, best.layout.columns(best.row), sheets)
        message = f"The sheets {_names(equals)} all hold jobs; choose the sheet."
        raise TableError(TableFault(message, option="sheet"))
    return best


def _candidates(sheets: list[Sheet], chosen: str | None) -> list[Sheet]:
    """The sheets that may hold the jobs."""
    if chosen:
        named = [sheet for sheet in sheets if str(sheet.name).strip().casefold() == chosen.strip().casefold()]
        if not named:
            message = f"There is no sheet {quoted(chosen)}; choose {_names(sheets)}."
            raise TableError(TableFault(message, option="sheet"))
        return named[:1]
    # A matrix of set-ups has many words in its first rows, and no jobs.
    candidates = [sheet for sheet in sheets if kind_of(sheet.name or "") != "setups"] or sheets
    texts = 0
    for sheet in candidates:
        if (texts := texts + count_texts(sheet)) > _MOST_HEAD_TEXTS:
            message = f"The workbook is too large to search for the jobs; choose the sheet: {_names(sheets)}."
            raise TableError(TableFault(message, option="sheet"))
    return candidates


def _jobs_table(header: Header, sheets: list[Sheet], mapping: ColumnMapping, report: Report) -> Table:
    sheet, row = header.sheet, header.row
    mapped = mapping.apply(row, sheet.name, report)
    readings = [(layout, layout.columns(row, mapped)) for layout in _JOB_LAYOUTS]
    layout, columns = min(readings, key=lambda reading: _shortfall(reading[0], reading[1], mapping))
    report.preview = preview_of(header, columns, sheets)
    if not row.cells:
        message = f"Row {row.number} is empty, or not among the first {HEAD_ROWS} that are filled."
        raise TableError(TableFault(message, sheet.name, option="header_row"))
    report.raise_faults()
    _check_job_columns(header, layout, columns, bool(mapping), report)
    table = Table(sheet, row, columns, report)
    settle_columns(table, {position for position, column in mapped.items() if column is None}, report)
    report.preview = preview_of(header, table.columns.values(), sheets)
    report.raise_faults()
    return table


def _shortfall(layout: Layout, columns: list[Column], mapping: ColumnMapping) -> tuple[int, int]:
    missing = [role for role in layout.missing(columns) if not (mapping and role == "stage2_time")]
    foreign = _foreign(layout, columns)
    return len(missing) + len(foreign), -len({column.role.id for column in columns}) if missing else 0


def _foreign(layout: Layout, columns: list[Column]) -> list[Column]:
    """Mapped to a role of the other layout."""
    roles = {"unit", *(role.id for role in layout.roles)}
    return [column for column in columns if column.role.id not in roles]


def _check_job_columns(
    header: Header, layout: Layout, columns: list[Column], is_mapped: bool, report: Report
) -> None:
    def refuse(message: str, column: str | None = None) -> TableError:
        row = header.row.number if columns else None
        return TableError(TableFault(message, header.sheet.name, row, column, "column"))

    machines = sum(column.role.id in ("stage1", "stage2") for column in columns)
    if machines > _MOST_MACHINES or len(columns) > MOST_COLUMNS:
        raise refuse(f"The header has {len(columns):,} columns, far more than a line can have machines.")
    if foreign := _foreign(layout, columns):
        kind = "a job" if layout is ROW_A_JOB else "an operation"
        raise refuse(f"A table with one row {kind} has no '{foreign[0].role.id}'.", foreign[0].header)
    missing = layout.missing(columns)
    if is_mapped and missing == ["stage2_time"]:
        report.warn("No column is a time at stage 2, so every job skips it")
    elif missing:
        names = " or ".join("'stage1:MACHINE'" if role == "stage1" else f"'{role}'" for role in missing)
        raise refuse(
            f"There is no column {names}. Say what the columns are, or use a header such as: "
            f"{ROW_A_JOB.example}; or, with one row an operation: {ROW_AN_OPERATION.example}."
        )


def _other_table(sheet: Sheet, kind: str, report: Report) -> Table | None:
    layout = LAYOUTS[kind]
    header = find_header(sheet, [layout])
    is_list = header.fit.complete and header.fit.known == len(header.row.cells)
    if (
        kind == "setups"
        and (not header.fit.complete or (is_called_matrix(sheet) and not is_list))
        and (matrix := matrix_table(sheet, report))
    ):
        return matrix
    columns = layout.columns(header.row)
    if missing := layout.missing(columns):
        if kind not in BY_NAME_ALONE:
            report.warn(
                f"Sheets without a header such as '{layout.example}' are left out", quoted(sheet.name)
            )
            return None
        names = " or ".join(map(quoted, missing))
        message = f"There is no column {names}. The table needs a header such as: {layout.example}."
        raise TableError(TableFault(message, sheet.name, header.row.number if columns else None))
    table = Table(sheet, header.row, columns, report)
    table.check_columns()
    return table


def _names(sheets: list[Sheet]) -> str:
    return some([quoted(sheet.name) for sheet in sheets])
