"""The value types and the base classes that the models share."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from functools import cache
from itertools import islice
from typing import Annotated, Any, Literal, TypeVar, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    WrapValidator,
    model_validator,
)
from pydantic_core import PydanticKnownError
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

T = TypeVar("T")
Objective = Literal["makespan", "tardiness"]
TimeUnit = Literal["second", "minute", "hour"]

_INSTANT = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?[0-5]\d)?)")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_INSTANT_HINT = "an instant with an offset, such as 2027-03-01T06:00:00+01:00"
# Pydantic keeps hundreds of bytes for each error, and a body has room for millions.
_ENOUGH_FAULTS = 200
_LONGEST_TABLE = 1_000_000


def _id_text(value: object) -> object:
    if isinstance(value, str) and not value.isascii() and _SURROGATE.search(value):
        raise ValueError("must be valid Unicode")
    return str(value) if type(value) is int else value


def _whole_float_as_int(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _instant(value: object) -> datetime:
    if not isinstance(value, str) or not _INSTANT.fullmatch(value.upper()):
        raise ValueError(f"must be {_INSTANT_HINT}")
    try:
        return datetime.fromisoformat(value.upper())
    except ValueError:
        raise ValueError("must be a date and time that exists") from None


def _number_or_instant(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    """Gives one error where a union would give one for each of its members."""
    if isinstance(value, str) and _INSTANT.fullmatch(value.upper()):
        return _instant(value)
    try:
        return validate(value)
    except ValueError:
        raise ValueError(f"must be a number or {_INSTANT_HINT}") from None


def _text_or_number(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    """Gives one error, like `_number_or_instant`."""
    try:
        return validate(_id_text(value) if isinstance(value, str) else value)
    except ValidationError:
        raise ValueError("must be text or a number") from None


def _day(value: object) -> date:
    if isinstance(value, str) and _DAY.fullmatch(value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise ValueError("must be a date that exists, such as 2027-03-26")


def _unless_enough_faults(value: object, validate: Callable[[Any], Any], info: ValidationInfo) -> Any:
    """Counts faults in the context. What it then leaves unread is never used, as the whole has failed."""
    tally = {} if info.context is None else info.context
    before = tally.get("faults", 0)
    if before >= _ENOUGH_FAULTS:
        return {}
    try:
        return validate(value)
    except ValidationError as error:
        tally["faults"] = before + error.error_count()
        raise


def _table(value: object, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> object:
    """Reads a long object bit by bit, and drops its nulls."""
    if not isinstance(value, dict) or len(value) <= _ENOUGH_FAULTS:
        table = _unless_enough_faults(value, validate, info)
    elif len(value) > _LONGEST_TABLE:
        sizes = {"max_length": _LONGEST_TABLE, "actual_length": len(value)}
        raise PydanticKnownError("too_long", {"field_type": "Dictionary", **sizes})
    else:
        table, items = {}, iter(value.items())
        while part := dict(islice(items, _ENOUGH_FAULTS)):
            table |= _unless_enough_faults(part, validate, info)
    return {key: item for key, item in table.items() if item is not None} if None in table.values() else table


Table = Annotated[dict[str, T], WrapValidator(_table)]
Day = Annotated[date, BeforeValidator(_day)]
Id = Annotated[
    str,
    BeforeValidator(_id_text),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "integer"}]}),
]
WholeNumber = Annotated[int, BeforeValidator(_whole_float_as_int)]
Instant = Annotated[datetime, BeforeValidator(_instant)]
Moment = Annotated[float | datetime, WrapValidator(_number_or_instant)]
Attribute = Annotated[str | int | float | None, WrapValidator(_text_or_number)]


class Input(BaseModel):
    """Refuses unknown fields and values of another type, so that nothing is ignored or misread."""

    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, data: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        if isinstance(data, dict):
            if len(data) > _ENOUGH_FAULTS:
                known = {name: data[name] for name in cls.model_fields if name in data}
                data = dict(islice(data.items(), _ENOUGH_FAULTS)) | known
            if None in data.values() or [] in data.values():
                data = _empty_as_missing(data, *_may_be_empty(cls))
        return _unless_enough_faults(data, validate, info)


@cache
def _may_be_empty(model: type[BaseModel]) -> tuple[set[str], set[str]]:
    """The optional fields, and the lists."""
    fields = model.model_fields.items()
    return (
        {name for name, field in fields if not field.is_required()},
        {name for name, field in fields if get_origin(field.annotation) is list},
    )


def _empty_as_missing(data: dict[str, Any], optional: set[str], lists: set[str]) -> dict[str, Any]:
    return {
        name: [] if value is None and name in lists else value
        for name, value in data.items()
        if not (name in optional and (value is None or value == []))
    }


class Output(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    def to_json(self) -> bytes:
        """An optional field that was never set is left out."""
        return self.model_dump_json(exclude_unset=True).encode()
