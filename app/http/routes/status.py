from typing import Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from app.contract.fields import Output
from app.contract.refusals import ProblemError
from app.http.access import calling_client
from app.http.routes.common import problems

router = APIRouter(tags=["operation"])


class Health(Output):
    """A sign of life."""

    status: Literal["ok"]
    """Always `ok`; otherwise the answer is a problem, or there is none."""


@router.get("/health", summary="Is the service alive?")
async def health() -> Health:
    """Answers at once, also during compiling and long solves, and while the database is away."""
    return Health(status="ok")


@router.get("/ready", summary="Can the service take work?", responses=problems(503))
async def ready(request: Request) -> Health:
    """503 until the solver is compiled, and while no run can be stored. `/schedule` needs no database."""
    await request.app.state.runs.check()
    if not all(part.is_warm for part in request.app.state.warming):
        raise ProblemError(503, "The solver is starting; the first time, it has to be compiled.")
    return Health(status="ok")


@router.get(
    "/metrics",
    summary="Prometheus metrics",
    response_class=PlainTextResponse,
    dependencies=[Depends(calling_client)],
    responses=problems(401),
)
async def get_metrics() -> Response:
    """Requests, solve times, gaps and queue depths, in Prometheus's text format."""
    return Response(generate_latest(), media_type=CONTENT_TYPE_PLAIN_0_0_4)
