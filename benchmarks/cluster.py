"""Two services and a worker on one database, and the faults that `faults.py` brings on them."""

import json
import random
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

import httpx
import psutil

from tests.app.runs.postgres import Postgres
from tests.service import Flowshop, free_port, wait_for

_COMMANDS = ("serve", "serve", "worker")
# Freezes end both before and after it.
_WORKER_TIMEOUT = 3


class Cluster:
    def __init__(self, folder: Path, postgres: Postgres | None) -> None:
        self._folder, self._postgres = folder, postgres
        self._database = {"database_url": postgres.new_database()} if postgres else {}
        self._members = [self._start(command) for command in _COMMANDS]
        self._thaws: list[threading.Timer] = []
        self._http = httpx.Client(timeout=0.5, trust_env=False)

    def any_url(self) -> str:
        return random.choice(self._members[: _COMMANDS.count("serve")]).url

    def strike(self, draw: random.Random) -> str:
        """One fault, on a process that is at work. The others may still suffer from earlier ones."""
        places = draw.sample(range(len(_COMMANDS)), len(_COMMANDS))
        [place] = wait_for(lambda: next(([place] for place in places if self._is_ready(place)), None), 600)
        time.sleep(draw.uniform(0.3, 2))
        [(name, (fault, _))] = draw.choices(list(self.FAULTS.items()), [w for _, w in self.FAULTS.values()])
        fault(self, place, draw.uniform(0.2, 2 * _WORKER_TIMEOUT))
        return name

    def log_lines(self) -> Iterator[dict[str, Any]]:
        for file in self._folder.glob("*.log"):
            for line in file.read_text().splitlines():
                with suppress(ValueError):  # a kill may cut a line short
                    yield json.loads(line)

    def close(self) -> None:
        for thaw in self._thaws:
            thaw.join()
        for member in self._members:
            member.kill()
        self._http.close()

    def _start(self, command: str) -> Flowshop:
        port = free_port()
        settings = {"run_workers": 1, "worker_timeout": _WORKER_TIMEOUT, **self._database}
        member = Flowshop(self._folder, command, "--port", str(port), **settings)
        member.url = f"http://127.0.0.1:{port}"
        return member

    def _is_ready(self, place: int) -> bool:
        member = self._members[place]
        assert member.process.poll() is None, f"A process ended by itself:\n{member.log[-2000:]}"
        with suppress(httpx.TransportError):
            if self._http.get(f"{member.url}/ready").is_success:
                return True
        time.sleep(0.1)  # a process that is starting needs the processor more than this question does
        return False

    def _kill(self, place: int, _: float) -> None:
        self._members[place].kill()
        self._members[place] = self._start(_COMMANDS[place])

    def _stop(self, place: int, seconds: float) -> None:
        self._members[place].process.terminate()
        self._members[place].process.wait(60)
        self._kill(place, seconds)

    def _kill_child(self, place: int, _: float) -> None:
        """Half of the time the solver of runs, which has the lowest priority."""
        with suppress(psutil.NoSuchProcess):
            children = self._members[place].descendants()
            random.choice([max(children, key=psutil.Process.nice), random.choice(children)]).kill()

    def _freeze(self, place: int, seconds: float) -> None:
        member = self._members[place]
        frozen = [psutil.Process(member.process.pid), *member.descendants()]

        def each(action: Any) -> None:
            for process in frozen:
                with suppress(psutil.NoSuchProcess):
                    action(process)

        each(psutil.Process.suspend)
        self._thaws.append(thaw := threading.Timer(seconds, each, [psutil.Process.resume]))
        thaw.start()

    def _crash_database(self, _: int, seconds: float) -> None:
        """SQLite has no server, so there every process dies at once and the next must recover the file."""
        if self._postgres:
            self._postgres.crash()
            time.sleep(seconds)
            self._postgres.start()
        else:
            for place in range(len(_COMMANDS)):
                self._kill(place, seconds)

    FAULTS: ClassVar = {
        "kill -9 of a service or worker": (_kill, 6),
        "kill -9 of a child process": (_kill_child, 10),
        "SIGTERM": (_stop, 1),
        "Freezes": (_freeze, 20),
        "Database crashes": (_crash_database, 3),
    }
