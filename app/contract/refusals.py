"""Refusals, as RFC 9457 problems. They cross from a worker process unchanged."""

import json
from collections.abc import Sequence
from http import HTTPStatus

from pydantic import Field

from app.contract.fields import Output
from solver import Fault

MEDIA_TYPE = "application/problem+json"
MOST_FAULTS = 50
# With the rest of a problem, that stays under 100 kB.
_MOST_BYTES = 80_000
_LONGEST_MESSAGE = 1000
_LONGEST_STEP = 200
_MOST_STEPS = 12
DEFECT = "The service has a defect; please report this request."


class InputFault(Output):
    """One thing wrong with the input."""

    pointer: str = Field(examples=["/jobs/3/stage1_times/M9"])
    """An RFC 6901 pointer into the body; empty for the body as a whole, a parameter or a header."""
    message: str
    """What is wrong and what to do."""


class Problem(Output):
    """An error, by RFC 9457."""

    type: str
    """Always `about:blank`: the status says what kind of problem it is."""
    title: str
    """The name of the status."""
    status: int
    """The HTTP status."""
    detail: str
    """The cause, for a person to read."""
    errors: list[InputFault]
    """For bad input, every fault up to 50; otherwise empty."""


class ProblemError(Exception):
    """Raise it in a route or in a task of the pool, and the caller gets it as a problem."""

    def __init__(self, status: int, detail: str, faults: Sequence[Fault] = ()) -> None:
        self.status, self.detail, self.faults = status, _cut(detail), _shown(faults)
        super().__init__(status, self.detail, self.faults)

    def __str__(self) -> str:
        return self.detail

    def problem(self) -> Problem:
        return Problem(
            type="about:blank",
            title=HTTPStatus(self.status).phrase,
            status=self.status,
            detail=_encodable(self.detail),
            errors=[
                InputFault(pointer=_encodable(pointer(path)), message=_encodable(message))
                for path, message in self.faults
            ],
        )


def bad_input(faults: Sequence[Fault], status: int = 422) -> ProblemError:
    """`detail` is the first fault, for a client that shows nothing else."""
    detail, listed = faults[0].message, len(_shown(faults))
    if len(faults) > listed:
        detail += f" This is one of at least {len(faults):,} faults; the first {listed} are listed."
    elif len(faults) > 1:
        detail += f" This is one of {len(faults)} faults."
    return ProblemError(status, detail, faults)


def pointer(path: Sequence[str | int]) -> str:
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def _shown(faults: Sequence[Fault]) -> tuple[Fault, ...]:
    """The first faults, cut short, since what they quote of the input may be of any length."""
    shown, size = [], 0
    for path, message in faults[:MOST_FAULTS]:
        steps = tuple(step if isinstance(step, int) else step[:_LONGEST_STEP] for step in path[:_MOST_STEPS])
        fault = Fault(steps, _cut(message))
        size += len(json.dumps([_encodable(pointer(steps)), _encodable(fault.message)])) + 25
        if size > _MOST_BYTES:
            break
        shown.append(fault)
    return tuple(shown)


def _cut(message: str) -> str:
    """The middle goes, because the end has the way out."""
    half = _LONGEST_MESSAGE // 2
    return message if len(message) <= _LONGEST_MESSAGE else f"{message[: half - 1]}…{message[-half:]}"


def _encodable(text: str) -> str:
    """JSON can spell half a surrogate pair, which UTF-8 cannot."""
    return text.encode(errors="backslashreplace").decode()
