"""Checks the finished request as `/schedule` would, and leads each fault back to its cell."""

from collections.abc import Mapping
from typing import Any

from app.contract.reading import read
from app.contract.refusals import ProblemError
from app.contract.request import LONGEST_RUN_SECONDS, ScheduleRequest
from app.tables.columns.table import Table
from app.tables.faults import Report, TableFault
from app.tables.files.sheet import Row
from solver import Fault

Path = tuple[str | int, ...]

# The fields that have a column for each of their keys.
_ROLE_OF_FIELD = {
    "stage1_times": "stage1",
    "stage2_times": "stage2",
    "demands": "demand",
    "attributes": "attribute",
}

# The parts of a field that have a column each.
_KEY_OF_PART: dict[Path, str] = {
    ("pin",): "pin_machine",
    ("pin", "machine"): "pin_machine",
    ("pin", "start"): "pin_start",
    ("setup_left", "job"): "setup_job",
    ("setup_left", "stage"): "setup_stage",
}


class Origins:
    def __init__(self) -> None:
        self._places: dict[Path, tuple[Table, Row, str | None]] = {}

    def add(self, path: Path, table: Table, row: Row, key: str | None = None) -> None:
        """The part of the request at `path` came from this row. Without `key`, each field has its column."""
        self._places[path] = table, row, key

    def check(self, request: Mapping[str, Any], report: Report) -> None:
        try:
            read(request, ScheduleRequest, LONGEST_RUN_SECONDS)
        except ProblemError as error:
            for fault in error.faults:
                self._report(fault, report)

    def _report(self, fault: Fault, report: Report) -> None:
        for length in range(len(fault.path), 0, -1):
            if place := self._places.get(fault.path[:length]):
                table, row, key = place
                return table.fault(row, key or _column_key(table, fault.path[length:]), fault.message)
        return report.fault(TableFault(fault.message, option="start" if fault.path == ("start",) else None))


def _column_key(table: Table, path: Path) -> str | None:
    if path in _KEY_OF_PART:
        return _KEY_OF_PART[path]
    match path:
        case (str(field), name, *_) if field in _ROLE_OF_FIELD:
            return f"{_ROLE_OF_FIELD[field]}:{name}"
        case ("times", name):
            keys = (f"stage1:{name}", f"stage2:{name}", f"step:{name}", "time", "stage2_time")
            return next(filter(table.columns.__contains__, keys), None)
        case ("id", *_) if "job" in table.columns:
            return "job"
        case (family,) if f"into:{family}" in table.columns:
            return f"into:{family}"
    return str(path[0]) if path else None
