from typing import Annotated

from fastapi import APIRouter, Path, Response

from app.contract.examples import SUMMARIES, example_text
from app.contract.fields import Output
from app.contract.refusals import ProblemError
from app.contract.request import ScheduleRequest
from app.http.routes.common import problems
from app.http.spec import schema_reference
from app.solving.byte_calls import JSON

router = APIRouter(tags=["examples"])


class Example(Output):
    """A request that is ready to post."""

    name: str
    """Its name under `/examples/`."""
    summary: str
    """What it shows."""


class ExampleList(Output):
    """The ready-made requests."""

    examples: list[Example]
    """From the simplest to the fullest."""


@router.get("/examples", summary="List the examples")
async def list_examples() -> ExampleList:
    """Names the requests that `/examples/{name}` has ready."""
    return ExampleList(examples=[Example(name=name, summary=summary) for name, summary in SUMMARIES.items()])


@router.get(
    "/examples/{name}",
    summary="Get an example",
    response_class=Response,
    responses={200: {"content": {JSON: {"schema": schema_reference(ScheduleRequest)}}}, **problems(404, 422)},
)
async def get_example(
    name: Annotated[str, Path(description="The example's name.", examples=["paper"])],
) -> Response:
    """A request that can be posted to `/schedule` as it is."""
    if name not in SUMMARIES:
        raise ProblemError(404, f"There is no such example; choose from {', '.join(SUMMARIES)}.")
    return Response(example_text(name), media_type=JSON)
