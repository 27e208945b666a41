import asyncio
from typing import Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from app import metrics
from app.contract.fields import Output
from app.http.access import calling_client
from app.http.routes.common import problems
from app.runs.service import database_away
from app.runs.store import RunStore

router = APIRouter(tags=["operation"])

_READY_SECONDS = 2


class Health(Output):
    """A sign of life."""

    status: Literal["ok"]
    """Always `ok`; otherwise the answer is a problem, or there is none."""


@router.get("/health", summary="Is the service alive?")
async def health() -> Health:
    """Answers at once, also during long solves and while the database is away."""
    return Health(status="ok")


@router.get("/ready", summary="Can the service take work?", responses=problems(503))
async def ready(request: Request) -> Health:
    """503 while the database of the runs is away. `/schedule` answers all the same."""
    try:
        await asyncio.wait_for(request.app.state.runs.use(RunStore.ping), _READY_SECONDS)
    except TimeoutError:
        raise database_away() from None
    return Health(status="ok")


@router.get(
    "/metrics",
    summary="Prometheus metrics",
    response_class=PlainTextResponse,
    dependencies=[Depends(calling_client)],
    responses=problems(401),
)
async def get_metrics(request: Request) -> Response:
    """Requests, solve times, gaps and queue depths, in Prometheus's text format."""
    metrics.QUEUE_DEPTH.set(request.app.state.solvers.waiting)
    metrics.BUSY_WORKERS.set(request.app.state.solvers.busy)
    return Response(generate_latest(), media_type=CONTENT_TYPE_PLAIN_0_0_4)
