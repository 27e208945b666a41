"""Places the columns of the orders, their operations and the routings, or says which are missing."""

import re
from collections.abc import Iterator, Sequence

from app.tables.cells.names import fold
from app.tables.columns.choosing import Work
from app.tables.columns.doubts import settle_doubts
from app.tables.columns.header_row import Header
from app.tables.columns.headings import split_header
from app.tables.columns.job_columns import settle_columns
from app.tables.columns.job_roles import (
    COLUMN_A_STEP,
    ITEM_STEPS,
    JOB_LAYOUTS,
    MACHINE,
    ORDER_LIST,
    ROLES,
    ROUTING,
    ROUTING_LAYOUTS,
    ROW_A_JOB,
    ROW_AN_OPERATION,
    STEP,
    UNIT,
)
from app.tables.columns.layout import MOST_COLUMNS, Column, Layout, header_texts, named_column
from app.tables.columns.mapping import ColumnMapping, column_keys, prefix_of, shown
from app.tables.columns.previewing import Previewer
from app.tables.columns.sheets import OPERATIONS, ORDERS, ROUTINGS
from app.tables.columns.survey import Survey
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, TableFault, cut, quoted, some
from app.tables.files.sheet import HEAD_ROWS, Row
from app.tables.options import TableOptions
from app.tables.preview import question

Mapped = dict[int, Column | None]

WORK_CENTRES = {"steps": "One after the other", "alternatives": "Any one of them"}

_MOST_MACHINES = 1_200  # with their groups
_MOST_CHOICES = 30
_LABELS = {role.id: role.label for role in ROLES}
_A_TIME = re.compile(r"[\d.,: ]+|[-–]")
# In Business Central, `No.` is the work centre where `Type` says so.
_NUMBER_HEADERS = ("no", "nr")
_KINDS_OF_CENTRE = ("workcenter", "machinecenter", "arbeitsplatz", "arbeitsplatzgruppe")


class WorkTables:
    def __init__(
        self, survey: Survey, work: Work, previewer: Previewer, options: TableOptions, report: Report
    ) -> None:
        self._survey, self._work, self._previewer = survey, work, previewer
        self._options, self._report = options, report
        kinds = {ORDERS: work.orders, OPERATIONS: work.operations, ROUTINGS: work.routings}
        self._heads = {kind: head for kind, head in kinds.items() if head}
        self._roles: dict[str, set[str]] = {}

    def all(self) -> Iterator[tuple[str, Table]]:
        readings = [self._reading(kind, head) for kind, head in self._heads.items()]
        self._report.raise_faults()
        for kind, head, columns, mapped in readings:
            self._check(kind, head, columns, mapped)
        for kind, head, columns, mapped in readings:
            table = Table(head.sheet, head.row, columns, self._report, self._prefix(head))
            table.is_lenient = (
                kind == ORDERS and head.sheet is not self._work.jobs.sheet and not head.sheet.file
            )
            ignored = {position for position, column in mapped.items() if column is None}
            try:
                settle_doubts(table, kind, ignored, self._report)
                settle_columns(table, ignored, self._report)
            finally:
                self._show(head, kind, list(table.columns.values()))
            yield kind, table
        self._report.raise_faults()

    def _prefix(self, head: Header) -> str:
        """What the option `column` puts before a header: nothing for a table that has all of the jobs."""
        is_bare = (
            head.sheet is self._work.jobs.sheet and not head.sheet.file and head.layout is not ORDER_LIST
        )
        return "" if is_bare else prefix_of(head.sheet)

    def _show(self, head: Header, kind: str, columns: list[Column]) -> None:
        self._previewer.show(
            head, kind, columns, self._prefix(head), is_main=head.sheet is self._work.jobs.sheet
        )

    def _mapping(self, head: Header) -> ColumnMapping:
        """An entry that names no sheet is for the table of jobs, or else for those that have its header."""
        survey, jobs = self._survey, self._work.jobs

        def beyond(other: Header) -> ColumnMapping:
            return survey.free.beyond(jobs.row, other.layout).of_row(other.row)

        if head.sheet is not jobs.sheet:
            return beyond(head) | survey.own[head.sheet]
        own = survey.free
        for other in self._heads.values():
            own = own.without(beyond(other), jobs.row)
        return own | survey.own[head.sheet]

    def _reading(self, kind: str, head: Header) -> tuple[str, Header, list[Column], Mapped]:
        row, is_alone = head.row, len(self._heads) == 1
        mapped = self._mapping(head).apply(row, head.sheet.name, self._report)
        layouts: Sequence[Layout] = (
            ROUTING_LAYOUTS if kind == ROUTINGS else JOB_LAYOUTS if is_alone else [head.layout]
        )
        readings = [(layout, _columns(head, layout, mapped)) for layout in layouts]
        layout, columns = min(readings, key=lambda reading: _shortfall(reading[0], reading[1], bool(mapped)))
        if self._options.work_centres and (
            steps := self._possible_steps(kind, head, layout, columns, mapped)
        ):
            layout = ITEM_STEPS if kind == ROUTINGS else COLUMN_A_STEP
            columns = _columns(head, layout, mapped | {column.position: column for column in steps})
            for column in steps:
                self._report.warn("These columns are read as work centres", quoted(column.header))
        if is_alone:
            kind = OPERATIONS if layout is ROW_AN_OPERATION else ORDERS
        if kind == ROUTINGS and "routing" in self._roles[ORDERS]:
            columns += _id_of_routing(row, columns, mapped)
        self._roles[kind] = {column.role.id for column in columns}
        head = head._replace(layout=layout)
        self._show(head, kind, columns)
        return kind, head, columns, mapped

    def _possible_steps(
        self, kind: str, head: Header, layout: Layout, columns: list[Column], mapped: Mapped
    ) -> list[Column]:
        """In a table that has no other times, the unknown columns of numbers may each be a work centre."""
        roles = {column.role.id for column in columns}
        keys = {"item", "routing"} if kind == ROUTINGS else {"job"}
        has_work = roles & {"machine", "time", "stage1", "stage2", "step"} or not layout.missing(columns)
        if has_work or roles.isdisjoint(keys) or (kind != ROUTINGS and len(self._heads) > 1):
            return []
        below = [row for row in head.sheet.head if row.number > head.row.number]
        steps = []
        for position, header in _unplaced(head.row, columns, mapped).items():
            cells = [row.cells[position] for row in below if position in row.cells]
            if cells and all(not isinstance(cell, str) or _A_TIME.fullmatch(cell) for cell in cells):
                steps.append(named_column(STEP, position, header, header)._replace(mapped=True))
        return [column for column in steps if column.unit and column.unit.is_about_time] or steps

    def _check(self, kind: str, head: Header, columns: list[Column], mapped: Mapped) -> None:
        def refuse(message: str, column: str | None = None) -> TableError:
            row = head.row.number if columns else None
            return TableError(TableFault(message, head.sheet.name, row, column, "column"))

        if not head.row.cells:
            message = f"Row {head.row.number} is empty, or not among the first {HEAD_ROWS} that are filled."
            raise TableError(TableFault(message, head.sheet.name, option="header_row"))
        machines = sum(column.role.id in ("stage1", "stage2", "step") for column in columns)
        if machines > _MOST_MACHINES or len(columns) > MOST_COLUMNS:
            raise refuse(f"The header has {len(columns):,} columns, far more than a line can have machines.")
        if foreign := _foreign(head.layout, columns):
            what = {ORDERS: "with one row a job", OPERATIONS: "with one row an operation"}.get(
                kind, "of routings"
            )
            raise refuse(f"A table {what} has no '{foreign[0].role.id}'.", foreign[0].header)
        missing = self._missing(kind, head.layout, columns)
        if mapped and missing == ["stage2_time"]:
            self._report.warn("No column is a time at stage 2, so every job skips it")
        elif missing:
            raise refuse(self._what_is_missing(kind, head, columns, mapped, missing))

    def _missing(self, kind: str, layout: Layout, columns: list[Column]) -> list[str]:
        missing = layout.missing(columns)
        # Orders that name their machine need only a time for each item.
        if kind == ROUTINGS and "machine" in self._roles[ORDERS] and "operation" not in self._roles[kind]:
            return [role for role in missing if role != "machine"]
        return missing

    def _what_is_missing(
        self, kind: str, head: Header, columns: list[Column], mapped: Mapped, missing: list[str]
    ) -> str:
        names = " or ".join("'stage1:MACHINE'" if role == "stage1" else f"'{role}'" for role in missing)
        unplaced = _unplaced(head.row, columns, mapped)
        if steps := self._possible_steps(kind, head, head.layout, columns, mapped):
            listed = some([quoted(column.header) for column in steps])
            message = f"If {listed} are work centres, how does a job pass them?"
            self._report.questions.append(question("work_centres", message, WORK_CENTRES, None))
            return (
                f"There is no column {names}. If {listed} hold the times on work centres, say whether "
                "those are steps or alternatives (work_centres=steps). Else say what the columns are."
            )
        if len(missing) == 1 and missing != ["stage1"]:
            self._ask_for(missing[0], head, unplaced | _stand_ins(missing[0], columns))
        example = head.layout.example
        if len(self._heads) == 1:
            example = f"{ROW_A_JOB.example}; or, with one row an operation: {ROW_AN_OPERATION.example}"
        unknown = f" These are not known: {some(list(map(quoted, unplaced.values())))}." if unplaced else ""
        way_out = f"Say what the columns are, or use a header such as: {example}."
        return f"There is no column {names}.{unknown} {way_out}"

    def _ask_for(self, role: str, head: Header, headers: dict[int, str]) -> None:
        keys, prefix = column_keys(head.row), self._prefix(head)
        choices = {f"{prefix}{keys[at]}={role}": cut(headers[at]) for at in list(headers)[:_MOST_CHOICES]}
        if choices:
            where = f" of {quoted(head.sheet.name)}" if prefix else ""
            message = f"Which column{where} is the {_LABELS[role].lower()}?"
            self._report.questions.append(question("column", message, choices, None, prefix + role))


def _columns(head: Header, layout: Layout, mapped: Mapped) -> list[Column]:
    columns = layout.columns(head.row, mapped)
    if "machine" not in layout.missing(columns):
        return columns
    below = [row for row in head.sheet.head if row.number > head.row.number]
    for position, header in _unplaced(head.row, columns, mapped).items():
        kinds = {fold(shown(row.cells[position - 1])) for row in below if position - 1 in row.cells}
        if fold(header) in _NUMBER_HEADERS and kinds and kinds.issubset(_KINDS_OF_CENTRE):
            return [*columns, Column(MACHINE, position, header)]
    return columns


def _unplaced(row: Row, columns: list[Column], mapped: Mapped) -> dict[int, str]:
    """`Line` is taken for an order's line only once the rows show that it is one."""
    placed = {column.position for column in columns if column.role.id != "job_part"} | mapped.keys()
    return {position: header for position, header in header_texts(row).items() if position not in placed}


def _stand_ins(role: str, columns: list[Column]) -> dict[int, str]:
    """A list of items to make has no order ids, so its item column is offered as the job."""
    return {
        column.position: column.header for column in columns if role == "job" and column.role.id == "item"
    }


def _id_of_routing(row: Row, columns: list[Column], mapped: Mapped) -> list[Column]:
    """ERPNext heads the id of a bill of materials `ID`, and its orders name it as `BOM No`."""
    if any(column.role.id == "routing" for column in columns):
        return []
    headers = _unplaced(row, columns, mapped).items()
    return [Column(ROUTING, at, text) for at, text in headers if split_header(text).name == "ID"][:1]


def _shortfall(layout: Layout, columns: list[Column], is_mapped: bool) -> tuple[int, int]:
    missing = [role for role in layout.missing(columns) if not (is_mapped and role == "stage2_time")]
    found = {column.role.id for column in columns}
    # Such a layout lacks only one role, but that role has all the times, so it counts twice.
    is_unlikely = missing[-1:] in (["step"], ["stage1"]) and len(layout.required) == 2
    return len(missing) + is_unlikely + len(_foreign(layout, columns)), -len(found) if missing else 0


def _foreign(layout: Layout, columns: list[Column]) -> list[Column]:
    """Mapped to a role of another layout."""
    return [column for column in columns if column.role is not UNIT and not layout.has(column.role)]
