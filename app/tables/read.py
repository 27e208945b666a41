"""From the bytes of a file to a request."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from app.contract.fields import TimeUnit
from app.tables.dates import Dates
from app.tables.equipment import read_declared, read_downtime, with_capacities
from app.tables.faults import Report
from app.tables.find import Tables, find_tables
from app.tables.jobs import JobReader, drop_totals, machine_ids
from app.tables.numbers import UNITS, Numbers
from app.tables.options import TableOptions
from app.tables.places import DowntimeRows, report_request_faults
from app.tables.settings import Settings, read_settings
from app.tables.times import Times
from app.tables.values import Names

_DEFAULT_UNIT: TimeUnit = "minute"
_DEFAULT_STAGE2 = "stage2"


@dataclass(frozen=True)
class Imported:
    """`request` is ready for `/schedule`. `time_zone` is the zone of the table's clock times, if known."""

    request: dict[str, Any]
    warnings: list[str]
    time_zone: str | None = None


def read_table(data: bytes, options: TableOptions) -> Imported:
    """Reads a CSV file or an .xlsx workbook, or raises `TableError`."""
    report = Report()
    tables = find_tables(data, options, report)
    dates = Dates(tables.date_texts(), options.date_order)
    settings = read_settings(tables.settings, options, dates, report)
    unit = settings.time_unit or _unit_of_headers(tables, report)
    numbers = Numbers(tables.number_texts(), options.decimal, unit, tables.separator, report)
    times = Times(settings, numbers, dates, report)

    drop_totals(tables.jobs, numbers, report)
    declared = read_declared(tables.resources, numbers) if tables.resources else []
    resources = Names((name for name, _ in declared), report)
    jobs = JobReader(tables.jobs, numbers, resources, report).read(times)
    if not jobs:
        report.warn("The table has no jobs")
    request: dict[str, Any] = {
        "machines": [{"id": name} for name in machine_ids(tables.jobs)],
        "stage2_machines": [{"id": name} for name in settings.stage2_machines or [_DEFAULT_STAGE2]],
        "resources": with_capacities(resources, dict(declared), options.capacities, report),
    }
    downtime_rows = _add_downtime(request, tables, numbers, times, report)
    report.raise_faults()

    request = _without_defaults(request, settings, unit) | {"jobs": jobs}
    report_request_faults(request, tables, downtime_rows, report)
    report.raise_faults()
    return Imported(request, report.warnings, str(settings.time_zone) if settings.time_zone else None)


def _unit_of_headers(tables: Tables, report: Report) -> TimeUnit:
    """The one unit that headers such as `stage2_time (h)` name, or else minutes."""
    columns = tables.duration_columns()
    units = {UNITS[column.unit] for column in columns if column.unit in UNITS}
    unit = min(units) if len(units) == 1 else _DEFAULT_UNIT
    for column in columns:
        if units and column.unit is None:
            report.warn(f"Numbers in columns that name no unit are read as {unit}s", f"'{column.header}'")
    return unit


def _add_downtime(
    equipment: Mapping[str, list[dict[str, Any]]],
    tables: Tables,
    numbers: Numbers,
    times: Times,
    report: Report,
) -> DowntimeRows:
    rows: DowntimeRows = {}
    if tables.downtime:
        ids = {field: Names((item["id"] for item in items), report) for field, items in equipment.items()}
        for field, owner, window, row in read_downtime(tables.downtime, ids, numbers, times):
            index = ids[field].all.index(owner)
            equipment[field][index].setdefault("downtime", []).append(window)
            rows.setdefault((field, index), []).append(row)
    return rows


def _without_defaults(equipment: dict[str, Any], settings: Settings, unit: TimeUnit) -> dict[str, Any]:
    request = {"start": settings.start and settings.start.isoformat(), "time_unit": unit, **equipment}
    defaults = {
        "start": None,
        "time_unit": _DEFAULT_UNIT,
        "stage2_machines": [{"id": _DEFAULT_STAGE2}],
        "resources": [],
    }
    return {
        field: value for field, value in request.items() if field not in defaults or value != defaults[field]
    }
