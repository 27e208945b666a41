"""A warm pool of workers with a bounded queue, for requests that wait for their answer."""

import asyncio
import logging
import queue
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from app.contract.refusals import DEFECT, ProblemError, bad_input
from app.solving.worker import OverrunError, Role, TaskFailedError, Worker, WorkerDiedError, start_all
from solver import Fault

T = TypeVar("T")

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 0.5


class Pool:
    """Its workers start in the background. A call that comes sooner waits for them.

    A reserve worker is started only when a call has found no free one for a while, and then stays.
    """

    def __init__(self, role: Role, workers: int, queue_size: int, reserves: int = 0) -> None:
        self._workers = [Worker(role) for _ in range(workers + reserves)]
        self._regulars, self._reserves = self._workers[:workers], self._workers[workers:]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._regulars:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(workers + reserves, thread_name_prefix="pool")
        self._capacity = workers + reserves + queue_size
        self._admitted = 0
        self.is_warm = False
        self._closed = threading.Event()
        threading.Thread(target=self._warm_up, daemon=True).start()

    @property
    def busy(self) -> int:
        return min(self._admitted, len(self._workers))

    @property
    def waiting(self) -> int:
        return self._admitted - self.busy

    async def run(
        self, task: Callable[..., T], *args: object, should_stop: Callable[[], bool] = lambda: False
    ) -> T:
        """`task` is a module-level function. Every failure comes out as a `ProblemError`."""
        if self._admitted >= self._capacity:
            raise ProblemError(503, "Every solver is busy and the queue is full; try again shortly.")
        self._admitted += 1
        try:
            return await asyncio.wrap_future(self._threads.submit(self._call, task, args, should_stop))
        except OverrunError as error:
            raise bad_input([Fault((), str(error))]) from None
        except WorkerDiedError:
            log.error("A solver process died and will be replaced")
            raise ProblemError(
                503, "The solver process died, perhaps for lack of memory; try again."
            ) from None
        except TaskFailedError as error:
            log.error("A task failed", extra={"failure": str(error)})
            raise ProblemError(500, DEFECT) from None
        finally:
            self._admitted -= 1

    def close(self) -> None:
        self._closed.set()
        for worker in self._workers:
            worker.close()
        self._threads.shutdown(wait=False, cancel_futures=True)

    def _warm_up(self) -> None:
        self.is_warm = start_all(self._regulars, self._closed)

    def _call(self, task: Callable[..., T], args: tuple[object, ...], should_stop: Callable[[], bool]) -> T:
        if should_stop():
            raise ProblemError(408, "The caller left while the request was waiting.")
        worker = self._free_worker()
        try:
            return worker.call(task, *args, should_stop=should_stop)
        finally:
            self._idle.put(worker)

    def _free_worker(self) -> Worker:
        with suppress(queue.Empty):
            return self._idle.get(timeout=_PATIENCE_SECONDS)
        with suppress(IndexError):
            return self._reserves.pop()
        return self._idle.get()
