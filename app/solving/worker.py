"""One child process: it runs a function at a time, and is killed and replaced if that overruns or dies."""

import gc
import importlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from ctypes import c_bool
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Literal, NamedTuple, TypeVar, cast

from app.contract.refusals import ProblemError
from app.logs import describe_failure

T = TypeVar("T")

log = logging.getLogger(__name__)

_DEFAULT_ALLOWANCE_SECONDS = 120
_STOP_GRACE_SECONDS = 5
_TICK_SECONDS = 0.1
_TEMPLATE = "app.solving.template"

# A clerk reads and draws, so it needs no compiled code and does not wait for it.
Role = Literal["solver", "clerk"]


class WorkerDiedError(Exception):
    """The process ended before its task did."""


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


class _Child(NamedTuple):
    process: BaseProcess
    pipe: Connection
    stop: c_bool


class Worker:
    """The parent's side. One thread at a time may `call`; any thread may `start` or `close`."""

    def __init__(self, role: Role, niceness: int = 0) -> None:
        self._role, self._niceness = role, niceness
        self._child: _Child | None = None
        self._closed = False
        self._lifecycle = threading.RLock()

    def start(self) -> _Child:
        """Returns once there is a process that can begin at once, however long the compiler takes."""
        with self._lifecycle:
            if self._child and self._child.process.is_alive():
                return self._child
            self._discard()
            with self._discarded_on_failure():
                if not self._closed:
                    self._child = _launch(self._role, self._niceness)
                if self._child is None or self._closed:
                    raise WorkerDiedError
                self._child.pipe.recv()
                return self._child

    def call(
        self,
        task: Callable[..., T],
        *args: object,
        should_stop: Callable[[], bool] = lambda: False,
        on_progress: Callable[[Any], None] = lambda _: None,
    ) -> T:
        """Blocks until `task(*args)` is done, asking `should_stop` several times a second."""
        child = self.start()
        with self._discarded_on_failure():
            kind, value = _exchange(child, (task, args), should_stop, on_progress)
        if kind == "raise":
            raise value
        return cast(T, value)

    def close(self) -> None:
        """Takes no lock, since `start` may hold it for as long as the compiler works."""
        self._closed = True
        if child := self._child:
            child.process.kill()

    @contextmanager
    def _discarded_on_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self._discard()
            if isinstance(error, EOFError | OSError):
                raise WorkerDiedError from error
            raise

    def _discard(self) -> None:
        with self._lifecycle:
            child, self._child = self._child, None
        if child:
            child.process.kill()
            child.process.join()
            child.pipe.close()


def start_all(workers: Sequence[Worker], closing: threading.Event) -> bool:
    """Tries until they are all ready, unless the service closes first."""
    while not closing.is_set():
        try:
            for worker in workers:
                worker.start()
            return True
        except WorkerDiedError as error:
            if not closing.wait(1):
                log.error("A child process could not start", extra={"cause": repr(error.__cause__)})
    return False


def _exchange(
    child: _Child, order: object, should_stop: Callable[[], bool], on_progress: Callable[[Any], None]
) -> tuple[str, Any]:
    _, pipe, stop = child
    stop.value = False
    pipe.send(order)
    deadline = time.monotonic() + _DEFAULT_ALLOWANCE_SECONDS
    while True:
        if not stop.value and should_stop():
            stop.value = True
            deadline = min(deadline, time.monotonic() + _STOP_GRACE_SECONDS)
        if not pipe.poll(_TICK_SECONDS):
            if time.monotonic() > deadline:
                raise OverrunError
            continue
        kind, value = pipe.recv()
        if kind == "progress":
            on_progress(value)
        elif kind != "allow":
            return kind, value
        elif not stop.value:
            deadline = time.monotonic() + value


def _launch(role: Role, niceness: int) -> _Child:
    # A new interpreter looks in the current folder first, where a user may have an `app.py` or `queue.py`.
    os.environ.update(PYTHONSAFEPATH="1", PYTHONPATH=os.pathsep.join(map(os.path.abspath, sys.path)))
    # Never a plain fork, which would inherit the locks of the server's threads.
    if role == "solver" and sys.platform == "linux":
        with suppress(OSError):  # the template needs a temporary folder for its socket
            return _launch_by("forkserver", role, niceness)
    return _launch_by("spawn", role, niceness)


def _launch_by(method: str, role: Role, niceness: int) -> _Child:
    context: Any = multiprocessing.get_context(method)
    context.set_forkserver_preload([_TEMPLATE])
    pipe, far_end = context.Pipe()
    stop = context.RawValue(c_bool, False)
    process = context.Process(target=_serve, args=(far_end, stop, role, niceness), daemon=True)
    with far_end:
        process.start()
    return _Child(process, pipe, stop)


def leave_signals_to_parent() -> None:
    """Ctrl-C and service managers signal the whole group; the parent drains, then ends its workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)


def _serve(pipe: Connection, stop: c_bool, role: Role, niceness: int) -> None:
    leave_signals_to_parent()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    importlib.import_module(_TEMPLATE if role == "solver" else "app.solving.byte_calls")
    gc.freeze()  # or a full collection would now and then walk every module in the middle of a call
    gc.set_threshold(20_000)  # a solve makes many small tuples and hardly any cycles
    if niceness and hasattr(os, "nice"):
        os.nice(niceness)
    supervisor.pipe, supervisor.stop = pipe, stop
    with suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            pipe.send(_outcome(*pipe.recv()))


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
