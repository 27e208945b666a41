"""Pictures and tables out, for a schedule that the caller already has."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, field_validator

from app.contract.examples import spec_examples
from app.contract.json_text import parse_json
from app.contract.reading import read
from app.contract.refusals import bad_input
from app.contract.request import LONGEST_RUN_SECONDS, PlanRequest
from app.http.routes.common import (
    BODY_PROBLEMS,
    Body,
    in_worker,
    json_body,
    preferred_type,
    problems,
    result_response,
)
from app.solving.byte_calls import CSV, SVG, draw
from app.tables import find_zone
from app.tables.options import DecimalMark
from solver import Fault, Instance, Schedule, Segment

router = APIRouter(tags=["scheduling"])

_LATEST = 1e15
_TEXT = {"schema": {"type": "string"}}


class ChartRequest(PlanRequest):
    """A request together with the segments, the set-ups and the bound of its result."""

    lower_bound: float | None = Field(None, ge=0, le=_LATEST)
    """The lower bound of the result, which the chart then marks with a dashed line."""


class ChartQuery(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    width: int | None = Field(None, ge=600, le=400_000)
    """The width of the chart, in pixels. A wider one has more labels and finer ticks."""
    time_zone: str | None = None
    """Shows clock times in this zone, such as `Europe/Berlin`, instead of the request's `zone`."""
    decimal: DecimalMark = "point"
    """The CSV file's decimal mark. With `comma` its separator is a semicolon, as in much of Europe."""

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        return find_zone(name).key


@router.post(
    "/chart",
    summary="Draw a schedule",
    response_class=Response,
    openapi_extra=json_body(ChartRequest, spec_examples("small")),
    responses={200: {"content": {SVG: _TEXT, CSV: _TEXT}}, **problems(*BODY_PROBLEMS)},
)
async def draw_chart(request: Request, body: Body, query: Annotated[ChartQuery, Query()]) -> Response:
    """The Gantt chart of the given segments and set-ups, or with `Accept: text/csv` their dispatch list.

    Nothing is solved, and the plan is drawn as it is: `/validate` judges it.
    """
    media_type = preferred_type(request, [SVG, CSV])
    content = await in_worker(request, _draw, body, media_type, query)
    return result_response(content, media_type)


def _draw(body: bytes, media_type: str, query: ChartQuery) -> bytes:
    reading = read(parse_json(body), ChartRequest, LONGEST_RUN_SECONDS)
    instance, plan = reading.instance, {"segments": reading.segments, "setups": reading.setups}
    if faults := [fault for field, pieces in plan.items() for fault in _undrawable(instance, field, pieces)]:
        raise bad_input(faults)
    schedule = Schedule(
        instance, *(tuple(sorted(pieces, key=attrgetter("start"))) for pieces in plan.values())
    )
    zone = find_zone(query.time_zone) if query.time_zone else None
    request = reading.request
    return draw(schedule, request.lower_bound, request, media_type, zone, query.decimal, query.width)


def _undrawable(instance: Instance, field: str, pieces: Sequence[Segment]) -> Iterator[Fault]:
    machines = {machine.id for machine in instance.all_machines}
    for index, (job, stage, machine, start, end) in enumerate(pieces):
        if job not in instance.job_by_id:
            yield Fault((field, index, "job"), f"Job '{job}' is unknown; add it or correct the id.")
        elif stage > (last := len(instance.routings[job])):
            yield Fault((field, index, "stage"), f"Job '{job}' has no stage {stage}; its last is {last}.")
        elif machine in machines and not instance.has_place(job, stage, machine):
            message = f"Job '{job}' runs on '{machine}', which is not a machine of stage {stage}; correct it."
            yield Fault((field, index, "machine"), message)
        if machine not in machines:
            message = f"Job '{job}' runs on the unknown machine '{machine}'; add it or correct the id."
            yield Fault((field, index, "machine"), message)
        if not 0 <= start <= end <= _LATEST:
            message = f"Job '{job}' runs from {start:.10g} to {end:.10g}; use 0 ≤ start ≤ end ≤ {_LATEST:g}."
            yield Fault((field, index), message)
