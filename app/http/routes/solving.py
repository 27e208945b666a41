from fastapi import APIRouter, Request, Response

from app import metrics
from app.contract.advancing import AdvanceRequest
from app.contract.examples import SUMMARIES, spec_examples
from app.contract.promising import Promise, PromiseRequest
from app.contract.request import PlanRequest, ScheduleRequest
from app.contract.result import Comparison, ScheduleResult, Verdict
from app.contract.what_if import WhatIf
from app.http.routes.common import (
    BODY_PROBLEMS,
    NO_QUERY,
    RESULT_FORMS,
    Body,
    in_solver,
    in_worker,
    json_body,
    preferred_type,
    problems,
    result_response,
)
from app.http.spec import schema_reference
from app.solving import byte_calls
from app.solving.byte_calls import JSON

router = APIRouter(tags=["scheduling"], dependencies=[NO_QUERY], responses=problems(*BODY_PROBLEMS))


@router.post(
    "/schedule",
    summary="Schedule the jobs",
    response_model=ScheduleResult,
    responses=RESULT_FORMS,
    openapi_extra=json_body(ScheduleRequest, spec_examples("routings", *SUMMARIES)),
)
async def schedule(request: Request, body: Body) -> Response:
    """The best schedule that the chosen algorithm finds, and how far from the optimum it can be at most."""
    form = preferred_type(request, byte_calls.FORMS)
    content, figures = await in_solver(request, byte_calls.schedule, body, form)
    metrics.observe_solve(figures)
    return result_response(content, form)


@router.post(
    "/compare",
    summary="Compare the paper's six rules",
    response_model=Comparison,
    openapi_extra=json_body(ScheduleRequest, spec_examples("paper", "routings")),
)
async def compare(request: Request, body: Body) -> Response:
    """A1 to A6 on one request, whatever `options.algorithm` says. The time limit is for all six together."""
    content, solves = await in_solver(request, byte_calls.compare, body)
    for figures in solves:
        metrics.observe_solve(figures)
    return Response(content, media_type=JSON)


@router.post(
    "/validate",
    summary="Judge a plan",
    response_model=Verdict,
    openapi_extra=json_body(PlanRequest, spec_examples("early", "valid")),
)
async def validate(request: Request, body: Body) -> Response:
    """Lists each rule that a plan breaks, or says how far it is from the bound. An invalid plan is a 200."""
    return Response(await in_solver(request, byte_calls.validate, body), media_type=JSON)


@router.post(
    "/what-if",
    summary="Find what would help",
    response_model=WhatIf,
    openapi_extra=json_body(ScheduleRequest, spec_examples("routings", "paper")),
)
async def what_if(request: Request, body: Body) -> Response:
    """Tries longer hours, one more of each resource and a copy of each machine, in 10 s or the time limit."""
    return Response(await in_solver(request, byte_calls.what_if, body), media_type=JSON)


@router.post(
    "/promise",
    summary="Find when a new job can be delivered",
    response_model=Promise,
    openapi_extra=json_body(PromiseRequest, spec_examples("new")),
)
async def promise(request: Request, body: Body) -> Response:
    """One date that makes no other job late and one for a rush, each with its plan, in 10 s or the limit."""
    return Response(await in_solver(request, byte_calls.promise, body), media_type=JSON)


@router.post(
    "/advance",
    summary="Advance a plan",
    response_class=Response,
    responses={200: {"content": {JSON: {"schema": schema_reference(ScheduleRequest)}}}},
    openapi_extra=json_body(AdvanceRequest, spec_examples("halfway", "breakdown")),
)
async def advance(request: Request, body: Body) -> Response:
    """Turns a request and its plan into the request for what is left at `elapsed`, ready for `/schedule`.

    Work counts as done to plan, unless `lost` or `progress` says otherwise. The plan becomes `previous`.
    """
    return Response(await in_worker(request, byte_calls.advance, body), media_type=JSON)
