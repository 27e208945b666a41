"""Completes FastAPI's OpenAPI document with the models that are read in a worker, out of its sight."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

_REFERENCE = "#/components/schemas/{model}"
_referenced: dict[str, type[BaseModel]] = {}


class _WithoutFieldTitles(GenerateJsonSchema):
    """Client generators name a field's type after its title, and titles such as 'Id' collide."""

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def schema_reference(model: type[BaseModel]) -> dict[str, str]:
    _referenced[model.__name__] = model
    return {"$ref": _REFERENCE.format(model=model.__name__)}


def complete_spec(app: FastAPI) -> None:
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        spec = generate()
        _, definitions = models_json_schema(
            [(model, "validation") for model in _referenced.values()],
            ref_template=_REFERENCE,
            schema_generator=_WithoutFieldTitles,
        )
        components = spec.setdefault("components", {})
        components["schemas"] = dict(sorted((components.get("schemas", {}) | definitions["$defs"]).items()))
        return spec

    app.openapi = openapi  # type: ignore[method-assign]
