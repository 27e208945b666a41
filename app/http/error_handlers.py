"""Sends every error, FastAPI's own included, as application/problem+json."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from app.contract.refusals import MEDIA_TYPE, ProblemError, bad_input
from solver import Fault

_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}
_DETAILS = {404: "There is no such route; /docs lists them.", 405: "This route does not take that method."}


def problem_response(error: ProblemError) -> Response:
    return Response(error.problem().to_json(), error.status, _HEADERS.get(error.status), MEDIA_TYPE)


def add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(ProblemError)
    async def refused(_: Request, error: ProblemError) -> Response:
        return problem_response(error)

    @app.exception_handler(HTTPException)
    async def unrouted(_: Request, error: HTTPException) -> Response:
        response = problem_response(
            ProblemError(error.status_code, _DETAILS.get(error.status_code, error.detail))
        )
        response.headers.update(error.headers or {})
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
