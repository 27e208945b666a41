"""Takes turns from DBOS and gives each a solver process."""

import logging
import queue
import threading
import time
import uuid
from contextlib import suppress

import sqlalchemy as sa
from dbos import DBOS, DBOSPortableJSONSerializer, error

from app.runs.attempt import Attempt
from app.runs.queue import APPLICATION, APPLICATION_VERSION, QUEUE, WORKFLOW, Turn
from app.runs.turns import Turns
from app.solving.worker import Worker, start_all

log = logging.getLogger(__name__)

# Runs yield the processor to the requests that someone is waiting for.
_NICENESS = 10
_POLL_SECONDS = 0.2
_DRAIN_SECONDS = 10


class Executor:
    """DBOS is one to a process, and so is this.

    DBOS keeps a queue's concurrency in the database, the same for every process. So it is 1, and a workflow
    only hands its turn to a worker, then lasts until this process has room for another.
    """

    def __init__(self, turns: Turns, concurrency: int, draining: threading.Event) -> None:
        self._turns, self._draining = turns, draining
        self._workers = [Worker("solver", _NICENESS) for _ in range(concurrency)]
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def launch(self, engine: sa.Engine) -> None:
        """Takes no run before the solver is compiled, so that one that is ready can have it."""
        if not start_all(self._workers, self._draining):
            return
        DBOS(
            config={
                "name": APPLICATION,
                "application_version": APPLICATION_VERSION,
                # Never one from before: the sweep alone brings a run back, and it counts the attempts.
                "executor_id": uuid.uuid4().hex,
                "system_database_engine": engine,
                "serializer": DBOSPortableJSONSerializer(),
                "log_level": "WARNING",
            }
        )

        @DBOS.workflow(name=WORKFLOW)
        def take_turn(run_id: str, number: int) -> None:
            turn, worker = Turn(run_id, number), self._idle.get()
            threading.Thread(target=self._attempt, args=(turn, worker), daemon=True).start()
            self._idle.put(self._idle.get())

        DBOS.launch()
        DBOS.register_queue(
            QUEUE, worker_concurrency=1, polling_interval_sec=_POLL_SECONDS, on_conflict="always_update"
        )

    def close(self) -> None:
        """Once `draining` is set, the solves stop, store their best schedules and go back to the queue."""
        deadline = time.monotonic() + _DRAIN_SECONDS
        DBOS.destroy(destroy_registry=True, workflow_completion_timeout_sec=_DRAIN_SECONDS)
        with suppress(queue.Empty):
            for _ in self._workers:
                self._idle.get(timeout=max(0, deadline - time.monotonic()))
        for worker in self._workers:
            worker.close()

    def _attempt(self, turn: Turn, worker: Worker) -> None:
        try:
            Attempt(self._turns, turn, self._draining).run(worker)
        except Exception:
            log.exception("A turn broke off and is left to the sweep", extra={"run_id": turn.run_id})
        finally:
            self._idle.put(worker)
        with suppress(error.DBOSException):  # DBOS is gone when the process drains
            DBOS.wake_queue(QUEUE)
