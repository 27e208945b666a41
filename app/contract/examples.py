"""The ready-made requests."""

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

# A wheel carries them inside the package; a checkout has them at its top.
_PACKAGED = Path(__file__).parents[1] / "example_requests"
_FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "examples"


def example_text(name: str) -> bytes:
    return (_FOLDER / f"{name}.json").read_bytes()


def spec_examples(*names: str) -> dict[str, Any]:
    return {name: {"summary": SUMMARIES[name], "value": json.loads(example_text(name))} for name in names}
