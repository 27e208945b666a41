"""Builds the preview of the table of jobs, small enough for any refusal."""

from collections.abc import Iterable, Sequence

from app.tables.columns.header_row import Header
from app.tables.columns.job_roles import ROLES
from app.tables.columns.layout import Column
from app.tables.columns.mapping import IGNORE, column_keys, shown
from app.tables.faults import cut
from app.tables.files.sheet import Sheet
from app.tables.preview import Preview, PreviewColumn, RoleChoice

_ROWS = 5
_MOST_COLUMNS = 120
_MOST_SHEETS = 30
_MOST_BYTES = 35_000
_UNITS = ["s", "min", "h", "s/pc", "min/pc", "h/pc", "mm:ss", "hh:mm"]
_CHOICES = [
    RoleChoice(role=IGNORE, label="Left out", named=False, timed=False),
    *(RoleChoice(role=r.id, label=r.label, named=bool(r.patterns), timed=r.timed) for r in ROLES),
]


def preview_of(header: Header, columns: Iterable[Column], sheets: Sequence[Sheet]) -> Preview:
    rows = [row for row in header.sheet.head if row.number > header.row.number][:_ROWS]
    positions = sorted({position for row in (header.row, *rows) for position in row.cells})[:_MOST_COLUMNS]
    keys, placed = column_keys(header.row), {column.position: column for column in columns}

    def described(position: int) -> PreviewColumn:
        column = placed.get(position)
        return PreviewColumn(
            key=keys.get(position, f"#{position + 1}"),
            header=cut(shown(header.row.cells.get(position, "")), 80),
            role=column.role.id if column else IGNORE,
            name=cut(column.name, 200) if column and column.name and column.role.patterns else None,
            unit=str(column.unit) if column and column.unit and column.role.timed else None,
        )

    while True:
        preview = Preview(
            sheet=header.sheet.name and cut(header.sheet.name),
            sheets=[cut(sheet.name, 40) for sheet in sheets[:_MOST_SHEETS] if sheet.name is not None],
            header_row=header.row.number,
            columns=list(map(described, positions)),
            rows=[[cut(shown(row.cells.get(position, "")), 30) for position in positions] for row in rows],
            roles=_CHOICES,
            units=_UNITS,
        )
        if len(preview.to_json()) <= _MOST_BYTES:
            return preview
        positions = positions[: len(positions) * 3 // 4]
