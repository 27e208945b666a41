"""The ready-made requests of `/examples`, and the bodies that Swagger UI offers."""

import json
from pathlib import Path
from typing import Any

SUMMARIES = {
    "paper": "The ten jobs of Figielska (2007): two machines and one operator",
    "week": "A week at a gearbox plant: two shifts, late castings, unbroken jobs, two test rigs",
    "replan": "The same plant on Tuesday, after a machining centre broke down",
    "plant": "A moulding shop in the week before Easter: due dates, colour changes, one setter",
    "factory": "A machine shop: routings through seven work centres, a return visit, assemblies",
}

_THREE_JOBS = {
    "machines": [{"id": "Saw"}, {"id": "Mill-1", "group": "Milling"}, {"id": "Mill-2", "group": "Milling"}],
    "resources": [{"id": "operator", "capacity": 1}],
    "jobs": [
        {
            "id": "Hub",
            "operations": [
                {"name": "cut", "times": {"Saw": 30}},
                {"name": "mill", "times": {"Milling": 40}, "resources": ["operator"]},
            ],
        },
        {
            "id": "Shaft",
            "operations": [
                {"name": "cut", "times": {"Saw": 20}},
                {"name": "mill", "times": {"Mill-1": 50, "Mill-2": 60}, "resources": ["operator"]},
                {"name": "trim", "times": {"Saw": 10}},
            ],
        },
        {"id": "Lever", "operations": [{"name": "mill", "times": {"Milling": 25}}]},
    ],
}
_ONE_JOB = {
    "machines": [{"id": "Saw"}, {"id": "Mill"}],
    "jobs": [{"id": "Hub", "operations": [{"times": {"Saw": 30}}, {"times": {"Mill": 40}}]}],
}
_CUT = {"job": "Hub", "stage": 1, "machine": "Saw", "start": 0, "end": 30}
_MILL = {"job": "Hub", "stage": 2, "machine": "Mill", "start": 30, "end": 70}
_PLANNED = _ONE_JOB | {"segments": [_CUT, _MILL]}
_ENQUIRY = {
    "machines": [{"id": "M1"}],
    "jobs": [
        {"id": "J1", "operations": [{"times": {"M1": 6}}], "due": 7},
        {"id": "new", "operations": [{"times": {"M1": 2}}]},
    ],
    "previous": {"segments": [{"job": "J1", "stage": 1, "machine": "M1", "start": 0, "end": 6}]},
    "job": "new",
}
# Each with its summary. They are short enough to read and edit in Swagger UI.
_SMALL_BODIES: dict[str, tuple[str, object]] = {
    "routings": ("Three jobs with their own routings, two mills and one operator", _THREE_JOBS),
    "early": ("Milled before it is cut", _ONE_JOB | {"segments": [_CUT, _MILL | {"start": 20, "end": 60}]}),
    "valid": ("A valid plan", _PLANNED),
    "small": ("One job", _PLANNED | {"lower_bound": 70}),
    "halfway": ("Halfway through the first operation", _PLANNED | {"elapsed": 15}),
    "breakdown": (
        "The mill has stopped, and will be back at minute 90",
        _PLANNED | {"elapsed": 50, "lost": [{"machine": "Mill", "start": 40, "end": 90}]},
    ),
    "new": ("One job in the way", _ENQUIRY),
}

# A wheel carries the files inside the package; a checkout has them at its top.
_PACKAGED = Path(__file__).parents[1] / "example_requests"
_FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "examples"


def example_text(name: str) -> bytes:
    return (_FOLDER / f"{name}.json").read_bytes()


def spec_examples(*names: str) -> dict[str, Any]:
    """For a route's request body. Swagger UI shows the first."""
    return {name: _spec_example(name) for name in names}


def _spec_example(name: str) -> dict[str, object]:
    summary, body = _SMALL_BODIES.get(name) or (SUMMARIES[name], json.loads(example_text(name)))
    return {"summary": summary, "value": body}
