"""Starts real `flowshop` processes on loopback."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil

COMMAND = Path(__file__).parents[1] / "flowshop_command.py"


def free_port():
    """Below those that the system gives to outgoing connections, one of which could take it meanwhile."""
    while True:
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", 20_000 + secrets.randbelow(12_000)))
            return probe.getsockname()[1]


def wait_for(condition, seconds=120):
    """The first true value of `condition()`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return value


class Flowshop:
    """One command in its own process. Keyword arguments become FLOWSHOP_* variables."""

    # Set by `running_service`.
    url: str
    client: httpx.Client

    def __init__(self, folder, *arguments, **settings):
        self.data_dir = folder / "data"
        settings = {"data_dir": self.data_dir, "workers": 1, **settings}
        environment = {name: value for name, value in os.environ.items() if not name.startswith("FLOWSHOP_")}
        environment |= {f"FLOWSHOP_{name.upper()}": str(value) for name, value in settings.items()}
        # Or each of its three interpreters would translate the whole project at every start.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        # A killed process leaves its socket there, and `folder` may be too long a path for one.
        self._temporary = environment["TMPDIR"] = tempfile.mkdtemp()
        self._log = folder / f"{time.monotonic_ns()}.log"
        with self._log.open("wb") as log:
            command = [sys.executable, "-P", COMMAND, *arguments]
            self.process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)

    @property
    def log(self):
        return self._log.read_text()

    def wait_until(self, path):
        def answers():
            assert self.process.poll() is None, self.log
            with suppress(httpx.TransportError):
                return self.client.get(path).is_success

        wait_for(answers, 600)  # the first service may have to compile

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def kill(self):
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self._temporary, ignore_errors=True)

    close = kill


@contextmanager
def running_service(folder, until="/ready", command="serve", **settings):
    """Yields a `Flowshop` that serves, once `until` answers, or with None at once."""
    port = free_port()
    service = Flowshop(folder, command, "--port", str(port), **settings)
    service.url = f"http://127.0.0.1:{port}"
    try:
        with httpx.Client(base_url=service.url, timeout=90, trust_env=False) as service.client:
            if until:
                service.wait_until(until)
            yield service
    finally:
        service.kill()
