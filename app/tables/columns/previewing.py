"""Builds the preview of the table of jobs and of the other sheets, small enough for any refusal."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.tables.columns.header_row import Header, find_header
from app.tables.columns.job_roles import (
    COLUMN_A_STEP,
    ORDER_LIST,
    ROLES,
    ROUTING_LAYOUTS,
    ROW_A_JOB,
    ROW_AN_OPERATION,
    UNIT,
)
from app.tables.columns.layout import Column, Layout, Role
from app.tables.columns.mapping import IGNORE, column_keys, prefix_of, shown
from app.tables.columns.sheets import KINDS, LAYOUTS, LEFT_OUT, OPERATIONS, ORDERS, ROUTINGS
from app.tables.faults import TableError, cut
from app.tables.files.sheet import Sheet
from app.tables.preview import Preview, PreviewColumn, RoleChoice, SheetKind, SheetPreview

_ROWS = 5
_MOST_COLUMNS = 120
_MOST_SHEETS = 30
_LONGEST_NAME = 140
_MOST_BYTES_OF_THE_JOBS = 30_000
_MOST_BYTES = 65_000
_MOST_BYTES_OF_ANOTHER = 8_000
_UNITS = ["s", "min", "h", "s/pc", "min/pc", "h/pc", "mm:ss", "hh:mm"]
_OF_WORK = {
    ORDERS: [ROW_A_JOB, COLUMN_A_STEP, ORDER_LIST],
    OPERATIONS: [ROW_AN_OPERATION],
    ROUTINGS: list(ROUTING_LAYOUTS),
}


def _choices(roles: Iterable[Role]) -> list[RoleChoice]:
    return [
        RoleChoice(role=IGNORE, label="Left out", named=False, timed=False),
        *(
            RoleChoice(role=role.id, label=role.label or role.id, named=bool(role.patterns), timed=role.timed)
            for role in roles
        ),
    ]


def _roles_of(kind: str) -> Sequence[Role]:
    if kind in _OF_WORK:
        return [role for role in ROLES if role is UNIT or any(each.has(role) for each in _OF_WORK[kind])]
    return LAYOUTS[kind].roles if kind in LAYOUTS else []


_CHOICES = _choices(ROLES)
_KINDS = [SheetKind(kind=kind, label=label, roles=_choices(_roles_of(kind))) for kind, label in KINDS.items()]


class _Shown(NamedTuple):
    header: Header
    kind: str
    columns: Sequence[Column]
    prefix: str


class Previewer:
    """Is told what each sheet is taken for, so that a refusal shows all that was known by then."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._sheets = sheets
        self._main: _Shown | None = None
        self._others: dict[Sheet, _Shown] = {}

    def show(
        self, header: Header, kind: str, columns: Sequence[Column], prefix: str, *, is_main: bool = False
    ) -> None:
        """`prefix` comes before each key."""
        if is_main:
            self._main = _Shown(header, kind, columns, prefix)
        else:
            self._others[header.sheet] = _Shown(header, kind, columns, prefix)

    def preview(self) -> Preview | None:
        if self._main is None:
            return None
        sheet = self._main.header.sheet
        start = _start_of(self._main, _MOST_BYTES_OF_THE_JOBS)
        preview = Preview(
            sheet=sheet.name and cut(sheet.name, _LONGEST_NAME),
            sheets=[
                cut(each.name, _LONGEST_NAME) for each in self._sheets[:_MOST_SHEETS] if each.name is not None
            ],
            header_row=start.header_row,
            columns=start.columns,
            rows=start.rows,
            roles=_CHOICES,
            units=_UNITS,
            file=sheet.file,
            kind=start.kind,
            others=[],
            kinds=_KINDS if len(self._sheets) > 1 else [],
        )
        room = _MOST_BYTES - len(preview.to_json())
        for other in [each for each in dict.fromkeys([*self._others, *self._sheets]) if each is not sheet][
            :_MOST_SHEETS
        ]:
            if seen := self._others.get(other) or _left_out(other):
                start = _start_of(seen, _MOST_BYTES_OF_ANOTHER)
                if (room := room - len(start.to_json())) < 0:
                    break
                preview.others.append(start)
        return preview


def _left_out(sheet: Sheet) -> _Shown | None:
    try:
        return (
            _Shown(find_header(sheet, [Layout([], [["any"]], "")]), LEFT_OUT, [], prefix_of(sheet))
            if sheet.head
            else None
        )
    except TableError:  # a sheet that is not needed may be damaged
        return None


def _start_of(seen: _Shown, most_bytes: int) -> SheetPreview:
    sheet, header = seen.header.sheet, seen.header.row
    rows = [row for row in sheet.head if row.number > header.number][:_ROWS]
    positions = sorted({position for row in (header, *rows) for position in row.cells})[:_MOST_COLUMNS]
    keys, placed = column_keys(header), {column.position: column for column in seen.columns}

    def described(position: int) -> PreviewColumn:
        column = placed.get(position)
        return PreviewColumn(
            key=cut(seen.prefix, _LONGEST_NAME) + keys.get(position, f"#{position + 1}"),
            header=cut(shown(header.cells.get(position, "")), 80),
            role=column.role.id if column else IGNORE,
            name=cut(column.name, 200) if column and column.name and column.role.patterns else None,
            unit=str(column.unit) if column and column.unit and column.role.timed else None,
        )

    while True:
        start = SheetPreview(
            sheet=cut(sheet.name or "", _LONGEST_NAME),
            file=sheet.file,
            kind=seen.kind,
            header_row=header.number,
            columns=list(map(described, positions)),
            rows=[[cut(shown(row.cells.get(position, "")), 30) for position in positions] for row in rows],
        )
        if len(start.to_json()) <= most_bytes:
            return start
        positions = positions[: len(positions) * 3 // 4]
