"""Tables in: a planner's file becomes a request."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from app.contract.fields import Output, TimeUnit
from app.contract.refusals import MEDIA_TYPE, InputFault, Problem, bad_input
from app.contract.request import ScheduleRequest
from app.http.routes.common import Body, in_worker, problems
from app.http.spec import schema_reference
from app.solving.byte_calls import JSON
from app.tables import TableError, TableOptions, parse_capacities, read_table, template_workbook
from app.tables.options import DateOrder, DecimalMark
from solver import Fault

router = APIRouter(tags=["tables"])

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FILE = {"schema": {"type": "string", "format": "binary"}}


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


class ImportedTable(Output):
    """A table, read."""

    request: ScheduleRequest
    """Checked, and ready to post to `/schedule`."""
    warnings: list[str]
    """What was left out or assumed, each in a sentence."""
    time_zone: str | None
    """The zone of the table's clock times, if one was named; `/chart` takes it."""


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


@router.post(
    "/import",
    summary="Read a CSV file or an Excel workbook",
    response_class=Response,
    openapi_extra={"requestBody": {"required": True, "content": {"application/octet-stream": _FILE}}},
    responses={
        200: {"content": {JSON: {"schema": schema_reference(ImportedTable)}}},
        422: {
            "description": "The file cannot be read without guessing, or its jobs cannot be scheduled.",
            "content": {MEDIA_TYPE: {"schema": schema_reference(TableProblem)}},
        },
        **problems(400, 413, 503),
    },
)
async def import_table(request: Request, body: Body, query: Annotated[ImportQuery, Query()]) -> Response:
    """The body is the file itself, under any content type. One row is a job; see `/import/template`."""
    status, content = await in_worker(request, _import, body, query)
    return Response(content, status, media_type=JSON if status == 200 else MEDIA_TYPE)


def _import(body: bytes, query: ImportQuery) -> tuple[int, bytes]:
    plain: dict[str, Any] = query.model_dump(exclude={"capacity", "stage2_machine"})
    try:
        imported = read_table(
            body, TableOptions(parse_capacities(query.capacity), query.stage2_machine, **plain)
        )
    except TableError as error:
        problem = bad_input([Fault((), str(fault)) for fault in error.faults]).problem()
        errors = [
            CellFault(**fault._asdict() | plain_fault.model_dump())
            for fault, plain_fault in zip(error.faults, problem.errors, strict=True)
        ]
        return 422, TableProblem(**problem.model_dump(exclude={"errors"}), errors=errors).to_json()
    return 200, json.dumps(vars(imported), separators=(",", ":")).encode()


@router.get(
    "/import/template",
    summary="Download a workbook to fill in",
    response_class=Response,
    responses={200: {"content": {_XLSX: _FILE}}},
)
def get_template() -> Response:
    """A small plan with every sheet and column that `/import` reads, and a note on each header."""
    disposition = 'attachment; filename="flowshop-template.xlsx"'
    return Response(template_workbook(), media_type=_XLSX, headers={"Content-Disposition": disposition})
