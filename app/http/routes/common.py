"""What routers share: the body as bytes, the pool, content negotiation and their entries in the spec."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Annotated, Any, TypeVar

import mimeparse
from fastapi import Depends, Request, Response
from pydantic import BaseModel
from starlette.requests import ClientDisconnect

from app.contract.refusals import MEDIA_TYPE, Problem, ProblemError, bad_input
from app.http.bodies import GZIP_SIGNATURE, MAX_BODY_BYTES, Gzipped, call_unpacked, declares_gzip, too_large
from app.http.spec import schema_reference
from app.solving.byte_calls import CSV, SVG
from app.solving.pool import Pool
from solver import Fault

T = TypeVar("T")

_MEANINGS = {
    400: "The body cannot be read.",
    401: "The key is missing or wrong.",
    403: "A browser sent this for a page of another origin, or under an unknown host name.",
    404: "There is no such thing.",
    409: "The run has no result.",
    413: "The body is larger than 32 MB.",
    415: "The body is compressed, but not by gzip.",
    422: "The input is invalid or impossible to schedule, or a named rule ran out of time.",
    503: "The service cannot do this now; try again after `Retry-After` seconds.",
}
BODY_PROBLEMS = (400, 413, 415, 422, 503)
RESULT_FORMS: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The result; by `Accept`, a Gantt chart or the segments as a table.",
        "content": {form: {"schema": {"type": "string"}} for form in (SVG, CSV)},
    }
}


async def read_body(request: Request) -> bytes:
    """For `in_worker` or `in_solver`, which unpack it."""
    says_gzip = declares_gzip(request.headers.getlist("content-encoding"))
    if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
        raise too_large()
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BODY_BYTES:
                raise too_large()
    except ClientDisconnect:
        raise ProblemError(400, "The caller left before the body was complete.") from None
    return Gzipped(body) if says_gzip or body.startswith(GZIP_SIGNATURE) else bytes(body)


Body = Annotated[bytes, Depends(read_body)]


async def _refuse_query(request: Request) -> None:
    if names := list(request.query_params):
        hint = "this route takes none, and options go in the body"
        raise bad_input([Fault((), f"The query parameter '{name}' is not known; {hint}.") for name in names])


NO_QUERY = Depends(_refuse_query)


async def in_worker(request: Request, task: Callable[..., T], *args: object) -> T:
    """Runs a module-level function that reads or draws, in a process that no solve can hold up."""
    return await _while_caller_waits(request, request.app.state.clerks, task, args)


async def in_solver(request: Request, task: Callable[..., T], *args: object) -> T:
    return await _while_caller_waits(request, request.app.state.solvers, task, args)


async def _while_caller_waits(
    request: Request, pool: Pool, task: Callable[..., T], args: tuple[object, ...]
) -> T:

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass

    watcher = asyncio.create_task(hang_up())
    try:
        return await pool.run(call_unpacked, task, *args, should_stop=watcher.done)
    finally:
        watcher.cancel()


def preferred_type(request: Request, offered: Sequence[str]) -> str:
    """The first type on offer, unless `Accept` prefers another."""
    with suppress(ValueError):
        # mimeparse gives a tie to the last.
        return str(mimeparse.best_match(offered[::-1], request.headers.get("accept", "")) or offered[0])
    return offered[0]


def result_response(content: bytes, form: str) -> Response:
    return Response(content, media_type=form, headers={"Vary": "Accept"})


def json_body(model: type[BaseModel], examples: dict[str, Any] | None = None) -> dict[str, Any]:
    """The `openapi_extra` of a route that takes `Body` and reads it as `model` in a worker."""
    content = {"schema": schema_reference(model), **({"examples": examples} if examples else {})}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that can fail in these ways."""
    content = {MEDIA_TYPE: {"schema": schema_reference(Problem)}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}
