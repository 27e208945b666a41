"""Takes turns from DBOS and gives each a solver process."""

import logging
import queue
import threading
import uuid

from dbos import DBOS, DBOSPortableJSONSerializer
from sqlalchemy.exc import SQLAlchemyError

from app.runs.attempt import Attempt
from app.runs.database import describe
from app.runs.queue import APPLICATION, APPLICATION_VERSION, QUEUE, WORKFLOW, Turn
from app.runs.turns import Turns
from app.solving.worker import Worker

log = logging.getLogger(__name__)

# Runs yield the processor to the requests that someone is waiting for.
_NICENESS = 10
_POLL_SECONDS = 0.2
_DRAIN_SECONDS = 10


class Executor:
    """DBOS is one to a process, and so is this."""

    def __init__(self, url: str, turns: Turns, concurrency: int) -> None:
        self._turns = turns
        self._draining = threading.Event()
        self._workers: list[Worker] = []
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        DBOS(
            config={
                "name": APPLICATION,
                "application_version": APPLICATION_VERSION,
                # Never one from before: the sweep alone brings a run back, and it counts the attempts.
                "executor_id": uuid.uuid4().hex,
                "system_database_url": url,
                "sys_db_pool_size": 5,
                "serializer": DBOSPortableJSONSerializer(),
                "log_level": "WARNING",
            }
        )

        @DBOS.step(name="attempt")
        def attempt(run_id: str, number: int) -> None:
            self._attempt(Turn(run_id, number))

        @DBOS.workflow(name=WORKFLOW)
        def take_turn(run_id: str, number: int) -> None:
            attempt(run_id, number)

        try:
            DBOS.launch()
            DBOS.register_queue(
                QUEUE,
                worker_concurrency=concurrency,
                polling_interval_sec=_POLL_SECONDS,
                on_conflict="always_update",
            )
        except Exception:
            self.close()
            raise

    def close(self) -> None:
        """Stops the solves, stores their best schedules and queues the runs again."""
        self._draining.set()
        DBOS.destroy(destroy_registry=True, workflow_completion_timeout_sec=_DRAIN_SECONDS)
        for worker in self._workers:
            worker.close()

    def _attempt(self, turn: Turn) -> None:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            self._workers.append(worker := Worker(_NICENESS))
        try:
            Attempt(self._turns, turn, self._draining).run(worker)
        except SQLAlchemyError as error:
            log.warning("A run could not begin and is left to the sweep", extra={"cause": describe(error)})
        finally:
            self._idle.put(worker)
