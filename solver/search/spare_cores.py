"""Threads that run only on cores which nothing else wants."""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

_MOST = 3


def spare_cores() -> int:
    """Only Linux gives a thread a priority of its own. A container's quota counts as its cores."""
    if sys.platform != "linux":
        return 0
    cores = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, int(quota) // int(period))
    return max(0, min(_MOST, cores - 1))


@contextmanager
def repeating(steps: Sequence[Callable[[], None]]) -> Iterator[None]:
    """Calls each step again and again, in a thread of the lowest priority, until the block is left."""
    leaving = threading.Event()

    def repeat(step: Callable[[], None]) -> None:
        with suppress(PermissionError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 19)
            while not leaving.is_set():
                step()

    threads = [threading.Thread(target=repeat, args=(step,)) for step in steps]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        leaving.set()
        for thread in threads:
            thread.join()
