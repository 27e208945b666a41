"""What the readers of all parts share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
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
    by_file: Mapping[str | None, tuple[Numbers, Moments]]

    def of(self, table: Table) -> "Context":
        """Each file writes its numbers and dates in its own way."""
        numbers, moments = self.by_file[table.source.file]
        return self if numbers is self.numbers else replace(self, numbers=numbers, moments=moments)

    def duration(self, table: Table, row: Row, key: str, *, if_empty: str = "") -> float | None:
        unit, numbers = table.unit(key), self.of(table).numbers
        return table.read(row, key, lambda cell: numbers.duration(cell, unit), if_empty=if_empty)

    def units(self, table: Table, row: Row, key: str) -> int | None:
        return table.read(row, key, lambda cell: self.of(table).numbers.count(cell, least=0))


def given(**fields: object) -> Json:
    """Without the fields that have nothing in them."""
    return {name: value for name, value in fields.items() if value is not None and value not in ([], {})}
