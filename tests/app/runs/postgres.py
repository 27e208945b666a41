import glob
import os
import shutil
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

from tests.service import free_port

INITDB = max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default=None) or shutil.which("initdb")


class Postgres:
    """A server of the tests' own, on loopback."""

    def __init__(self, programs, folder):
        self._programs, self._folder, self._port = programs, folder, free_port()
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        self._run(
            "initdb", "--pgdata=data", "--auth=trust", "--username=flowshop", "--no-sync", "--encoding=UTF8"
        )

    def start(self):
        options = f"-F -h 127.0.0.1 -p {self._port} -k ''"
        self._run("pg_ctl", "start", "--pgdata=data", "--log=log", f"--options={options}")

    def crash(self):
        self._run("pg_ctl", "stop", "--pgdata=data", "--mode=immediate")

    def new_database(self, encoding="UTF8"):
        name = f"test_{uuid.uuid4().hex}"
        server = "--host=127.0.0.1", f"--port={self._port}", "--username=flowshop"
        self._run("createdb", *server, "--template=template0", "--locale=C", f"--encoding={encoding}", name)
        return f"postgresql://flowshop@127.0.0.1:{self._port}/{name}"

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments]
        subprocess.run(command, cwd=self._folder, user=self._user, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def running_postgres():
    assert INITDB, "PostgreSQL is not installed"
    # Not under pytest's folder, which only its owner may enter.
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(INITDB).resolve().parent, folder)
        server.start()
        try:
            yield server
        finally:
            server.crash()
