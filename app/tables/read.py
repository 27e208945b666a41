"""From the bytes of a file to a request."""

from dataclasses import dataclass, field, replace
from functools import partial

from app.contract.fields import TimeUnit
from app.tables.cells.dates import Dates
from app.tables.cells.names import Names, as_names
from app.tables.cells.numbers import Numbers
from app.tables.columns.find import Tables, find_tables
from app.tables.columns.job_columns import WORK_TIMES, unit_column, unit_in_title
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, quoted
from app.tables.files import open_file
from app.tables.options import TableOptions
from app.tables.parts.calendars import read_calendars
from app.tables.parts.context import Context, Json, given
from app.tables.parts.equipment import DEFAULT_TESTER, Equipment
from app.tables.parts.job_rows import read_job_rows
from app.tables.parts.jobs import JobReader
from app.tables.parts.moments import Moments
from app.tables.parts.operation_rows import OperationReader
from app.tables.parts.origins import Origins
from app.tables.parts.previous import read_previous
from app.tables.parts.settings import (
    Settings,
    as_start,
    as_time_unit,
    find_zone,
    read_pieces,
    read_solver_options,
)
from app.tables.parts.setups import SetupReader, check_families
from app.tables.parts.work import Routing, WorkTimes
from app.tables.preview import Preview, Question

_DEFAULT_UNIT: TimeUnit = "minute"
_MOMENTS = ("release", "due", "start", "end")
_DURATIONS = (*WORK_TIMES, "setup_time", "wait", "default", "same_family", "into")
_FIGURES = ("stage1_done", "stage2_done", "quantity", "weight")


@dataclass(frozen=True)
class Imported:
    """`request` is ready for `/schedule`. `time_zone` is the zone of the table's clock times, if known."""

    request: Json
    warnings: list[str]
    time_zone: str | None = None
    preview: Preview | None = None
    questions: list[Question] = field(default_factory=list)


def read_table(data: bytes, options: TableOptions) -> Imported:
    """Reads a CSV file or a workbook, or raises `TableError`."""
    report = Report()
    try:
        tables = find_tables(open_file(data, options.encoding, report), options, report)
        request = _request(tables, options, report)
    except TableError as error:
        error.preview, error.questions = report.preview, report.questions
        raise
    return Imported(request, report.warnings, request.get("zone"), report.preview, report.questions)


def _request(tables: Tables, options: TableOptions, report: Report) -> Json:
    origins = Origins()
    settings = Settings(tables.get("settings"), options, origins, report)
    context, clock = _context(tables, settings, options, origins, report)
    times = WorkTimes(tables.jobs, context)
    routing = _routing(tables.jobs, times, settings, context)
    calendars = read_calendars(tables.get("shifts"), tables.get("holidays"), context)

    equipment = Equipment(
        routing.machines, routing.testers, Names((c["id"] for c in calendars), report), context
    )
    equipment.read_machines(tables.get("machines"))
    equipment.read_resources(tables.get("resources"))
    routing = replace(routing, testers=equipment.names["stage2_machines"].all)
    jobs = JobReader(tables.jobs, routing, times, equipment.names["resources"], context).read()
    rules = SetupReader(equipment, context).read(tables.get("setup_rules"), tables.others.get("setups", []))
    if downtime := tables.get("downtime"):
        equipment.read_downtime(downtime)
    lists = equipment.lists()
    if lists["stage2_machines"] == [{"id": DEFAULT_TESTER}]:
        del lists["stage2_machines"]

    request = clock | {"machines": lists["machines"]} | given(**lists) | {"jobs": jobs}
    request |= given(
        calendars=_calendars_in_use(calendars, lists, "start" in clock, report),
        setup_rules=rules,
        **read_pieces(settings, context),
        previous=read_previous(tables.get("previous"), tables.get("previous_setups"), settings, context),
        options=read_solver_options(settings, context),
    )
    report.raise_faults()
    check_families(rules, jobs, context)
    origins.check(request, report)
    report.raise_faults()
    return request


def _context(
    tables: Tables, settings: Settings, options: TableOptions, origins: Origins, report: Report
) -> tuple[Context, Json]:
    """With the fields that say what the request's times mean."""
    dates = Dates(tables.texts(*_MOMENTS, "value", "date", "until"), options.date_order)
    zone = settings.get("time_zone", find_zone)
    report.raise_faults()
    start = settings.get("start", partial(as_start, dates, zone))
    unit = settings.get("time_unit", as_time_unit) or _unit_of_headers(tables.jobs, report)
    report.raise_faults()  # every time in the other sheets depends on these
    numbers = Numbers(
        tables.texts(*_MOMENTS, *_DURATIONS, *_FIGURES), options.decimal, unit, tables.separator, report
    )
    clock = given(
        start=start and start.isoformat(),
        zone=zone and zone.key,
        time_unit=None if unit == _DEFAULT_UNIT else unit,
    )
    return Context(options, numbers, Moments(start, zone, numbers, dates, report), origins, report), clock


def _unit_of_headers(table: Table, report: Report) -> TimeUnit:
    """The one unit that headers such as `stage2_time (h)` name, or else minutes."""
    columns = table.of_role(*WORK_TIMES, "release")
    units = {column.unit.base for column in columns if column.unit and column.unit.base}
    unit = min(units) if len(units) == 1 else _DEFAULT_UNIT
    title = unit_in_title(table)
    doubtful = (
        units or "time" in table.columns or any(c.unit or c.mapped for c in columns) or table.of_role("unit")
    )
    for column in table.of_role(*WORK_TIMES, "release", "setup_time", "wait"):
        if (column.unit and (column.unit.base or column.unit.form)) or unit_column(table, column):
            continue
        if title and title.base != unit:
            message = f"The '{title.text}' above the header is not read. Unless time_unit is set"
            report.warn(f"{message}, these are {unit}s", quoted(column.header))
        elif doubtful:
            report.warn(f"Numbers in columns that name no unit are read as {unit}s", quoted(column.header))
    return unit


def _routing(table: Table, times: WorkTimes, settings: Settings, context: Context) -> Routing:
    if "machine" in table.columns:
        routing = OperationReader(table, times, context).read()
    else:
        routing = read_job_rows(table, times, context)
        if context.options.stages:
            context.report.warn(
                "A table with one row a job has its stages in its headers, so that option is not used"
            )
    named = list(context.options.stage2_machines or settings.get("stage2_machines", as_names) or ())
    known = Names(named, context.report)
    if (
        named
        and "machine" in table.columns
        and len(routing.testers) == 1
        and not known.find(routing.testers[0])
    ):
        context.report.warn(f"The stage-2 machines that are named stand in for {quoted(routing.testers[0])}")
        return replace(routing, testers=named)
    # A tester that has times keeps the spelling that they use.
    own = Names((name for name in routing.testers if name not in named), context.report)
    testers = [name if name in routing.testers else own.find(name) or name for name in named]
    return replace(routing, testers=testers + [name for name in routing.testers if name not in testers])


def _calendars_in_use(
    calendars: list[Json], lists: dict[str, list[Json]], has_start: bool, report: Report
) -> list[Json]:
    used = {item.get("calendar") for items in lists.values() for item in items}
    for name in (calendar["id"] for calendar in calendars if calendar["id"] not in used):
        report.warn(
            "Nothing works to these calendars. Name them in the sheet 'machines' or 'resources'", quoted(name)
        )
    return calendars if has_start or used - {None} else []
