"""What the routes hand to a worker process: bytes in, bytes out, so that the event loop never parses."""

from typing import NamedTuple

import solver
from app import operations
from app.json_text import parse_json
from app.models.request import PlanRequest, ScheduleRequest
from app.models.result import ScheduleResult
from app.reading import read
from app.writing import result_model

JSON, SVG, CSV = "application/json", "image/svg+xml", "text/csv"


class Figures(NamedTuple):
    """What the metrics keep of a solve."""

    algorithm: str
    solve_seconds: float
    gap_percent: float

    @classmethod
    def of(cls, result: solver.Result | ScheduleResult) -> "Figures":
        return cls(result.algorithm, result.solve_seconds, result.gap_percent)


def schedule(body: bytes) -> tuple[bytes, Figures]:
    reading = read(parse_json(body), ScheduleRequest)
    result = operations.solve(reading)
    return result_model(result, reading.clock).to_json(), Figures.of(result)


def compare(body: bytes) -> tuple[bytes, list[Figures]]:
    comparison = operations.compare(read(parse_json(body), ScheduleRequest))
    return comparison.to_json(), [Figures.of(result) for result in comparison.results]


def validate(body: bytes) -> bytes:
    return operations.validate(read(parse_json(body), PlanRequest)).to_json()
