"""Puts pydantic's errors into sentences that name the job, machine or resource at fault."""

import json
from typing import Any

from pydantic_core import ErrorDetails

from solver import Fault

_OWNERS = {
    "jobs": "job",
    "machines": "machine",
    "stage2_machines": "machine",
    "resources": "resource",
    "calendars": "calendar",
}
_TAGS = [("units",), ("table",)]
_DEMANDS = {
    "bool_type": "must be true or false",
    "dict_type": "must be an object",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "list_type": "must be a list",
    "model_type": "must be an object",
    "string_type": "must be text",
    "string_unicode": "must be valid Unicode",
}


def without_tags(error: ErrorDetails) -> ErrorDetails:
    """Pydantic puts the form of a demand into the path, where the request has no such step."""
    path = error["loc"]
    at = 4 if path[2:3] == ("operations",) else 2
    if path[:1] == ("jobs",) and path[at : at + 1] == ("demands",) and path[at + 2 : at + 3] in _TAGS:
        error["loc"] = (*path[: at + 2], *path[at + 3 :])
    return error


def shape_fault(error: ErrorDetails, document: Any) -> Fault:
    path = error["loc"]
    if path[-1:] == ("[key]",) and error["type"] == "string_unicode":
        path = path[:-1]
    return Fault(path, f"{_subject(path, document)} {_complaint(error)}.")


def _subject(path: tuple[str | int, ...], document: Any) -> str:
    if not path:
        return "The request"
    owner = ""
    if len(path) > 2 and path[0] in _OWNERS:
        item = document[path[0]][path[1]]
        if type(item.get("id")) in (str, int):
            owner, path = f" of {_OWNERS[str(path[0])]} '{_shortened(str(item['id']))}'", path[2:]
    name = "".join(f"[{step}]" if isinstance(step, int) else f".{_shortened(step)}" for step in path)
    return f"'{name.removeprefix('.')}'{owner}"


def _complaint(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    match error["type"]:
        case "missing":
            return "is missing; add it"
        case "extra_forbidden":
            return "is not a known field; correct its name or remove it"
        case "too_long":
            return f"has {len(error['input']):,} entries; send at most {context['max_length']:,}"
        case "value_error":
            demand = str(context["error"])
        case kind:
            demand = _DEMANDS.get(kind) or error["msg"].replace("Input should", "must", 1)
    return f"{demand}, not {_shown(error['input'])}"


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return _shortened(json.dumps(value[:60] if isinstance(value, str) else value, ensure_ascii=False), 60)


def _shortened(text: str, most: int = 200) -> str:
    return text if len(text) <= most else text[:most] + "…"
