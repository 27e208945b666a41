"""From the bytes of one file or several to a request."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from app.contract.fields import TimeUnit
from app.tables.cells.dates import Dates
from app.tables.cells.names import Names, as_names
from app.tables.cells.numbers import Numbers
from app.tables.columns.find import Tables, find_tables
from app.tables.columns.job_columns import WORK_TIMES, unit_column, unit_in_title
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, quoted
from app.tables.options import TableOptions
from app.tables.parts.calendars import read_calendars
from app.tables.parts.context import Context, Json, given
from app.tables.parts.drafts import DEFAULT_TESTER
from app.tables.parts.equipment import Equipment
from app.tables.parts.forms import FormWriter
from app.tables.parts.idle import calendars_in_use, check_families, check_machines
from app.tables.parts.machine_list import MachineList
from app.tables.parts.moments import Moments
from app.tables.parts.orders import OrderReader
from app.tables.parts.origins import Origins
from app.tables.parts.previous import read_previous
from app.tables.parts.routes import Centres
from app.tables.parts.settings import (
    Settings,
    as_form,
    as_start,
    as_time_unit,
    find_zone,
    read_pieces,
    read_solver_options,
)
from app.tables.parts.setups import SetupReader
from app.tables.preview import Preview, Question
from app.tables.sources import File, open_files

_DEFAULT_UNIT: TimeUnit = "minute"
_MOMENTS = ("release", "due", "start", "end", "pin_start")
_DURATIONS = (*WORK_TIMES, "setup_time", "wait", "default", "same_family", "into", "setup_left")
_FIGURES = ("stage1_done", "stage2_done", "quantity", "weight", "done", "done_quantity")


@dataclass(frozen=True)
class Imported:
    """`request` is ready for `/schedule`. `time_zone` is the zone of the table's clock times, if known."""

    request: Json
    warnings: list[str]
    time_zone: str | None = None
    preview: Preview | None = None
    questions: list[Question] = field(default_factory=list)


def read_tables(files: Sequence[File], options: TableOptions) -> Imported:
    """Reads CSV files and workbooks, with at most one JSON request for the plant, or raises `TableError`."""
    report = Report()
    try:
        tables = find_tables(open_files(files, options, report), options, report)
        request = _request(tables, options, report)
    except TableError as error:
        error.preview, error.questions = report.preview, report.questions
        raise
    return Imported(request, report.warnings, request.get("zone"), report.preview, report.questions)


def _request(tables: Tables, options: TableOptions, report: Report) -> Json:
    origins = Origins()
    settings = Settings(tables.get("settings"), options, origins, report)
    context, clock = _context(tables, settings, options, origins, report)
    calendars = read_calendars(tables.get("shifts"), tables.all("holidays"), context)
    equipment, jobs = _work(tables, Names((c["id"] for c in calendars), report), settings, context)
    rules = SetupReader(equipment, context).read(tables.get("setup_rules"), tables.all("setups"))
    for downtime in tables.all("downtime"):
        equipment.read_downtime(downtime)
    lists = equipment.lists()
    has_default_tester = not jobs or any("operations" not in job for job in jobs)
    if has_default_tester and lists["stage2_machines"] == [{"id": DEFAULT_TESTER}]:
        del lists["stage2_machines"]

    request = clock | {"machines": lists["machines"]} | given(**lists) | {"jobs": jobs}
    request |= given(
        calendars=calendars_in_use(calendars, lists, "start" in clock, report),
        setup_rules=rules,
        **read_pieces(settings, context),
        previous=read_previous(tables.get("previous"), tables.get("previous_setups"), settings, context),
        options=read_solver_options(settings, context),
    )
    report.raise_faults()
    check_families(rules, jobs, report)
    origins.check(request, report)
    report.raise_faults()
    check_machines(request, report)
    return request


def _work(
    tables: Tables, calendars: Names, settings: Settings, context: Context
) -> tuple[Equipment, list[Json]]:
    """The jobs, and the machines and resources that they or the plant name."""
    listed = MachineList(tables.all("machines"), tables.work, calendars, context)
    equipment = Equipment(listed, calendars, context)
    equipment.read_resources(tables.get("resources"))
    testers = context.options.stage2_machines or settings.get("stage2_machines", as_names) or ()
    orders = OrderReader(tables, Centres(listed, context), context).read(
        testers, equipment.names["resources"]
    )
    line = FormWriter(orders, listed, testers, context).line(settings.get("form", as_form))
    equipment.place_machines(line, tables.work[0])
    return equipment, line.jobs


def _context(
    tables: Tables, settings: Settings, options: TableOptions, origins: Origins, report: Report
) -> tuple[Context, Json]:
    """Also the request's `start`, `zone` and `time_unit`. Its own formats are those of the settings' file."""
    separators = {table.source.file: table.source.separator for table in tables.all()}
    home = (tables.get("settings") or tables.work[0]).source.file
    dates = {
        file: Dates(tables.texts(file, *_MOMENTS, "value", "date", "until", "dates"), options.date_order)
        for file in separators
    }
    zone = settings.get("time_zone", find_zone)
    report.raise_faults()
    start = settings.get("start", partial(as_start, dates[home], zone))
    unit = _time_unit(tables.work, settings.get("time_unit", as_time_unit), home, options, report)
    report.raise_faults()  # every time in the other sheets depends on these
    by_file = {}
    for file, separator in separators.items():
        texts = tables.texts(file, *_MOMENTS, *_DURATIONS, *_FIGURES)
        numbers = Numbers(texts, options.decimal, unit, separator, report)
        by_file[file] = numbers, Moments(start, zone, numbers, dates[file], report)
    clock = given(
        start=start and start.isoformat(),
        zone=zone and zone.key,
        time_unit=None if unit == _DEFAULT_UNIT else unit,
    )
    return Context(options, *by_file[home], origins, report, by_file), clock


def _time_unit(
    tables: list[Table], stated: TimeUnit | None, home: str | None, options: TableOptions, report: Report
) -> TimeUnit:
    """Unless it is stated, the one unit that headers such as `stage2_time (h)` name, or else minutes."""
    columns = [column for table in tables for column in table.of_role(*WORK_TIMES, "release")]
    units = {column.unit.base for column in columns if column.unit and column.unit.base}
    unit = stated or (min(units) if len(units) == 1 else _DEFAULT_UNIT)
    is_doubtful = bool(stated or units or any(column.unit or column.mapped for column in columns))
    for table in tables:
        # A unit in the plant's settings says nothing of the other files.
        if not options.time_unit and not (stated and table.source.file == home):
            _tell_of_plain_numbers(table, unit, is_doubtful, report)
    return unit


def _tell_of_plain_numbers(table: Table, unit: TimeUnit, is_doubtful: bool, report: Report) -> None:
    title = unit_in_title(table)
    for column in table.of_role(*WORK_TIMES, "release", "pin_start", "setup_time", "wait"):
        if (column.unit and (column.unit.base or column.unit.form)) or unit_column(table, column):
            continue
        if title and title.base != unit:
            message = f"The '{title.text}' above the header is not read. Unless time_unit is set"
            report.warn(f"{message}, these are {unit}s", quoted(column.header))
        elif is_doubtful or table.of_role("time", "step", "unit"):
            report.warn(f"Numbers in columns that name no unit are read as {unit}s", quoted(column.header))
