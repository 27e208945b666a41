"""Reads JSON text strictly, in the encodings that editors save it in."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, NoReturn

from app.contract.refusals import MOST_FAULTS, ProblemError, bad_input
from solver import Fault

# Each takes some seventy bytes once it is read, and three in the text. No request within the limits has more.
_MOST_CONTAINERS = 1_500_000


def parse_json(data: bytes) -> Any:
    """Takes UTF-8, -16 and -32, with or without a byte-order mark. A key given twice is a fault."""
    ambiguous: dict[int, tuple[dict[str, Any], list[str]]] = {}

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        built = dict(pairs)
        if len(built) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            # Holding the object keeps its id from being used again.
            ambiguous[id(built)] = built, [key for key, count in counts.items() if count > 1]
        return built

    def repeated_keys(value: Any, path: tuple[str | int, ...]) -> Iterator[Fault]:
        for key in ambiguous[id(value)][1] if id(value) in ambiguous else ():
            yield Fault((*path, key), f"The key '{key:.200}' is given twice in one object; keep one.")
        for step, child in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(child, dict | list):
                yield from repeated_keys(child, (*path, step))

    if not data.strip():
        raise _not_json("it is empty")
    if data.count(b"{") + data.count(b"[") > _MOST_CONTAINERS:
        raise bad_input(
            [Fault((), f"The input has more than {_MOST_CONTAINERS:,} objects and lists; send less.")]
        )
    try:
        text = data.decode(json.detect_encoding(data))
        document = json.loads(text, object_pairs_hook=build_object, parse_constant=_refuse_constant)
        if ambiguous:
            raise bad_input(list(islice(repeated_keys(document, ()), MOST_FAULTS + 1)))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise _not_json(f"line {line} is not {error.encoding.upper()} text; save it as UTF-8") from None
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise _not_json(
            f"{cause[0].lower()}{cause[1:]} at line {error.lineno}, column {error.colno}"
        ) from None
    except RecursionError:
        raise _not_json("it is nested too deeply") from None
    except ValueError:
        raise _not_json("a number has thousands of digits") from None
    return document


def _refuse_constant(name: str) -> NoReturn:
    raise _not_json(f"{name} is not a JSON number")


def _not_json(cause: str) -> ProblemError:
    return bad_input([Fault((), f"The input is not JSON: {cause}.")], status=400)
