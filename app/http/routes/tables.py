"""A planner's file becomes a request, and a request a workbook."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import to_json

from app.contract.examples import spec_examples
from app.contract.fields import Output, TimeUnit
from app.contract.json_text import parse_json
from app.contract.reading import read
from app.contract.refusals import MEDIA_TYPE, InputFault, Problem, ProblemError, bad_input
from app.contract.request import LONGEST_RUN_SECONDS, ScheduleRequest
from app.http.routes.common import BODY_PROBLEMS, NO_QUERY, Body, in_worker, json_body, problems
from app.http.spec import schema_reference
from app.http.uploads import files_in
from app.solving.byte_calls import JSON
from app.tables import (
    MOST_FILES,
    TableError,
    TableOptions,
    parse_capacities,
    read_tables,
    request_workbook,
    template_workbook,
)
from app.tables.options import DateOrder, DecimalMark, Form, PriorityOrder, SetupTimes, TimesPer, WorkCentres
from app.tables.preview import Preview, Question
from solver import Fault

router = APIRouter(tags=["tables"])

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FILE = {"schema": {"type": "string", "format": "binary"}}
_FILES = {
    "schema": {
        "type": "object",
        "required": ["file"],
        "properties": {"file": {"type": "array", "items": _FILE["schema"], "maxItems": MOST_FILES}},
    }
}
_LONGEST_REFUSAL = 95_000


class ImportQuery(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    capacity: list[str] = Field(default_factory=list)
    """A resource and its units, such as `operator:2`. Repeatable; wins over the sheet `resources`."""
    stage2_machine: list[str] = Field(default_factory=list)
    """The id of a stage-2 machine. Repeatable."""
    start: str | None = None
    """When the plan starts, such as `2027-03-01 06:00` with `time_zone`, or with an offset."""
    time_zone: str | None = None
    """The zone of the table's clock times, such as `Europe/Berlin`."""
    time_unit: TimeUnit | None = None
    """The unit of the table's plain numbers; by default the one its headers name, or else `minute`."""
    decimal: DecimalMark | None = None
    """The decimal mark, where the file leaves a number such as `1,234` open."""
    date_order: DateOrder | None = None
    """The order of day, month and year, where the file leaves a date such as `03/04/2027` open."""
    encoding: str | None = None
    """The encoding of a CSV file, such as `cp1250`; detected if left out."""
    sheet: str | None = None
    """The sheet that holds the jobs, where several do."""
    column: list[str] = Field(default_factory=list)
    """What a column is: its key, `=` and a role, such as `Auftrag=job` or `Zeit=time (h/pc)`. Repeatable.

    A key such as `routings.csv!Zeit` is that of another sheet or file than the table of jobs.
    """
    header_row: int | None = Field(default=None, ge=1)
    """The row that heads the jobs; found if left out."""
    times_per: TimesPer | None = None
    """What the times beside a quantity are for, where their headers do not say; by default the `job`."""
    priority: PriorityOrder | None = None
    """Which end of a column of priorities is urgent."""
    stage: list[str] = Field(default_factory=list)
    """A work centre and its stage: `Mill:1`, `Test:2`, `Cooling:wait` or `Wash:none`. Repeatable."""
    form: Form | None = None
    """How the jobs are written. By default in the short form where one table fits two stages."""
    work_centres: WorkCentres | None = None
    """Whether a job passes all its work centres or one of them, where no column of operations says so."""
    setup: SetupTimes | None = None
    """Whether a set-up time is added to the time beside it, or is part of it already, as in a total."""
    table: list[str] = Field(default_factory=list)
    """A sheet or file and what it holds, such as `export.csv:routings` or `Notes:ignore`. Repeatable."""


class ImportedTable(Output):
    """The request that the files amount to, and how they were read."""

    request: ScheduleRequest
    """Checked, and ready to post to `/schedule`."""
    warnings: list[str]
    """What was left out or assumed, each in a sentence."""
    time_zone: str | None
    """The zone of the table's clock times, if one was named; `/chart` takes it."""
    preview: Preview
    """What each column was taken for."""
    questions: list[Question]
    """What the file leaves open, with what was assumed."""


class CellFault(InputFault):
    """One thing wrong with a table. The message names the place too."""

    sheet: str | None = None
    """The workbook's sheet."""
    row: int | None = None
    """The row, counted from 1 as a spreadsheet does."""
    column: str | None = None
    """The column's header."""
    option: str | None = None
    """The query parameter that settles it."""


class TableProblem(Problem):
    """A table that cannot be read without guessing, by RFC 9457."""

    errors: list[CellFault]  # type: ignore[assignment]
    """Every fault, up to 50."""
    preview: Preview | None = None
    """The headers and first rows, if the file could be opened."""
    questions: list[Question] = Field(default_factory=list)
    """What the file leaves open, as far as it was read."""


@router.post(
    "/import",
    summary="Read CSV files or workbooks",
    response_class=Response,
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {"application/octet-stream": _FILE, "multipart/form-data": _FILES},
        }
    },
    responses={
        200: {"content": {JSON: {"schema": schema_reference(ImportedTable)}}},
        422: {
            "description": "The file cannot be read without guessing, or its jobs cannot be scheduled.",
            "content": {MEDIA_TYPE: {"schema": schema_reference(TableProblem)}},
        },
        **problems(400, 413, 415, 503),
    },
)
async def import_table(request: Request, body: Body, query: Annotated[ImportQuery, Query()]) -> Response:
    """The body is the file itself, under any content type, or several files as parts named `file`.

    Several are read as the sheets of one workbook. A JSON request among them gives the plant.
    """
    status, content = await in_worker(request, _import, body, request.headers.get("content-type", ""), query)
    return Response(content, status, media_type=JSON if status == 200 else MEDIA_TYPE)


def _import(body: bytes, content_type: str, query: ImportQuery) -> tuple[int, bytes]:
    plain: dict[str, Any] = query.model_dump(
        exclude={"capacity", "stage2_machine", "column", "stage", "table"}
    )
    try:
        capacities = parse_capacities(query.capacity)
        options = TableOptions(
            capacities,
            query.stage2_machine,
            columns=query.column,
            stages=query.stage,
            tables=query.table,
            **plain,
        )
        imported = read_tables(files_in(body, content_type), options)
    except TableError as error:
        return 422, _refusal(error)
    return 200, to_json(vars(imported))


def _refusal(error: TableError) -> bytes:
    plain = _as_bad_input(error).problem()
    problem = TableProblem(
        **plain.model_dump(exclude={"errors"}),
        errors=[
            CellFault(**fault._asdict() | listed.model_dump())
            for fault, listed in zip(error.faults, plain.errors, strict=False)
        ],
        preview=error.preview,
        questions=error.questions,
    )
    while len(content := problem.to_json()) > _LONGEST_REFUSAL:
        (problem.errors if len(problem.errors) > 1 else problem.questions).pop()
    return content


def _as_bad_input(error: TableError) -> ProblemError:
    return bad_input([Fault((), str(fault)) for fault in error.faults])


@router.get(
    "/import/template",
    summary="Download a workbook to fill in",
    response_class=Response,
    responses={200: {"content": {_XLSX: _FILE}}},
)
def get_template() -> Response:
    """A small plan with every sheet and column that `/import` reads, and a note on each header."""
    return _download(template_workbook(), "flowshop-template.xlsx")


@router.post(
    "/workbook",
    summary="Download a request as a workbook",
    dependencies=[NO_QUERY],
    response_class=Response,
    openapi_extra=json_body(ScheduleRequest, spec_examples("routings", "factory")),
    responses={200: {"content": {_XLSX: _FILE}}, **problems(*BODY_PROBLEMS)},
)
async def export_workbook(request: Request, body: Body) -> Response:
    """`/import` reads it back to the same request, with its numbers to 15 digits."""
    return _download(await in_worker(request, _workbook, body), "flowshop-request.xlsx")


def _workbook(body: bytes) -> bytes:
    try:
        return request_workbook(read(parse_json(body), ScheduleRequest, LONGEST_RUN_SECONDS).request)
    except TableError as error:
        raise _as_bad_input(error) from None


def _download(workbook: bytes, name: str) -> Response:
    return Response(
        workbook, media_type=_XLSX, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )
