"""Checks a new run's request, in a clerk process."""

import hashlib
import json
from typing import NamedTuple

from app.contract.json_text import parse_json
from app.contract.reading import read
from app.contract.request import LONGEST_RUN_SECONDS, ScheduleRequest


class Submission(NamedTuple):
    """A valid request. Its fingerprint ignores encoding, spacing and the order of keys."""

    json: str
    fingerprint: str


def check(body: bytes) -> Submission:
    document = parse_json(body)
    read(document, ScheduleRequest, LONGEST_RUN_SECONDS)
    fingerprint = hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
    return Submission(json.dumps(document, separators=(",", ":")), fingerprint)
