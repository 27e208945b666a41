import asyncio
import time
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response

from app.contract.examples import SUMMARIES, spec_examples
from app.contract.request import ScheduleRequest
from app.contract.result import ScheduleResult
from app.contract.run import Run, RunPage, RunQuery
from app.http.access import Client
from app.http.routes.common import (
    BODY_PROBLEMS,
    NO_QUERY,
    RESULT_FORMS,
    Body,
    in_worker,
    json_body,
    preferred_type,
    problems,
    result_response,
)
from app.runs.service import RunService
from app.runs.submission import check
from app.solving import byte_calls

router = APIRouter(tags=["runs"], responses=problems(422, 503))

_CANCEL_WAIT_SECONDS = 8
_LOCATION = {"Location": {"description": "Where to poll the run.", "schema": {"type": "string"}}}


async def _runs(request: Request) -> RunService:
    service: RunService = request.app.state.runs
    return service


Runs = Annotated[RunService, Depends(_runs)]
RunId = Annotated[str, Path(description="The `id` that `POST /runs` gave.")]


@router.post(
    "/runs",
    summary="Start a run",
    status_code=202,
    dependencies=[NO_QUERY],
    responses={202: {"headers": _LOCATION}, **problems(*BODY_PROBLEMS)},
    openapi_extra=json_body(ScheduleRequest, spec_examples("routings", *SUMMARIES)),
)
async def submit_run(
    request: Request,
    response: Response,
    client: Client,
    runs: Runs,
    body: Body,
    key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            min_length=1,
            max_length=255,
            description="The same key, quoted or not, gives the same run; with another request, a 422.",
        ),
    ] = None,
) -> Run:
    """Checks and stores the request. After a 202 the run survives any restart."""
    submission = await in_worker(request, check, body)
    run = await runs.use(lambda store: store.submit(client, submission, key))
    request.state.run_id = run.id
    response.headers["Location"] = request.url_for("get_run", id=run.id).path
    return run


@router.get("/runs", summary="List your runs")
async def list_runs(client: Client, runs: Runs, query: Annotated[RunQuery, Query()]) -> RunPage:
    """The runs of the calling client, the newest first."""
    return await runs.use(lambda store: store.page(client, query))


@router.get("/runs/{id}", summary="Poll a run", responses=problems(404))
async def get_run(client: Client, runs: Runs, id: RunId) -> Run:
    """Its state, and the figures of the best schedule so far."""
    return await runs.use(lambda store: store.get(client, id))


@router.get(
    "/runs/{id}/result",
    summary="Get a run's result",
    response_model=ScheduleResult,
    dependencies=[NO_QUERY],
    responses=RESULT_FORMS | problems(404, 409),
)
async def get_run_result(request: Request, client: Client, runs: Runs, id: RunId) -> Response:
    """As from `/schedule`. A run that was cancelled or failed gives the best schedule it had, if any."""
    result = await runs.use(lambda store: store.result(client, id))
    form = preferred_type(request, byte_calls.FORMS)
    if form == byte_calls.JSON:
        return result_response(result.encode(), form)
    stored_request = await runs.use(lambda store: store.request(client, id))
    return result_response(await in_worker(request, byte_calls.redraw, stored_request, result, form), form)


@router.post("/runs/{id}/cancel", summary="Stop a run", responses=problems(404))
async def cancel_run(client: Client, runs: Runs, id: RunId) -> Run:
    """Keeps the best schedule so far. A finished run stays as it is.

    Waits a few seconds for the solver to stop. If the state is then still `running`, poll until it changes.
    """
    await runs.use(lambda store: store.cancel(client, id))
    deadline = time.monotonic() + _CANCEL_WAIT_SECONDS
    while (run := await get_run(client, runs, id)).state == "running" and time.monotonic() < deadline:
        await asyncio.sleep(0.1)
    return run


@router.delete("/runs/{id}", summary="Delete a run", status_code=204, responses=problems(404))
async def delete_run(client: Client, runs: Runs, id: RunId) -> None:
    """Stops it if need be, and removes it with its request and its result."""
    await runs.use(lambda store: store.delete(client, id))
