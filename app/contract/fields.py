"""The value types and the base classes that the models share."""

import re
from datetime import datetime
from typing import Annotated, Any, Literal, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, WithJsonSchema, WrapValidator, model_validator
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

TimeUnit = Literal["second", "minute", "hour"]

_INSTANT = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?[0-5]\d)?)")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_INSTANT_HINT = "an instant with an offset, such as 2027-03-01T06:00:00+01:00"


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


Id = Annotated[
    str,
    BeforeValidator(_id_text),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "integer"}]}),
]
WholeNumber = Annotated[int, BeforeValidator(_whole_float_as_int)]
Instant = Annotated[datetime, BeforeValidator(_instant)]
Moment = Annotated[float | datetime, WrapValidator(_number_or_instant)]


class Input(BaseModel):
    """Refuses unknown fields and values of another type, so that nothing is ignored or misread."""

    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _empty_means_missing(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        kept = dict(data)
        for name, value in data.items():
            if (value is None or value == []) and (field := cls.model_fields.get(name)):
                if not field.is_required():
                    del kept[name]
                elif get_origin(field.annotation) is list:
                    kept[name] = []
        return kept


class Output(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    def to_json(self) -> bytes:
        """An optional field that was never set is left out."""
        return self.model_dump_json(exclude_unset=True).encode()
