"""One solver process: it runs a function at a time, and is killed and replaced if that overruns or dies."""

import gc
import importlib
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from ctypes import c_bool
from multiprocessing.connection import Connection
from typing import Any, TypeVar, cast

from app.contract.refusals import ProblemError
from app.logs import describe_failure

T = TypeVar("T")

_DEFAULT_ALLOWANCE_SECONDS = 120
_STOP_GRACE_SECONDS = 5
_TICK_SECONDS = 0.1


class WorkerDiedError(Exception):
    """The process ended in the middle of a task."""


class OverrunError(Exception):
    """The task was killed because it ran past its allowance or did not stop when told."""

    def __str__(self) -> str:
        return "The work ran far past its time limit and was ended; allow more time or send fewer jobs."


class TaskFailedError(Exception):
    """The task has a defect. The message says where, and holds none of the task's data."""


class Supervisor:
    """A task's line to the parent process. Outside a worker, as on the command line, nobody listens."""

    def __init__(self) -> None:
        self.pipe: Connection | None = None
        self.stop = c_bool(False)

    def allow(self, seconds: float) -> None:
        """Asks to be killed no sooner than this from now."""
        self._send("allow", seconds)

    def report(self, progress: object) -> None:
        self._send("progress", progress)

    def wants_stop(self) -> bool:
        return self.stop.value

    def _send(self, kind: str, value: object) -> None:
        if self.pipe:
            self.pipe.send((kind, value))


supervisor = Supervisor()


class Worker:
    """The parent's side. One thread at a time may `call`; any thread may `close`."""

    def __init__(self, niceness: int = 0) -> None:
        self._niceness = niceness
        self._closed = False
        self._lifecycle = threading.Lock()
        self._spawn()

    def call(
        self,
        task: Callable[..., T],
        *args: object,
        should_stop: Callable[[], bool] = lambda: False,
        on_progress: Callable[[Any], None] = lambda _: None,
    ) -> T:
        """Blocks until `task(*args)` is done, asking `should_stop` several times a second."""
        if not self._process.is_alive():
            self._replace()
        self._stop.value = False
        try:
            kind, value = self._exchange((task, args), should_stop, on_progress)
        except BaseException as error:
            self._replace()
            if isinstance(error, EOFError | OSError):
                raise WorkerDiedError from None
            raise
        if kind == "raise":
            raise value
        return cast(T, value)

    def close(self) -> None:
        with self._lifecycle:
            self._closed = True
            self._kill()

    def _exchange(
        self, order: object, should_stop: Callable[[], bool], on_progress: Callable[[Any], None]
    ) -> tuple[str, Any]:
        self._pipe.send(order)
        deadline = time.monotonic() + _DEFAULT_ALLOWANCE_SECONDS
        while True:
            if not self._stop.value and should_stop():
                self._stop.value = True
                deadline = min(deadline, time.monotonic() + _STOP_GRACE_SECONDS)
            if not self._pipe.poll(_TICK_SECONDS):
                if time.monotonic() > deadline:
                    raise OverrunError
                continue
            kind, value = self._pipe.recv()
            if kind == "progress":
                on_progress(value)
            elif kind != "allow":
                return kind, value
            elif not self._stop.value:
                deadline = time.monotonic() + value

    def _spawn(self) -> None:
        # A forked child would inherit the locks of the server's threads.
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._stop = context.RawValue(c_bool, False)
        self._process = context.Process(
            target=_serve, args=(far_end, self._stop, self._niceness), daemon=True
        )
        self._process.start()
        far_end.close()

    def _kill(self) -> None:
        self._process.kill()
        self._process.join()

    def _replace(self) -> None:
        with self._lifecycle:
            self._kill()
            self._pipe.close()
            if not self._closed:
                self._spawn()


def _serve(pipe: Connection, stop: c_bool, niceness: int) -> None:
    # Ctrl-C and service managers signal the whole group; the parent drains, then ends its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    importlib.import_module("app.solving.byte_calls")
    gc.freeze()  # or a full collection would now and then walk every module in the middle of a call
    gc.set_threshold(20_000)  # a solve makes many small tuples and hardly any cycles
    if niceness and hasattr(os, "nice"):
        os.nice(niceness)
    supervisor.pipe, supervisor.stop = pipe, stop
    try:
        while True:
            pipe.send(_outcome(*pipe.recv()))
    except (EOFError, OSError):
        return


def _outcome(task: Callable[..., object], args: tuple[object, ...]) -> tuple[str, object]:
    try:
        return "return", task(*args)
    except ProblemError as error:
        return "raise", error
    except Exception as error:
        return "raise", TaskFailedError(describe_failure(error))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
