"""What the routes hand to a worker process: bytes in, bytes out, so that the event loop never parses."""

import json
from datetime import tzinfo
from typing import Literal

from pydantic_core import to_json

import solver
from app.contract.advancing import AdvanceRequest, advanced_request
from app.contract.figures import Figures
from app.contract.json_text import parse_json
from app.contract.promising import PromiseRequest
from app.contract.reading import read
from app.contract.refusals import bad_input
from app.contract.request import LONGEST_RUN_SECONDS, PlanRequest, ScheduleRequest
from app.contract.writing import result_model
from app.export import gantt_svg, segments_csv
from app.solving import operations

FORMS = JSON, SVG, CSV = "application/json", "image/svg+xml", "text/csv"


def schedule(body: bytes, form: str) -> tuple[bytes, Figures]:
    reading = read(parse_json(body), ScheduleRequest)
    result = operations.solve(reading)
    if form == JSON:
        return result_model(result, reading.clock).to_json(), Figures.of(result)
    return draw(result.schedule, result.lower_bound, reading.request, form), Figures.of(result)


def redraw(request: str, result: str, form: str) -> bytes:
    """From the stored JSON of a run."""
    reading, stored = read(json.loads(request), ScheduleRequest, LONGEST_RUN_SECONDS), json.loads(result)
    segments, setups = (
        tuple(solver.Segment(*(piece[name] for name in solver.Segment._fields)) for piece in pieces)
        for pieces in (stored["segments"], stored.get("setups", ()))
    )
    schedule = solver.Schedule(reading.instance, segments, setups)
    return draw(schedule, stored["lower_bound"], reading.request, form)


def draw(
    schedule: solver.Schedule,
    lower_bound: float | None,
    request: ScheduleRequest,
    form: str,
    time_zone: tzinfo | None = None,
    decimal: Literal["point", "comma"] = "point",
    width: int | None = None,
) -> bytes:
    start, unit = request.start, request.time_unit
    if form == CSV:
        return segments_csv(schedule, start=start, time_unit=unit, time_zone=time_zone, decimal=decimal)
    try:
        return gantt_svg(
            schedule,
            lower_bound,
            start=start,
            time_unit=unit,
            time_zone=time_zone,
            width=width,
            objective=request.options.objective,
        ).encode()
    except solver.InvalidInputError as error:  # only a chart unrolls the calendars
        raise bad_input(error.faults) from None


def compare(body: bytes) -> tuple[bytes, list[Figures]]:
    comparison = operations.compare(read(parse_json(body), ScheduleRequest))
    return comparison.to_json(), [Figures.of(result) for result in comparison.results]


def validate(body: bytes) -> bytes:
    return operations.validate(read(parse_json(body), PlanRequest)).to_json()


def what_if(body: bytes) -> bytes:
    return operations.what_if(read(parse_json(body), ScheduleRequest)).to_json()


def promise(body: bytes) -> bytes:
    return operations.promise(read(parse_json(body), PromiseRequest)).to_json()


def advance(body: bytes) -> bytes:
    document = parse_json(body)
    reading = read(document, AdvanceRequest, LONGEST_RUN_SECONDS)
    return to_json(advanced_request(document, reading, operations.advance(reading)))
