"""What the service's benchmarks share."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx

from app.cli.planning import generated_request
from solver import Instance
from tests.service import Flowshop, running_service


@contextmanager
def service(**settings: object) -> Iterator[Flowshop]:
    """A real `flowshop serve` on loopback, with a database of its own unless the settings name one."""
    with tempfile.TemporaryDirectory() as folder, running_service(Path(folder), **settings) as running:
        yield running


def request_body(instance: Instance, **options: object) -> bytes:
    return json.dumps(generated_request(instance) | {"options": options}).encode()


def post(client: httpx.Client, path: str, body: bytes) -> httpx.Response:
    return client.post(path, content=body, headers={"Content-Type": "application/json"})


def judged(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"
