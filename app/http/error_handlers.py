"""Sends every error, FastAPI's own included, as application/problem+json."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from starlette.exceptions import HTTPException

from app.contract.refusals import MEDIA_TYPE, ProblemError, bad_input
from solver import Fault

_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 415: {"Accept-Encoding": "gzip"}, 503: {"Retry-After": "2"}}
_DETAILS = {404: "There is no such route; /docs lists them.", 405: "This route does not take that method."}


def problem_response(error: ProblemError) -> Response:
    return Response(error.problem().to_json(), error.status, _HEADERS.get(error.status), MEDIA_TYPE)


def _allowed_methods(request: Request) -> str:
    """Of all routes with this path; FastAPI names only those of the first."""
    methods = {
        method
        for route in iter_route_contexts(request.app.routes)
        if route.path_regex.match(request.scope["path"])
        for method in route.methods or ()
    } or {"GET"}  # Swagger UI's files are mounted, not routed
    return ", ".join(sorted(methods | {"HEAD"} if "GET" in methods else methods))


def add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(ProblemError)
    async def refused(_: Request, error: ProblemError) -> Response:
        return problem_response(error)

    @app.exception_handler(HTTPException)
    async def unrouted(request: Request, error: HTTPException) -> Response:
        response = problem_response(
            ProblemError(error.status_code, _DETAILS.get(error.status_code, error.detail))
        )
        if error.status_code == 405:
            response.headers["Allow"] = _allowed_methods(request)
        return response

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(_: Request, error: RequestValidationError) -> Response:
        faults = []
        for entry in error.errors():
            place, *names = entry["loc"]
            name = f" '{names[0]}'" if names else "s"
            cause = entry["msg"].removeprefix("Value error, ").removesuffix(".")
            faults.append(Fault((), f"The {place} parameter{name}: {cause}."))
        return problem_response(bad_input(faults))
