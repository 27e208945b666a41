"""What the readers of all parts share."""

from dataclasses import dataclass
from typing import Any

from app.tables.cells.numbers import Numbers
from app.tables.columns.table import Table
from app.tables.faults import Report
from app.tables.files.sheet import Row
from app.tables.options import TableOptions
from app.tables.parts.moments import Moments
from app.tables.parts.origins import Origins

Json = dict[str, Any]


@dataclass(frozen=True)
class Context:
    options: TableOptions
    numbers: Numbers
    moments: Moments
    origins: Origins
    report: Report

    def duration(self, table: Table, row: Row, key: str, *, if_empty: str = "") -> float | None:
        unit = table.unit(key)
        return table.read(row, key, lambda cell: self.numbers.duration(cell, unit), if_empty=if_empty)

    def units(self, table: Table, row: Row, key: str) -> int | None:
        return table.read(row, key, lambda cell: self.numbers.count(cell, least=0))


def given(**fields: object) -> Json:
    """Without the fields that have nothing in them."""
    return {name: value for name, value in fields.items() if value is not None and value not in ([], {})}
