"""Tells the kind of a file by its content, and finds the tables in it."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.tables.delimited import read_delimited
from app.tables.encoding import decode
from app.tables.equipment import DOWNTIME, RESOURCES
from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.jobs import JOBS
from app.tables.options import TableOptions
from app.tables.settings import SETTINGS
from app.tables.sheet import Sheet
from app.tables.table import STAGE1, Column, Table
from app.tables.values import fold
from app.tables.workbook import read_workbook

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_EXTRA_SHEETS = {"resources": RESOURCES, "downtime": DOWNTIME, "settings": SETTINGS}


@dataclass(frozen=True)
class Tables:
    jobs: Table
    resources: Table | None = None
    downtime: Table | None = None
    settings: Table | None = None
    separator: str | None = None

    def _duration_keys(self) -> list[str]:
        return [
            key for key in self.jobs.columns if key.startswith(STAGE1) or key in ("stage2_time", "release")
        ]

    def duration_columns(self) -> list[Column]:
        return [self.jobs.columns[key] for key in self._duration_keys()]

    def number_texts(self) -> Iterator[str]:
        yield from self.jobs.texts(*self._duration_keys(), "stage1_done")
        yield from self.downtime.texts("start", "end") if self.downtime else ()

    def date_texts(self) -> Iterator[str]:
        yield from self.jobs.texts("release")
        yield from self.downtime.texts("start", "end") if self.downtime else ()
        yield from self.settings.texts("value") if self.settings else ()


def find_tables(data: bytes, options: TableOptions, report: Report) -> Tables:
    if not data.strip():
        raise TableError(TableFault("The file is empty."))
    if data.startswith(_OLE):
        message = (
            "This is an old .xls workbook or has a password; save it as .xlsx without a password, or as CSV."
        )
        raise TableError(TableFault(message))
    if data.startswith(_ZIP):
        if options.encoding:
            report.warn("A workbook names its own encoding, so that option is not used")
        return _workbook_tables(read_workbook(data, report), options.sheet, report)
    if options.sheet:
        report.warn("A CSV file has no sheets, so that option is not used")
    sheet = read_delimited(decode(data, options.encoding, report), JOBS.score)
    return Tables(Table(sheet, JOBS, report), separator=sheet.separator)


def _workbook_tables(sheets: list[Sheet], chosen: str | None, report: Report) -> Tables:
    jobs = _jobs_sheet(sheets, chosen)
    tables = {"jobs": Table(jobs, JOBS, report)}
    for sheet in sheets:
        if sheet is jobs or not sheet.head:
            continue
        name = fold(sheet.name or "").removesuffix("s")
        kind = next((kind for kind in _EXTRA_SHEETS if kind.removesuffix("s") == name), None)
        if kind and kind not in tables:
            tables[kind] = Table(sheet, _EXTRA_SHEETS[kind], report)
        else:
            report.warn("Other sheets are left out", quoted(sheet.name))
    return Tables(tables["jobs"], tables.get("resources"), tables.get("downtime"), tables.get("settings"))


def _jobs_sheet(sheets: list[Sheet], chosen: str | None) -> Sheet:
    if chosen:
        for sheet in sheets:
            if str(sheet.name).strip().casefold() == chosen.strip().casefold():
                return sheet
        raise TableError(
            TableFault(f"There is no sheet {quoted(chosen)}; choose {_names(sheets)}.", option="sheet")
        )
    if not sheets:
        raise TableError(TableFault("The workbook has no sheet of cells."))

    def rank(sheet: Sheet) -> tuple[int, bool, bool]:
        found = max((JOBS.score(row)[0] for row in sheet.head), default=0)
        return found, not sheet.hidden, fold(sheet.name or "") == "jobs"

    best = max(map(rank, sheets))
    equals = [sheet for sheet in sheets if rank(sheet) == best]
    if len(equals) > 1 and best[0] == len(JOBS.required):
        raise TableError(
            TableFault(f"The sheets {_names(equals)} all hold jobs; choose the sheet.", option="sheet")
        )
    return equals[0]


def _names(sheets: list[Sheet]) -> str:
    return some([quoted(sheet.name) for sheet in sheets])
