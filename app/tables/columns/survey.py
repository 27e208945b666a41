"""What is known of each sheet before one is read: its header under a layout, and what the options say."""

from collections.abc import Iterable, Sequence

from app.tables.columns.header_row import Header, find_header
from app.tables.columns.job_roles import (
    JOB_LAYOUTS,
    ROLES,
)
from app.tables.columns.layout import Column, Layout
from app.tables.columns.mapping import ColumnMapping, shown
from app.tables.columns.sheets import KINDS, LAYOUTS
from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.files.sheet import Sheet
from app.tables.options import TableOptions

_ANY_ROLE = {role.id: role for roles in (*(each.roles for each in LAYOUTS.values()), ROLES) for role in roles}
_ANY_TABLE = Layout(list(_ANY_ROLE.values()), [], "")


class Survey:
    def __init__(self, sheets: list[Sheet], options: TableOptions, report: Report) -> None:
        self._options = options
        mapping = ColumnMapping.parse(options.columns)
        self.sheets = _by_best_separator(sheets, mapping, options.header_row)
        self.free, self.own = mapping.split(self.sheets)
        self.told = dict(map(self._told, options.tables))
        self.chosen = None
        if options.sheet and self.sheets[0].name is None:
            report.warn("A CSV file has no sheets, so that option is not used")
        elif options.sheet:
            self.chosen = self._named(options.sheet, "sheet")

    def columns(self, head: Header) -> list[Column]:
        return head.layout.columns(head.row, (self.free | self.own[head.sheet]).by_header(head.row))

    def _told(self, pair: str) -> tuple[Sheet, str]:
        name, _, kind = (part.strip() for part in pair.rpartition(":"))
        if not name or kind not in KINDS:
            message = f"{quoted(pair)} must be a sheet, ':' and one of {', '.join(KINDS)}."
            raise TableError(TableFault(message, option="table"))
        return self._named(name, "table"), kind

    def _named(self, name: str, option: str) -> Sheet:
        wanted = name.strip().casefold()
        named = [sheet for sheet in self.sheets if str(sheet.name).strip().casefold() == wanted]
        named = named or [s for s in self.sheets if wanted in (title.casefold() for title in s.titles)]
        if len(named) != 1:
            known = f"; choose {names_of(self.sheets)}" if self.sheets[0].name else ""
            raise TableError(TableFault(f"There is no single sheet {quoted(name)}{known}.", option=option))
        return named[0]

    def head(self, sheet: Sheet, layouts: Sequence[Layout], jobs: Header | None = None) -> Header:
        """Give the header of the `jobs` for any other sheet, as `header_row` and `column` are about those."""
        free, number = (
            (self.free.beyond(jobs.row, layouts[0]), None) if jobs else (self.free, self._options.header_row)
        )
        return find_header(sheet, layouts, free | self.own[sheet], number)

    def roles(self, head: Header) -> dict[str, Column]:
        return {column.role.id: column for column in self.columns(head)}

    def ids(self, head: Header, role: str) -> list[str]:
        column = self.roles(head).get(role)
        rows = (row for row in head.sheet.rows if row.number > head.row.number) if column else ()
        return [shown(row.cells[column.position]) for row in rows if column and column.position in row.cells]

    def share(self, one: Header, role: str, other: Header, its_role: str) -> bool:
        return not set(self.ids(one, role)).isdisjoint(self.ids(other, its_role))


def names_of(sheets: Iterable[Sheet]) -> str:
    return some([quoted(sheet.name) for sheet in sheets])


def _by_best_separator(sheets: list[Sheet], mapping: ColumnMapping, header_row: int | None) -> list[Sheet]:
    """A CSV file comes as one sheet for each possible separator. Keeps the one whose header fits best."""
    if sheets[0].name is None:
        return [max(sheets, key=lambda sheet: find_header(sheet, JOB_LAYOUTS, mapping, header_row).fit)]

    def fit(sheet: Sheet) -> tuple[int, int]:
        best = find_header(sheet, [_ANY_TABLE]).fit
        return best.known, best.width

    best: dict[object, list[Sheet]] = {}
    for sheet in sheets:
        best.setdefault(sheet.name if sheet.separator else sheet, []).append(sheet)
    return [max(forms, key=fit) if len(forms) > 1 else forms[0] for forms in best.values()]
