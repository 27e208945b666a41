"""The service within the tests' process, which has paid for the imports. Its workers are real processes."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import uvicorn

from app.http.application import create_app
from app.settings import Settings
from tests.service import wait_for


@contextmanager
def serving_here(folder, until="/ready", **settings):
    """Yields a client once `until` answers. DBOS is one to a process, so two must not overlap."""
    app = create_app(Settings(data_dir=folder / "data", workers=1, **settings))
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor(1) as thread:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        serving = thread.submit(server.run, [listener])
        try:
            with httpx.Client(base_url=url, timeout=90, trust_env=False) as client:
                wait_for(lambda: client.get(until).is_success, 600)  # it may have to compile
                yield client
        finally:
            server.should_exit = True
            serving.result()
