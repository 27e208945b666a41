"""Makes a table of each sheet that is needed."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from app.tables.columns.choosing import UndecidedError, WorkFinder
from app.tables.columns.other_sheets import other_tables
from app.tables.columns.previewing import Previewer
from app.tables.columns.sheets import LAYOUTS, OPERATIONS, ORDERS, ROUTINGS
from app.tables.columns.survey import Survey
from app.tables.columns.table import Table
from app.tables.columns.work_tables import WorkTables
from app.tables.faults import Report
from app.tables.files.sheet import Sheet
from app.tables.options import TableOptions


@dataclass(frozen=True)
class Tables:
    """The tables of each of `sheets.KINDS`."""

    by_kind: dict[str, list[Table]] = field(default_factory=dict)

    def get(self, kind: str) -> Table | None:
        return self.by_kind[kind][0] if kind in self.by_kind else None

    def all(self, *kinds: str) -> list[Table]:
        return [table for kind in kinds or self.by_kind for table in self.by_kind.get(kind, ())]

    @property
    def work(self) -> list[Table]:
        return self.all(ORDERS, OPERATIONS, ROUTINGS)

    def texts(self, file: str | None, *roles: str) -> Iterator[str]:
        for table in self.all():
            if table.source.file == file:
                yield from table.texts(table.of_role(*roles))


def find_tables(sheets: list[Sheet], options: TableOptions, report: Report) -> Tables:
    survey = Survey(sheets, options, report)
    previewer = Previewer(survey.sheets)
    try:
        work = WorkFinder(survey, options).work()
        tables = {kind: [table] for kind, table in WorkTables(survey, work, previewer, options, report).all()}
        others = other_tables(survey, [each[0].source for each in tables.values()], previewer, report)
    except UndecidedError as error:
        previewer.show(error.first, ORDERS, survey.columns(error.first), "", is_main=True)
        raise
    finally:
        report.preview = previewer.preview()
    report.raise_faults()
    return Tables(tables | {kind: others[kind] for kind in LAYOUTS if kind in others})
