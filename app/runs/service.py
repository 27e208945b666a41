"""Keeps the runs going in one process: connects when the database allows, solves, sweeps and expires."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import TypeVar

from dbos import DBOS
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from app.contract.refusals import ProblemError
from app.runs import database
from app.runs.executor import Executor
from app.runs.queue import TurnQueue
from app.runs.store import RunStore
from app.runs.sweep import Sweep
from app.runs.turns import Turns
from app.settings import Settings

T = TypeVar("T")

log = logging.getLogger(__name__)

_TICK_SECONDS = 1
_EXPIRY_SECONDS = 60
_CLOSE_SECONDS = 20


def database_away() -> ProblemError:
    return ProblemError(503, "The database of the runs is not available; the service's log has the cause.")


class RunService:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._store: RunStore | None = None
        self._trouble: str | None = None
        self._tried = threading.Event()
        self._closing = threading.Event()
        # DBOS adds a handler with a format of its own unless it finds one.
        DBOS.logger.addHandler(logging.NullHandler())
        DBOS.logger.setLevel(logging.WARNING)
        self._thread = threading.Thread(target=self._keep_going, name="runs", daemon=True)
        self._thread.start()

    def wait_for_first_try(self) -> None:
        self._tried.wait(timeout=10)

    async def use(self, action: Callable[[RunStore], T]) -> T:
        """In a thread, since the store blocks on the database."""
        if self._store is None:
            raise database_away()
        try:
            return await asyncio.to_thread(action, self._store)
        except (DBAPIError, PoolTimeoutError) as error:
            self._note(error)
            raise database_away() from None

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_CLOSE_SECONDS)

    def _keep_going(self) -> None:
        while not self._closing.is_set():
            try:
                with ExitStack() as stack:
                    self._tend(*self._connect(stack))
            except Exception as error:
                self._note(error)
                self._tried.set()
                self._closing.wait(_TICK_SECONDS)

    def _connect(self, stack: ExitStack) -> tuple[Turns, Sweep]:
        settings = self._settings
        url = database.database_url(settings)
        engine = database.create_engine(url)
        stack.callback(engine.dispose)
        database.prepare(engine)
        DBOS.migrate(url)
        queue = TurnQueue(engine)
        turns = Turns(engine, queue)
        if settings.run_workers:
            stack.callback(Executor(url, turns, settings.run_workers).close)
        self._store = RunStore(engine, queue, settings.run_queue_size)
        self._tried.set()
        log.info(
            "Ready for runs", extra={"database": engine.dialect.name, "run_workers": settings.run_workers}
        )
        return turns, Sweep(turns, queue, settings.worker_timeout)

    def _tend(self, turns: Turns, sweep: Sweep) -> None:
        days, next_expiry = self._settings.run_retention_days, 0.0
        while not self._closing.wait(_TICK_SECONDS):
            try:
                sweep.look(now := time.monotonic())
                if now >= next_expiry:
                    turns.expire(days)
                    next_expiry = now + min(_EXPIRY_SECONDS, days * 86_400)
            except Exception as error:
                self._note(error)
            else:
                self._note(None)

    def _note(self, error: Exception | None) -> None:
        """Logs each trouble once, and its end."""
        trouble = database.describe(error) if error else None
        if trouble and trouble != self._trouble:
            log.error("The database of the runs is not available", extra={"cause": trouble})
        elif self._trouble and not trouble:
            log.info("The database of the runs is back")
        self._trouble = trouble
