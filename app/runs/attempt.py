"""Sees one turn of a run through, from the claim to the stored outcome."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sqlalchemy.exc import DataError, SQLAlchemyError

from app import metrics
from app.contract.refusals import DEFECT, ProblemError
from app.runs.checkpoints import Checkpoint, solve_run
from app.runs.queue import Turn
from app.runs.turns import Ending, Turns
from app.solving.worker import OverrunError, TaskFailedError, Worker, WorkerDiedError

T = TypeVar("T")

log = logging.getLogger(__name__)

# Also how soon a cancel is noticed.
_HEARTBEAT_SECONDS = 0.4
_UNSTORABLE = "The database cannot hold a character of an id; it needs the encoding UTF8."


class Attempt:
    def __init__(self, turns: Turns, turn: Turn, draining: threading.Event) -> None:
        self._turns, self._turn, self._draining = turns, turn, draining
        self._best: Checkpoint | None = None
        self._wanted = True

    def run(self, worker: Worker) -> None:
        if (request := self._patiently(lambda: self._turns.begin(self._turn))) is None:
            return
        done = threading.Event()
        heart = threading.Thread(target=self._beat, args=(done,), daemon=True)
        heart.start()
        try:
            self._store(*self._solve(worker, request))
        finally:
            done.set()

    def _solve(self, worker: Worker, request: str) -> tuple[Ending, str | None]:
        try:
            self._best = worker.call(
                solve_run, request, should_stop=self._should_stop, on_progress=self._improved
            )
        except WorkerDiedError:
            return "died", None
        except TaskFailedError as error:
            log.error("A task failed", extra={"run_id": self._turn.run_id, "failure": str(error)})
            return "failed", DEFECT
        except (OverrunError, ProblemError) as error:
            return ("interrupted", None) if self._should_stop() else ("failed", str(error))
        if self._best.stopped_by == "cancelled":
            return "interrupted", None
        metrics.observe_solve(self._best.figures)
        return "solved", None

    def _improved(self, checkpoint: Checkpoint) -> None:
        self._best = checkpoint

    def _should_stop(self) -> bool:
        return self._draining.is_set() or not self._wanted

    def _beat(self, done: threading.Event) -> None:
        stored = None
        while not done.wait(_HEARTBEAT_SECONDS):
            # The solve goes on while the database is away.
            with suppress(SQLAlchemyError):
                best = self._best
                with suppress(DataError):  # the end of the turn gives the reason
                    self._wanted = self._turns.heartbeat(self._turn, None if best is stored else best)
                stored = best

    def _patiently(self, write: Callable[[], T]) -> T | None:
        """Waits for the database. If this process must go first, the sweep finds the run."""
        while True:
            try:
                return write()
            except DataError:
                raise
            except SQLAlchemyError:
                if self._draining.is_set():
                    return None
                time.sleep(_HEARTBEAT_SECONDS)

    def _store(self, ending: Ending, reason: str | None) -> None:
        try:
            state = self._patiently(lambda: self._turns.end(self._turn, ending, self._best, reason))
        except DataError:
            state = self._patiently(lambda: self._turns.end(self._turn, "failed", None, _UNSTORABLE))
        figures = self._best.figures._asdict() if self._best else {}
        log.info(
            "Turn ended", extra={"run_id": self._turn.run_id, "ending": ending, "state": state, **figures}
        )
