"""Keeps the runs going in one process: connects when the database allows, solves, sweeps and expires."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import TypeVar

from dbos import DBOS
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from app.contract.refusals import ProblemError
from app.runs import database
from app.runs.executor import Executor
from app.runs.queue import TurnQueue
from app.runs.store import RunStore
from app.runs.sweep import LOOK_SECONDS, Sweep
from app.runs.turns import Turns
from app.settings import Settings

T = TypeVar("T")

log = logging.getLogger(__name__)

_EXPIRY_SECONDS = 60
_CLOSE_SECONDS = 20
_PROBE_SECONDS = 2
_LARGE_PROBE_BYTES = 2**20


def database_away() -> ProblemError:
    return ProblemError(503, "The database of the runs is not available; the service's log has the cause.")


class RunService:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._store: RunStore | None = None
        self._trouble: str | None = None
        self._probe: asyncio.Task[None] | None = None
        self._has_refused = False
        self.is_warm = not settings.run_workers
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
            self._has_refused = True
            raise database_away() from None

    async def check(self) -> None:
        """Refuses unless a run could be stored now. Callers share one probe, since it may block."""
        if self._probe is None or self._probe.done():
            self._probe = asyncio.create_task(self.use(self._try_storing))
        probe = self._probe
        await asyncio.wait([probe], timeout=_PROBE_SECONDS)
        if not probe.done() or probe.exception():
            raise database_away()

    def close(self) -> None:
        self._closing.set()
        # While the compiler works there is no run to give back.
        self._thread.join(_CLOSE_SECONDS if self.is_warm else LOOK_SECONDS)

    def _try_storing(self, store: RunStore) -> None:
        # A disk that has refused a run may still have room for a smaller write.
        store.probe(_LARGE_PROBE_BYTES if self._has_refused else 0)
        self._has_refused = False

    def _keep_going(self) -> None:
        while not self._closing.is_set():
            try:
                with ExitStack() as stack:
                    self._tend(*self._connect(stack))
            except Exception as error:
                self._note(error)
                self._tried.set()
                self._closing.wait(LOOK_SECONDS)

    def _connect(self, stack: ExitStack) -> tuple[Turns, Sweep]:
        settings = self._settings
        url = database.database_url(settings)
        engine = database.create_engine(url)
        stack.callback(engine.dispose)
        database.end_frozen_sessions(engine, settings.worker_timeout)
        database.prepare(engine)
        DBOS.migrate(url)
        queue = TurnQueue(engine)
        turns = Turns(engine, queue)
        self._store = RunStore(engine, queue, settings.run_queue_size)
        self._tried.set()
        if settings.run_workers:
            patient_engine = database.create_patient_engine(url, self._closing)
            stack.callback(patient_engine.dispose)
            executor = stack.enter_context(closing(Executor(turns, settings.run_workers, self._closing)))
            executor.launch(patient_engine)
            self.is_warm = True
        log.info(
            "Ready for runs", extra={"database": engine.dialect.name, "run_workers": settings.run_workers}
        )
        return turns, Sweep(engine, turns, queue, settings.worker_timeout)

    def _tend(self, turns: Turns, sweep: Sweep) -> None:
        days, next_expiry = self._settings.run_retention_days, 0.0
        while not self._closing.wait(LOOK_SECONDS):
            try:
                sweep.look()
                if (now := time.monotonic()) >= next_expiry:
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
